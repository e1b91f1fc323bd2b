// Looking around. It moves a camera of the editor's own, and leaves the scene as it is, so that a
// homework scene still matches its images.
import { asRecord, childOf, isRecord } from '../json/pointer.js';
import { edit } from './document.js';
import { state, update } from './store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Look } from './camera.js' */

/** A scene with the camera where the user is looking from. @param {Json} scene @returns {Json} */
export const seenFromLook = (scene, look = state.look) =>
  look && isRecord(scene) ? { ...scene, camera: { ...asRecord(scene.camera), ...look } } : scene;

/** @param {Look} move */
export const lookFrom = (move) => update({ look: { ...state.look, ...move } });

export const stopLooking = () => update({ look: null });

/** Makes the present view the scene's camera, as one step of undo. */
export function keepLook() {
  const fields = Object.entries(state.look ?? {});
  edit(
    Object.fromEntries(fields.map(([key, value]) => [childOf('/camera', key), value])),
    state.selection,
  );
  if (!state.syntaxError) stopLooking();
}
