// Keeps the explanation of the chosen pixel in step with the scene.
import { imageSize } from '../model/camera.js';
import { pathTo, raysOf } from '../model/explanation.js';
import { state, update, watch } from '../model/store.js';
import { clamp } from '../model/vector.js';
import { explainPixel } from './api.js';
import { follower } from './follow.js';
import { VIEWED, viewedScene } from './viewed.js';

/** The nearest pixel of the image. @param {number[]} pixel */
export function inside([x, y], scene = state.frame?.scene) {
  const { width, height } = imageSize(scene);
  return [clamp(x, 0, width - 1), clamp(y, 0, height - 1)];
}

/** The same branch of the tree stays chosen as the scene changes. @param {AbortSignal} signal */
async function ask(signal) {
  const { pixel: asked, view, syntaxError, explanation: old } = state;
  if (!asked) return update({ explanation: null, ray: null });
  if (view !== 'explain' || syntaxError) return;
  const { scene } = await viewedScene(signal, state.look);
  const pixel = inside(asked, scene);
  const reply = await explainPixel(scene, pixel, { query: { pass: state.pass }, signal });
  const path = old && String(old.pixel) === String(pixel) && pathTo(old, state.ray);
  const ray = raysOf(reply.ray).find((each) => each.path === path)?.ray ?? reply.ray;
  update({ explanation: { ...reply, scene, pixel }, ray });
}

export function followPixel() {
  // A scene that is refused keeps its last explanation, as it keeps its last picture.
  watch(
    [...VIEWED.filter((key) => key !== 'side'), 'pixel', 'view', 'pass'],
    follower({ draft: ask, refused: () => {} }),
  );
}
