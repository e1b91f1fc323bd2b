// Boxes along the world's axes, which stand in for a scene's shapes when a new one needs a place.
import { asList, isRecord } from '../json/pointer.js';
import { middleOf } from './grips.js';
import { radiiOf, withDefaults } from './schema.js';
import { transformed } from './transform.js';
import { add, isVector, subtract, unit } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */
/** In any number of dimensions. @typedef {{min: number[], max: number[]}} Box */
/** @typedef {Box & {type: string}} Solid */

const ENDLESS = 1e9;

/** @param {number[][]} points @returns {Box} */
export const boxAround = (points) => ({
  min: points.reduce((least, p) => least.map((x, i) => Math.min(x, p[i]))),
  max: points.reduce((most, p) => most.map((x, i) => Math.max(x, p[i]))),
});

/** @param {Vector} middle @param {number} side @returns {Box} */
export const cubeAt = (middle, side) => ({
  min: middle.map((x) => x - side / 2),
  max: middle.map((x) => x + side / 2),
});

/** @param {Box} box */
export const cornersOf = ({ min, max }) =>
  Array.from({ length: 8 }, (_, n) => min.map((x, i) => ((n >> i) & 1 ? max[i] : x)));

/** How far two boxes reach into each other along an axis; negative if they are apart.
 * @param {Box} a @param {Box} b @param {number} i */
export const overlap = (a, b, i) => Math.min(a.max[i], b.max[i]) - Math.max(a.min[i], b.min[i]);

/** Whether the line between two points passes through a box: the slab test.
 * @param {Box} box @param {Vector} from @param {Vector} to */
export function isBetween({ min, max }, from, to) {
  const spans = subtract(to, from).map((d, i) => [(min[i] - from[i]) / d, (max[i] - from[i]) / d]);
  const enters = Math.max(0, ...spans.map((span) => Math.min(...span)));
  return enters <= Math.min(1, ...spans.map((span) => Math.max(...span)));
}

/** Two opposite corners of a circle's box.
 * @param {Vector} center @param {Vector} normal @param {number} radius */
function circle(center, normal, radius) {
  const reach = unit(normal).map((x) => Math.sqrt(Math.max(0, 1 - x * x)));
  return [add(center, reach, radius), add(center, reach, -radius)];
}

/** Points that span a shape, before its transform. @param {Json} shape @returns {Vector[]} */
function extremesOf({
  center,
  point,
  normal,
  radius,
  min,
  max,
  base,
  top,
  corner,
  u,
  v,
  vertices,
}) {
  if (center) return circle(center, normal ?? [0, 0, 0], radius);
  if (point) return circle(point, normal, ENDLESS);
  if (base) return [base, top].flatMap((end) => circle(end, subtract(top, base), radius));
  if (corner) return [corner, add(corner, u), add(corner, v), add(add(corner, u), v)];
  return min ? [min, max] : asList(vertices).filter(isVector);
}

/** A box for each shape in a list of objects, and in its groups.
 * @param {Json} objects @param {number} guess the size of a mesh whose file only the server has
 * @param {Json[]} around the steps of the groups that hold the list @returns {Solid[]} */
export function solidsOf(objects, guess, around = []) {
  return asList(objects)
    .filter(isRecord)
    .flatMap((object) => {
      const shape = withDefaults('object', object);
      const steps = [...asList(shape.transform), ...around];
      if (shape.type === 'group') return solidsOf(shape.children, guess, steps);
      // A second radius is a thickness about the first, as a torus's tube is.
      const thickness = radiiOf(shape).find(([key]) => key !== 'radius')?.[1] ?? 0;
      const points = extremesOf(shape).flatMap((point) =>
        thickness > 0 ? Object.values(cubeAt(point, 2 * thickness)) : [point],
      );
      const box =
        points.length > 0
          ? boxAround(cornersOf(boxAround(points)).map((p) => transformed(steps, p)))
          : cubeAt(transformed(around, middleOf('object', object)), guess);
      return isVector(box.min) && isVector(box.max) ? [{ ...box, type: shape.type }] : [];
    });
}
