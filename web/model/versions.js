// Versions of one scene, for the two sides of the Compare view. A version changes one choice all
// through the scene, and is named by that choice, such as "blinn".
import { asRecord, isRecord } from '../json/pointer.js';
import { encodingOf } from './color.js';
import { nameOfChoice } from './parts.js';
import { variantOf, withDefaults } from './schema.js';

/** @import { Json } from '../json/pointer.js' */
/** @typedef {{name: string, label: string, group: string, make: (scene: Json) => Json}} Version */

/** This one starts from the scene as it was opened. */
export const OPENED = 'opened';

const SEGMENTS = 16; // for a sphere that has none: an exact one has no vertices to shade
const LEAST_SAMPLES = 64; // for an integrator whose single samples are noise

/** @type {Record<string, string>} */
const LABELS = {
  phong: 'Phong, (R·V)ⁿ',
  blinn: 'Blinn, (N·H)ⁿ',
  smooth: 'Per pixel',
  path: 'Path tracing',
};

/** @param {Json} scene @param {(object: Json) => Json} change */
function withObjects(scene, change) {
  /** @param {Json} list @returns {Json} */
  const changed = (list) =>
    Array.isArray(list)
      ? list.map((each) =>
          isRecord(each) ? change({ ...each, children: changed(each.children) }) : each,
        )
      : list;
  return { ...scene, objects: changed(scene.objects) };
}

/** @param {Json} scene @param {string} model */
function withModel(scene, model) {
  /** @param {Json} material */
  const one = (material) => (isRecord(material) ? { ...material, model } : material);
  /** @param {Json} palette */
  const all = (palette) =>
    isRecord(palette)
      ? Object.fromEntries(Object.entries(palette).map(([name, each]) => [name, one(each)]))
      : palette;
  return withObjects({ ...scene, materials: all(scene.materials) }, (object) => ({
    ...object,
    material: one(object.material),
    materials: all(object.materials),
  }));
}

/** @param {Json} scene @param {string} shading */
const withShading = (scene, shading) =>
  withObjects(scene, (object) => {
    const { properties } = variantOf('object', object);
    if (!properties.shading) return object;
    return { ...(properties.segments && { segments: SEGMENTS }), ...object, shading };
  });

/** Both sides keep the scene's encoding, so that they differ only in their light.
 * @param {Json} scene @param {string} integrator */
function withIntegrator(scene, integrator) {
  const { samples } = withDefaults('image', scene.image);
  return {
    ...scene,
    image: {
      ...asRecord(scene.image),
      encoding: encodingOf(scene),
      samples: integrator === 'whitted' ? samples : Math.max(samples, LEAST_SAMPLES),
    },
    render: { ...asRecord(scene.render), integrator, pass: undefined },
  };
}

/** A version for each choice that the schema has for a field.
 * @param {string} group @param {string[]} choices @param {(scene: Json, choice: string) => Json} make
 * @returns {Version[]} */
const family = (group, choices, make) =>
  choices.map((name) => ({
    name,
    group,
    label: LABELS[name] ?? nameOfChoice(name),
    make: (scene) => make(scene, name),
  }));

/** @returns {Version[]} */
export const versions = () => [
  { name: 'now', label: 'As it is now', group: 'Scene', make: (scene) => scene },
  { name: OPENED, label: 'As it was opened', group: 'Scene', make: (scene) => scene },
  {
    name: 'no_shadows',
    label: 'Without shadows',
    group: 'Scene',
    make: (scene) => ({ ...scene, render: { ...asRecord(scene.render), shadows: false } }),
  },
  ...family('Highlights', variantOf('material', {}).properties.model.enum, withModel),
  ...family('Shading of meshes', ['flat', 'gouraud', 'smooth'], withShading),
  ...family('Integrator', variantOf('render', {}).properties.integrator.enum, withIntegrator),
];

/** @param {string} name */
export const versionNamed = (name) => versions().find((version) => version.name === name);
