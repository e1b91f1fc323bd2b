// The parts of a scene that can be selected: its settings, lights, objects and materials.
import {
  asList,
  asRecord,
  childOf,
  keysOf,
  lastKeyOf,
  parentOf,
  valueAt,
} from '../json/pointer.js';

/** @import { Json } from '../json/pointer.js' */

/** The parts that every scene has, by pointer. @type {Record<string, string>} */
export const SETTINGS = {
  '': 'World',
  '/camera': 'Camera',
  '/image': 'Image',
  '/render': 'Rendering',
};

const PART =
  /^\/(?:camera|image|render|lights\/\d+|materials\/[^/]*|objects\/\d+(?:\/children\/\d+)*)(?=\/|$)/;

/** @type {Record<string, string>} */
const RECORDS = { lights: 'light', objects: 'object', materials: 'material' };

/** The part that a place belongs to. @param {string} pointer */
export const partAround = (pointer) => PART.exec(pointer)?.[0] ?? '';

/** The name of a part's record in the schema. @param {string} part */
export function recordAt(part) {
  const [key = 'scene'] = keysOf(part);
  return RECORDS[key] ?? key;
}

/** What to select in a scene that has just been opened. @param {Json} scene */
export const firstPart = (scene) => (asList(scene?.lights).length > 0 ? '/lights/0' : '');

/** @param {Json} scene @returns {string} */
export const sceneName = (scene) =>
  (typeof scene?.name === 'string' && scene.name.trim()) || 'Untitled scene';

/** "look_at" as "Look at". Keys are spelled as in other renderers, and labels as in our help.
 * @param {string} key */
export function titleOf(key) {
  const words = key
    .replaceAll('_', ' ')
    .replace(/\bcolor/g, 'colour')
    .replace(/\bcenter\b/g, 'centre');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Names that capitals alone do not put right. @type {Record<string, string>} */
const LABELS = { ior: 'Index', fov: 'Field of view', fov_axis: 'Axis', src: 'File', uvs: 'UVs' };

/** @type {Record<string, string>} */
const SPELLINGS = { cook_torrance: 'Cook-Torrance', ggx: 'GGX', srgb: 'sRGB', aces: 'ACES' };

/** @param {string} choice */
export const nameOfChoice = (choice) => SPELLINGS[choice] ?? titleOf(choice);

/** The label of a field. @param {string} key */
export const nameOfKey = (key) => (Object.hasOwn(LABELS, key) ? LABELS[key] : titleOf(key));

/** @param {Json} scene @param {string} part */
export function labelOf(scene, part) {
  const record = recordAt(part);
  if (part in SETTINGS) return SETTINGS[part];
  if (record === 'material') return lastKeyOf(part);
  const { name, type } = asRecord(valueAt(scene, part));
  if (typeof name === 'string' && name.trim()) return name;
  const kind = typeof type === 'string' ? `${type}${record === 'light' ? ' light' : ''}` : record;
  return `${titleOf(kind)} ${Number(lastKeyOf(part)) + 1}`;
}

/** The pointers of a list's or a palette's entries. @param {Json} scene @param {string} pointer */
export function entriesOf(scene, pointer) {
  const value = valueAt(scene, pointer);
  const entries = pointer === '/materials' ? asRecord(value) : asList(value);
  return Object.keys(entries).map((key) => childOf(pointer, key));
}

/** An object, then the groups around it from the inside out. @param {string} part
 * @returns {string[]} */
export const lineageOf = (part) => (part ? [part, ...lineageOf(parentOf(parentOf(part)))] : []);

/** Where the material that an object shows is written, or '' for the default.
 * @param {Json} scene @param {string} part */
export function materialOf(scene, part) {
  for (const object of lineageOf(part)) {
    const material = valueAt(scene, `${object}/material`);
    if (typeof material === 'string') return childOf('/materials', material);
    if (material !== undefined) return `${object}/material`;
  }
  return '';
}

/** The places that name a material. The inspector asks after every edit, so this walks the values
 * and not their pointers. @param {Json} scene @param {string} name */
export function usesOf(scene, name) {
  /** @type {string[]} */
  const uses = [];
  /** @param {Json} objects @param {string} list */
  function search(objects, list) {
    asList(objects).forEach((object, i) => {
      const { material, materials, children } = asRecord(object);
      if (material === name) uses.push(`${list}/${i}/material`);
      for (const [key, value] of Object.entries(asRecord(materials))) {
        if (value === name) uses.push(childOf(`${list}/${i}/materials`, key));
      }
      if (children) search(children, `${list}/${i}/children`);
    });
  }
  search(scene?.objects, '/objects');
  return uses;
}
