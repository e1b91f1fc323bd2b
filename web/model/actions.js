// Copying, renaming and deleting parts of the scene, and adding materials.
import { childOf, isRecord, lastKeyOf, parentOf, valueAt } from '../json/pointer.js';
import { renameKey, setEach, setValue } from '../json/rewrite.js';
import { append } from './adding.js';
import { Camera, imageSize } from './camera.js';
import { edit, isEditable, write } from './document.js';
import { movedFields } from './grips.js';
import { seenFromLook } from './look.js';
import { SETTINGS, entriesOf, labelOf, recordAt, usesOf } from './parts.js';
import { NEW_MATERIAL } from './starters.js';
import { complain, state, tell } from './store.js';
import { scale } from './vector.js';

/** @import { Json } from '../json/pointer.js' */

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
  const camera = new Camera(seenFromLook(state.scene), imageSize(state.scene));
  const height = camera.size.height * camera.pixelAt(camera.target);
  const moved = movedFields(recordAt(part), value, scale(camera.right, height / 8), height / 100);
  append(parentOf(part), { ...value, ...moved, name: `${labelOf(state.scene, part)} copy` });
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
