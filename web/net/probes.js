// Further questions about an explained pixel, which a view from the side needs: where to stand,
// where its shadow rays end, and which other paths it could have taken.
import { asRecord } from '../json/pointer.js';
import { shadowRaysOf, standpoints } from '../model/side.js';
import { add, length, subtract } from '../model/vector.js';
import { explainPixel, requestJson } from './api.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Explanation, Hit, Ray } from '../model/explanation.js' */
/** @import { ShadowRay } from '../model/side.js' */
/** @import { Vector } from '../model/vector.js' */

const OFFSET = 1e-4; // of a point's distance from the origin, so that a ray leaves its surface
const MOST_LAYERS = 4;
const OTHER_PATHS = 12;
const CLOSE = 0.98;

/** @param {Json} scene @param {Vector} origin @param {Vector} direction
 * @param {AbortSignal} [signal] @returns {Promise<Hit | null>} */
async function firstHit(scene, origin, direction, signal) {
  const body = JSON.stringify({ scene, ray: { origin, direction } });
  return (await requestJson('v1/explain', { body, signal })).ray.hit;
}

/** The first standpoint from which no other object hides the first hit.
 * @param {Explanation} explanation */
export async function findStandpoint(explanation) {
  const { scene, ray } = explanation;
  const looks = standpoints(explanation);
  for (const look of looks) {
    const sight = subtract(ray.hit?.point ?? look.look_at, look.position);
    const hit = await firstHit(scene, look.position, sight);
    if (!hit || hit.object === ray.hit?.object || hit.distance > CLOSE * length(sight)) return look;
  }
  return looks[looks.length - 1];
}

/** The server names a blocker but not the place, so the ray is followed until it meets that object.
 * @param {Json} scene @param {ShadowRay} shadow @param {AbortSignal} signal */
async function stopOf(scene, { from, direction, distance, blocker }, signal) {
  let point = from;
  for (let layer = 0; layer < MOST_LAYERS; layer++) {
    const origin = add(point, direction, OFFSET * (length(point) || 1));
    const hit = await firstHit(scene, origin, direction, signal);
    if (!hit || length(subtract(hit.point, from)) > CLOSE * distance) break;
    if (!blocker || hit.object === blocker) return { stop: hit.point, blocker: hit.object };
    point = hit.point;
  }
  return {};
}

/** @param {Json} scene @param {Hit} hit @param {AbortSignal} signal
 * @returns {Promise<ShadowRay[]>} */
export const traceShadowRays = (scene, hit, signal) =>
  Promise.all(
    shadowRaysOf(hit).map(async (shadow) => ({
      ...shadow,
      ...(shadow.share < 1 && (await stopOf(scene, shadow, signal))),
    })),
  );

/** @param {Explanation} explanation @param {AbortSignal} signal */
export async function traceOtherPaths({ scene, pixel }, signal) {
  const render = asRecord(scene.render);
  /** @type {Ray[]} */
  const paths = [];
  for (let n = 1; n <= OTHER_PATHS; n++) {
    const seeded = { ...scene, render: { ...render, seed: (render.seed ?? 0) + n } };
    paths.push((await explainPixel(seeded, pixel, { query: { samples: 1 }, signal })).ray);
  }
  return paths;
}
