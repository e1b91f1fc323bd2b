// What a new thing starts as: a value for each field that the schema requires of it.
import { asRecord } from '../json/pointer.js';
import { radiiOf, variantOf, withDefaults } from './schema.js';

/** @import { Json } from '../json/pointer.js' */

const CORNERS = [
  [-0.5, -0.5, 0],
  [0.5, -0.5, 0],
  [0, 0.5, 0],
];

/** @type {Record<string, Record<string, Json>>} */
const REQUIRED = {
  light: {
    position: [0, 0, 0],
    direction: [-0.3, -1, -0.3],
    u: [1, 0, 0],
    v: [0, 0, 1],
    normal: [0, -1, 0],
    radius: 0.4,
    vertices: CORNERS,
  },
  object: { corner: [-0.5, -0.5, 0], u: [1, 0, 0], v: [0, 1, 0], vertices: CORNERS },
  fog: { near: 5, far: 30, density: 0.05 },
  texture: { colors: [0.9, 0.2] },
};

/** For the types that would be empty, or in error, with only that. @type {Record<string, Json>} */
const CONTENTS = {
  mesh: {
    vertices: [
      [-0.5, -0.5, 0.4],
      [0.5, -0.5, 0.4],
      [0, -0.5, -0.5],
      [0, 0.5, 0.1],
    ],
    faces: [
      [0, 1, 3],
      [1, 2, 3],
      [2, 0, 3],
      [0, 2, 1],
    ],
  },
  group: { children: [{ type: 'box' }] },
};

export const NEW_MATERIAL = { color: [0.85, 0.8, 0.7], ambient: 0.3, specular: 0.3 };

export const NEW_COLORS = [
  [0.2, 0.5, 0.9],
  [0.9, 0.3, 0.2],
  [0.2, 0.7, 0.55],
  [0.95, 0.7, 0.2],
  [0.65, 0.4, 0.85],
];

/** An empty stage, lit and ready for objects. */
export const NEW_SCENE = {
  name: 'New scene',
  image: { width: 960, height: 600, samples: 4 },
  camera: { position: [3, 4, 10], look_at: [0, 0.5, 0], fov: 30 },
  background: [0.1, 0.11, 0.15],
  lights: [
    { type: 'point', name: 'Key light', position: [-1.6, 3.2, 3], color: [1, 0.95, 0.85] },
    {
      type: 'directional',
      name: 'Fill light',
      direction: [-1, -1, -0.5],
      intensity: 0.3,
      shadows: false,
    },
  ],
  objects: [
    {
      type: 'plane',
      name: 'Floor',
      material: { color: { type: 'checker', colors: [0.75, 0.62] }, ambient: 0.2 },
    },
  ],
};

/** @type {Record<string, Json>} */
export const NEW_STEPS = {
  translate: [0, 0, 0],
  rotate: { axis: [0, 1, 0], angle: 30 },
  scale: 1,
};

/** A record of some type, which keeps whatever of `old` that type can have.
 * @param {string} record @param {string | undefined} type @param {Json} [old] @returns {Json} */
export function starter(record, type, old) {
  const { properties, required } = variantOf(record, { type });
  const fresh = required.map((key) => [key, REQUIRED[record]?.[key]]);
  const kept = Object.entries(asRecord(old)).filter(
    ([key]) => Object.hasOwn(properties, key) && properties[key]['x-kind'] !== 'points',
  );
  // A radius that is kept takes the type's other radii along, in their usual proportion.
  const usual = withDefaults(record, { type });
  const growth = asRecord(old).radius / usual.radius;
  const radii =
    growth > 0
      ? radiiOf(usual).map(([key, radius]) => [key, Number((radius * growth).toPrecision(3))])
      : [];
  const entries = [
    ...fresh,
    ...radii,
    ...Object.entries(CONTENTS[type ?? ''] ?? {}),
    ...kept,
    ['type', type],
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
