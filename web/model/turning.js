// The edits by which handles rotate and scale an object where it stands. However often it is turned
// about one axis or scaled, its transform keeps one step for that.
import { asList, valueAt } from '../json/pointer.js';
import { middleOf } from './grips.js';
import { lineageOf } from './parts.js';
import { axesAfter, stepsFrom, transformed, untransformed, withStep } from './transform.js';
import { AXES, isVector, round, subtract, unit } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */

/** @param {Json} factor a number or a vector @returns {Vector} */
const spread = (factor) => (isVector(factor) ? factor : [factor, factor, factor]);

/** The one step that does what these two do; null if there is none. @param {Json} a @param {Json} b */
function joined(a, b) {
  if (b.rotate && String(a?.rotate?.axis) === String(b.rotate.axis)) {
    return { rotate: { ...b.rotate, angle: round((a.rotate.angle + b.rotate.angle) % 360, 1e-6) } };
  }
  if (!b.scale || !a?.scale) return null;
  return scaling(spread(a.scale).map((x, i) => x * spread(b.scale)[i]));
}

/** @param {Vector} factors */
function scaling(factors) {
  const tidied = factors.map((x) => Number(x.toPrecision(4)));
  return { scale: tidied.every((x) => x === tidied[0]) ? tidied[0] : tidied };
}

/** @param {Json[]} steps @param {Json} step @param {Vector} middle after `steps` */
function withJoinedStep(steps, step, middle) {
  const longer = withStep(steps, step, middle);
  const at = longer.indexOf(step);
  const both = joined(longer[at - 1], step);
  return both ? longer.toSpliced(at - 1, 2, both) : longer;
}

/** The axes of the group that an object is in, which it is rotated about.
 * @param {Json} scene @param {string} part */
export const turningAxes = (scene, part) =>
  axesAfter(stepsFrom(scene, lineageOf(part)[1] ?? '')).map(unit);

/** @param {Json} scene @param {string} part @param {number} axis @param {number} angle in degrees */
export function rotated(scene, part, axis, angle) {
  const object = valueAt(scene, part);
  const step = { rotate: { axis: AXES[axis], angle } };
  const steps = withJoinedStep(asList(object.transform), step, middleOf('object', object));
  return { [`${part}/transform`]: steps };
}

/** The object's own axes, which it is scaled along, so that a turned box stays a box.
 * @param {Json} scene @param {string} part */
export const scalingAxes = (scene, part) => axesAfter(stepsFrom(scene, part)).map(unit);

/** The scaling goes before the first step that turns the object.
 * @param {Json} scene @param {string} part @param {Vector} factors */
export function scaled(scene, part, factors) {
  const object = valueAt(scene, part);
  const steps = asList(object.transform);
  const turn = steps.findIndex((step) => step?.rotate || step?.matrix);
  const [head, tail] = turn < 0 ? [steps, []] : [steps.slice(0, turn), steps.slice(turn)];
  const middle = untransformed(
    tail,
    subtract(middleOf('object', object), transformed(tail, [0, 0, 0])),
  );
  return { [`${part}/transform`]: [...withJoinedStep(head, scaling(factors), middle), ...tail] };
}
