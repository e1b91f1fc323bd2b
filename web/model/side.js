// The geometry of a ray tree that is seen from the side.
import { Camera, imageSize } from './camera.js';
import { raysOf } from './explanation.js';
import {
  add,
  cross,
  dot,
  length,
  mean,
  radians,
  rotate,
  scale,
  subtract,
  tidy,
  unit,
} from './vector.js';

/** @import { Explanation, Hit } from './explanation.js' */
/** @import { Vector } from './vector.js' */
/** `share` of the light gets through, and `stop` is where the ray meets its `blocker`.
 * @typedef {{light: string, from: Vector, direction: Vector, distance: number, share: number,
 *   blocker: string | null, stop?: Vector}} ShadowRay */

const TURNS = [90, 65, 45, 28, 15]; // degrees away from the camera's ray
const RISE = 0.2;
const NEAR = { share: 0.4, weight: 0.1 }; // hits that the view is centred on
const MOST_SHADOW_RAYS = 6;
const ARC_STEPS = 12;

/** Places to look from, the best first. The best faces the plane in which the ray is reflected and
 * bent, so that the angles are seen at their true size. @param {Explanation} explanation */
export function standpoints({ scene, ray }) {
  const camera = new Camera(scene, imageSize(scene));
  const reach = Math.min(ray.hit?.distance ?? camera.distance, 3 * camera.distance);
  const first = ray.hit?.point ?? add(ray.origin, ray.direction, reach);
  const near = raysOf(ray).flatMap(({ ray: { hit, weight } }) =>
    hit && weight > NEAR.weight && length(subtract(hit.point, first)) < NEAR.share * reach
      ? [hit.point]
      : [],
  );
  const target = mean([first, mean([first, ...near])]);
  const across = cross(ray.direction, ray.hit?.normal ?? camera.sky);
  const side = length(across) > 1e-3 ? unit(across) : camera.right;
  const sides = [side, scale(side, -1)].sort((a, b) => dot(b, camera.sky) - dot(a, camera.sky));
  return TURNS.flatMap((turn) =>
    sides.map((towards) => {
      const back = scale(ray.direction, -Math.cos(radians(turn)));
      const arm = add(add(back, towards, Math.sin(radians(turn))), camera.sky, RISE);
      // Straight above the target, the camera's `up` would be parallel to the view.
      const isAbove = Math.abs(dot(unit(arm), camera.sky)) > 0.98;
      const clear = isAbove ? add(arm, camera.forward, -0.3) : arm;
      return {
        position: tidy(add(target, unit(clear), 1.2 * reach), reach / 2000),
        look_at: tidy(target, reach / 2000),
      };
    }),
  );
}

/** No shadow ray goes to a light that is behind the surface, or whose cone misses it.
 * @param {Hit} hit @returns {ShadowRay[]} */
export function shadowRaysOf({ point: from, lights, emitter }) {
  const cast = lights
    .filter(({ visibility, blocked_by }) => blocked_by || visibility.some(Boolean))
    .map(({ light, direction, distance, visibility, blocked_by }) => ({
      light,
      from,
      direction: unit(direction),
      distance: distance ?? Infinity,
      share: blocked_by ? (visibility[0] + visibility[1] + visibility[2]) / 3 : 1,
      blocker: blocked_by,
    }));
  if (emitter && emitter.n_dot_l > 0) {
    cast.push({
      light: emitter.object ?? '',
      from,
      direction: emitter.direction,
      distance: emitter.distance ?? Infinity,
      share: emitter.dark ? 0 : 1,
      blocker: null,
    });
  }
  return cast.slice(0, MOST_SHADOW_RAYS);
}

/** Unit vectors from the nearer end of the normal's line round to `direction`.
 * @param {Vector} normal @param {Vector} direction */
export function arcTo(normal, direction) {
  const start = scale(normal, dot(normal, direction) < 0 ? -1 : 1);
  const angle = Math.acos(Math.min(1, dot(start, direction)));
  const axis = cross(start, direction);
  return Array.from({ length: ARC_STEPS + 1 }, (_, i) =>
    rotate(start, axis, (angle * i) / ARC_STEPS),
  );
}
