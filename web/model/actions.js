// Adding, copying, renaming and deleting parts of the scene.
import { asRecord, childOf, isRecord, lastKeyOf, parentOf, valueAt } from '../json/pointer.js';
import { renameKey, setEach, setValue } from '../json/rewrite.js';
import { Camera, imageSize } from './camera.js';
import { edit, isEditable, write } from './document.js';
import { middleOf, movedFields } from './grips.js';
import { seenFromLook } from './look.js';
import { SETTINGS, entriesOf, labelOf, materialOf, recordAt, usesOf } from './parts.js';
import { NEW_MATERIAL, starter } from './starters.js';
import { complain, state, tell } from './store.js';
import { add, length, mean, round, scale, subtract, tidy } from './vector.js';

/** @import { Json } from '../json/pointer.js' */

/** Where a new thing will be seen, and how large it should be. */
function stage() {
  const camera = new Camera(seenFromLook(state.scene), imageSize(state.scene));
  const height = camera.size.height * camera.pixelAt(camera.target);
  const front = add(camera.target, camera.forward, -0.17 * camera.distance);
  return { camera, front, size: height / 4, grain: height / 100 };
}

/** @param {string} record @param {Json} value @param {number[]} by */
const moved = (record, value, by) => ({
  ...value,
  ...movedFields(record, value, by, stage().grain),
});

/** @param {string} list @param {Json} value */
function append(list, value) {
  edit({ [`${list}/-`]: value }, childOf(list, entriesOf(state.scene, list).length));
}

/** @param {string} type */
export function addLight(type) {
  const { camera, front, size } = stage();
  const light = starter('light', type);
  const place = add(add(front, camera.up, size), camera.right, size);
  append('/lights', { ...moved('light', light, place), intensity: 0.5 });
}

/** @param {string} type */
export function addObject(type) {
  const { front, size, grain } = stage();
  const isRound = type === 'sphere' || type === 'disc';
  const object = starter('object', type, isRound && { radius: round(size / 2, grain) });
  const placed = moved('object', object, subtract(front, middleOf('object', object)));
  append('/objects', { ...(type === 'plane' ? object : placed), material: NEW_MATERIAL });
}

/** Fits an uploaded mesh into the view. @param {string} name @param {Json} asset */
export function addMesh(name, { src, bounds }) {
  const { front, size, grain } = stage();
  const extent = length(subtract(bounds.max, bounds.min)) || 1;
  const factor = (2 * size) / extent;
  const transform = [
    { translate: tidy(scale(mean([bounds.min, bounds.max]), -1), extent / 1000) },
    { scale: round(factor, factor / 100) },
    { translate: tidy(front, grain) },
  ];
  append('/objects', { type: 'mesh', name, src, transform, material: NEW_MATERIAL });
}

/** Paints what is selected with an uploaded image, or else hangs it up as a picture.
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
  const { camera, front, size, grain } = stage();
  const u = tidy(scale(camera.right, (size * width) / height), grain);
  const v = tidy(scale(camera.up, size), grain);
  const corner = tidy(add(front, add(u, v), -0.5), grain);
  append('/objects', { type: 'quad', name, corner, u, v, material: { color, ambient: 0.5 } });
}

/** @param {string} stem @param {Json} material */
export function addMaterial(stem = 'material', material = NEW_MATERIAL) {
  let pointer = childOf('/materials', stem);
  for (let n = 2; valueAt(state.scene, pointer) !== undefined; n++) {
    pointer = childOf('/materials', `${stem} ${n}`);
  }
  edit({ [pointer]: material }, pointer);
}

/** The copy stands beside the original, where it can be seen. @param {string} part */
export function duplicate(part) {
  const value = valueAt(state.scene, part);
  if (part in SETTINGS || !isRecord(value)) return;
  if (recordAt(part) === 'material') return addMaterial(lastKeyOf(part), value);
  const { camera, size } = stage();
  const copy = moved(recordAt(part), value, scale(camera.right, size / 2));
  append(parentOf(part), { ...copy, name: `${labelOf(state.scene, part)} copy` });
}

/** The text, with `name` wherever this material is named.
 * @param {string} part @param {string | undefined} name */
const withUses = (part, name) => setEach(state.text, usesOf(state.scene, lastKeyOf(part)), name);

/** Objects that named a deleted material go back to the default. @param {string} part */
export function remove(part) {
  if (part in SETTINGS || !isEditable()) return;
  const label = labelOf(state.scene, part);
  const text = recordAt(part) === 'material' ? withUses(part, undefined) : state.text;
  const siblings = entriesOf(state.scene, parentOf(part));
  const neighbour = siblings[siblings.indexOf(part) - 1] ?? part;
  write(setValue(text, part, undefined), { selection: neighbour });
  tell(`Deleted “${label}”. Undo brings it back.`);
}

/** @param {string} part @param {string} name */
export function rename(part, name) {
  if (recordAt(part) !== 'material') return edit({ [`${part}/name`]: name || undefined }, part);
  const selection = childOf('/materials', name);
  if (selection === part || !isEditable()) return;
  if (!name || valueAt(state.scene, selection) !== undefined) {
    return complain('Each material needs a name that no other has.');
  }
  write(renameKey(withUses(part, name), part, name), { selection });
}
