// Looking around. It moves a camera of the editor's own, and leaves the scene as it is, so that a
// homework scene still matches its images.
import { asRecord, childOf, isRecord } from '../json/pointer.js';
import { edit } from './document.js';
import { state, update } from './store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Look } from './camera.js' */

/** Beside a pixel's rays, the picture has a camera of its own, and the rays keep theirs. */
export const viewpoint = () => state.side ?? state.look;

/** A scene with the camera where the user is looking from. @param {Json} scene @returns {Json} */
export const seenFromLook = (scene, look = viewpoint()) =>
  look && isRecord(scene) ? { ...scene, camera: { ...asRecord(scene.camera), ...look } } : scene;

/** @param {Look | null} look */
const setViewpoint = (look) => update(state.side ? { side: look } : { look });

/** @param {Look} move */
export const lookFrom = (move) => setViewpoint({ ...viewpoint(), ...move });

export const stopLooking = () => setViewpoint(null);

/** Makes the present view the scene's camera, as one step of undo. */
export function keepLook() {
  const fields = Object.entries(state.look ?? {});
  edit(
    Object.fromEntries(fields.map(([key, value]) => [childOf('/camera', key), value])),
    state.selection,
  );
  if (!state.syntaxError) stopLooking();
}
