// Adding lights and objects to the scene.
import { asList, asRecord, childOf, valueAt } from '../json/pointer.js';
import { boxAround, solidsOf } from './bounds.js';
import { edit } from './document.js';
import { PLACES } from './grips.js';
import { seenFromLook } from './look.js';
import { entriesOf, lineageOf, materialOf, recordAt } from './parts.js';
import { Stage } from './placement.js';
import { radiiOf, withDefaults } from './schema.js';
import { NEW_COLORS, NEW_MATERIAL, starter } from './starters.js';
import { state } from './store.js';
import { axesAfter, stepsFrom, transformed, untransformed } from './transform.js';
import { add, length, mean, round, scale, subtract, tidy, unit } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */
/** A cube, with its own x, y and z. @typedef {{middle: Vector, size: number, axes: Vector[]}} Spot */

const FINEST = 1e-2; // of a new thing's size
const MESH_GROWTH = 1.6; // a model has more detail to show than a plain shape

/** A starter that fills the unit cube. One that has a `normal` faces the viewer.
 * @param {string} type */
function unitShape(type) {
  const shape = starter('object', type, { normal: [0, 0, 1] });
  const [{ min, max }] = solidsOf([shape], 1);
  const span = Math.max(...subtract(max, min));
  const radii = radiiOf(withDefaults('object', shape)).map(([key, radius]) => [key, radius / span]);
  return { ...shape, ...Object.fromEntries(radii) };
}

const stageInView = () => new Stage(seenFromLook(state.scene));

/** Selects it too. @param {string} list @param {Json} value */
export function append(list, value) {
  edit({ [`${list}/-`]: value }, childOf(list, entriesOf(state.scene, list).length));
}

/** Takes a light or an object from the unit cube to a spot.
 * @param {string} record @param {Json} value @param {Spot} spot @returns {Json} */
function fitted(record, value, spot) {
  const { middle, size, axes } = spot;
  const grain = FINEST * size;
  /** @param {Vector} v */
  const turned = (v) => axes.reduce((sum, axis, i) => add(sum, axis, v[i]), [0, 0, 0]);
  /** @param {Vector} p */
  const placed = (p) => tidy(add(middle, turned(p), size), grain);
  /** @param {Vector} v */
  const edge = (v) => tidy(scale(turned(v), size), grain);
  /** @param {Vector} v */
  const direction = (v) => tidy(turned(v), FINEST);
  /** @type {Record<string, (old: Json) => Json>} */
  const movers = {
    ...Object.fromEntries(PLACES.map((key) => [key, placed])),
    u: edge,
    v: edge,
    normal: direction,
    direction,
    ...Object.fromEntries(
      radiiOf(withDefaults(record, value)).map(([key, radius]) => [
        key,
        () => round(radius * size, grain),
      ]),
    ),
    vertices: (points) => points.map(placed),
    children: (children) =>
      children.map((/** @type {Json} */ child) => fitted(record, child, spot)),
  };
  const fields = Object.entries(withDefaults(record, value)).flatMap(([key, old]) =>
    key in movers && old !== undefined ? [[key, movers[key](old)]] : [],
  );
  const result = { ...value, ...Object.fromEntries(fields) };
  return result.min ? { ...result, ...boxAround([result.min, result.max]) } : result;
}

/** The group that is selected, or that holds what is selected; '' for none. */
const chosenGroup = () =>
  (recordAt(state.selection) === 'object' ? lineageOf(state.selection) : []).find(
    (part) => valueAt(state.scene, `${part}/type`) === 'group',
  ) ?? '';

/** Adds an object to the chosen group, or else to the scene.
 * @param {Stage} stage @param {{middle: Vector, size: number}} cube in the world
 * @param {(spot: Spot) => Json} make is given that cube in the group's own space */
function addAt({ side, up, front }, { middle, size }, make) {
  const group = chosenGroup();
  const steps = stepsFrom(state.scene, group);
  const growth = Math.max(...axesAfter(steps).map(length)) || 1;
  const object = make({
    middle: untransformed(steps, subtract(middle, transformed(steps, [0, 0, 0]))),
    size: size / growth,
    axes: [side, up, front],
  });
  append(group ? `${group}/children` : '/objects', object);
}

/** Each object gets the next colour. */
function nextMaterial() {
  const count = entriesOf(state.scene, '/objects').length;
  return { ...NEW_MATERIAL, color: NEW_COLORS[count % NEW_COLORS.length] };
}

/** The first light is a key light, and later ones fill in. @param {string} type */
export function addLight(type) {
  const stage = stageInView();
  const count = asList(state.scene?.lights).length;
  const middle = stage.lamp(count);
  const spot = { middle, size: stage.size, axes: [stage.side, stage.up, stage.front] };
  const light = fitted('light', starter('light', type), spot);
  const aim = light.direction && {
    direction: tidy(unit(subtract(stage.camera.target, middle)), 0.01),
  };
  append('/lights', { ...light, ...aim, intensity: count ? 0.5 : 1 });
}

/** @param {string} type */
export function addObject(type) {
  const stage = stageInView();
  if (type !== 'plane') {
    const shape = unitShape(type);
    return addAt(stage, stage.vacancy(), (spot) => ({
      ...fitted('object', shape, spot),
      material: nextMaterial(),
    }));
  }
  const { point, normal } = stage.plane();
  addAt(stage, { middle: point, size: stage.size }, ({ middle, size }) => ({
    type,
    point: tidy(middle, FINEST * size),
    normal: tidy(normal, FINEST),
    material: { ...NEW_MATERIAL, specular: 0 },
  }));
}

/** Scales an uploaded mesh to its spot, and stands it on the floor.
 * @param {string} name @param {Json} asset */
export function addMesh(name, { src, bounds }) {
  const stage = stageInView();
  const sides = subtract(bounds.max, bounds.min);
  const extent = Math.max(...sides) || 1;
  // A mesh with no height stays just above the floor, where the two would otherwise mix.
  const height = Math.max(0.02, length(sides.map((side, i) => side * stage.up[i])) / extent);
  const { middle, size } = stage.vacancy(MESH_GROWTH);
  addAt(stage, { middle: add(middle, stage.up, ((height - 1) * size) / 2), size }, (spot) => {
    const factor = spot.size / extent;
    const transform = [
      { translate: tidy(scale(mean([bounds.min, bounds.max]), -1), FINEST * extent) },
      { scale: round(factor, FINEST * factor) },
      { translate: tidy(spot.middle, FINEST * spot.size) },
    ];
    return { type: 'mesh', name, src, transform, material: NEW_MATERIAL };
  });
}

/** Paints what is selected with an uploaded image, or else stands it up as a picture.
 * @param {string} name @param {Json} asset */
export function addTexture(name, { src, width, height }) {
  const { scene, selection } = state;
  const color = { type: 'image', src };
  if (recordAt(selection) === 'material') return edit({ [`${selection}/color`]: color }, selection);
  if (recordAt(selection) === 'object') {
    const material = materialOf(scene, selection);
    const own = { ...(material && asRecord(valueAt(scene, material))), color };
    return edit({ [`${selection}/material`]: own }, selection);
  }
  const stage = stageInView();
  const [w, h] = [width, height].map((side) => side / Math.max(width, height));
  const quad = { type: 'quad', name, corner: [-w / 2, -0.5, 0], u: [w, 0, 0], v: [0, h, 0] };
  addAt(stage, stage.vacancy(), (spot) => ({
    ...fitted('object', quad, spot),
    material: { color, ambient: 0.5 },
  }));
}
