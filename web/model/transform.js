// An object's transform: a list of steps, which apply first to last.
import { asList, valueAt } from '../json/pointer.js';
import { lineageOf } from './parts.js';
import {
  AXES,
  add,
  cross,
  dot,
  isVector,
  length,
  multiply,
  radians,
  rotate,
  scale,
  subtract,
  tidy,
} from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */

const PIVOT_GRAIN = 1e-6;
const NEGLIGIBLE = 50 * PIVOT_GRAIN; // what that rounding can grow to, after a scaling

/** @param {Json} step @param {Vector} p */
function applyStep(step, p) {
  if (isVector(step?.translate)) return add(p, step.translate);
  if (isVector(step?.scale)) return multiply(p, step.scale);
  if (Number.isFinite(step?.scale)) return scale(p, step.scale);
  if (isVector(step?.rotate?.axis)) return rotate(p, step.rotate.axis, radians(step.rotate.angle));
  const matrix = asList(step?.matrix);
  return matrix.length === 16 ? [0, 4, 8].map((row) => dot([...p, 1], matrix.slice(row))) : p;
}

/** @param {Json[]} steps @param {Vector} point @returns {Vector} */
export const transformed = (steps, point) => steps.reduce((p, step) => applyStep(step, p), point);

/** What the three unit vectors become. @param {Json[]} steps */
export function axesAfter(steps) {
  const origin = transformed(steps, [0, 0, 0]);
  return AXES.map((axis) => subtract(transformed(steps, axis), origin));
}

/** The move that becomes `move` after `steps`, by Cramer's rule.
 * @param {Json[]} steps @param {Vector} move */
export function untransformed(steps, move) {
  const [a, b, c] = axesAfter(steps);
  const rows = [cross(b, c), cross(c, a), cross(a, b)];
  return rows.map((row) => dot(row, move) / (dot(a, rows[0]) || 1));
}

/** The steps of an object, and then of the groups around it.
 * @param {Json} scene @param {string} part */
export const stepsFrom = (scene, part) =>
  lineageOf(part).flatMap((object) => asList(valueAt(scene, `${object}/transform`)));

/** Adds a step. A rotation or a scaling works about the origin, so the object is taken there and
 * back: it then turns or grows where it stands.
 * @param {Json[]} steps @param {Json} step @param {Vector} middle the object's, after `steps` */
export function withStep(steps, step, middle) {
  if (step.translate || !isVector(middle) || length(middle) < NEGLIGIBLE) return [...steps, step];
  const last = steps.at(-1)?.translate;
  const [before, shift] = isVector(last) ? [steps.slice(0, -1), last] : [steps, [0, 0, 0]];
  const there = tidy(subtract(shift, middle), PIVOT_GRAIN);
  return [
    ...before,
    ...(length(there) > NEGLIGIBLE ? [{ translate: there }] : []),
    step,
    { translate: tidy(middle, PIVOT_GRAIN) },
  ];
}
