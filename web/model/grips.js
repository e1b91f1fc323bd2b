// The points by which lights and objects are dragged, and the edits that move them.
import { asList, valueAt } from '../json/pointer.js';
import { entriesOf, labelOf, lineageOf, recordAt } from './parts.js';
import { withDefaults } from './schema.js';
import { stepsFrom, transformed, untransformed } from './transform.js';
import { AXES, add, isVector, mean, round, scale, tidy, unit } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Camera } from './camera.js' */
/** @import { Vector } from './vector.js' */
/** @typedef {{part: string, kind: 'light' | 'aim' | 'object', label: string, point: Vector,
 *   tether?: Vector, move: (by: Vector, grain: number) => Record<string, Json>}} Grip */

/** The fields that hold a point. */
export const PLACES = ['position', 'center', 'point', 'min', 'max', 'base', 'top', 'corner'];
const MOST_LIGHTS = 24;

/** The middle of a light or an object, after its own transform.
 * @param {string} record @param {Json} value @returns {Vector} */
export function middleOf(record, value) {
  const part = withDefaults(record, value);
  const steps = asList(part.transform);
  // Only the server knows a file's vertices. Its last step is most likely what placed it.
  if (part.src && isVector(steps.at(-1)?.translate)) return steps.at(-1).translate;
  const points = [
    ...PLACES.flatMap((key) => (part[key] ? [part[key]] : [])),
    ...asList(part.vertices).filter(isVector),
    ...asList(part.children).map((child) => middleOf(record, child)),
  ];
  const middle = part.corner ? add(part.corner, add(part.u, part.v), 0.5) : mean(points);
  return transformed(steps, middle);
}

/** The fields of a light or an object that change as it moves.
 * @param {string} record @param {Json} value @param {Vector} by @param {number} grain
 * @returns {Record<string, Json>} */
export function movedFields(record, value, by, grain) {
  const part = withDefaults(record, value);
  const steps = asList(part.transform);
  /** @param {Vector} point */
  const moved = (point) => point.map((x, i) => (by[i] ? round(x + by[i], grain) : x));
  if (steps.length > 0 || part.type === 'mesh' || part.type === 'group') {
    const last = steps.at(-1)?.translate;
    const rest = isVector(last) ? steps.slice(0, -1) : steps;
    return { transform: [...rest, { translate: moved(isVector(last) ? last : [0, 0, 0]) }] };
  }
  if (part.vertices) return { vertices: asList(part.vertices).filter(isVector).map(moved) };
  return Object.fromEntries(
    PLACES.filter((key) => part[key]).map((key) => [key, moved(part[key])]),
  );
}

/** @param {Json} scene @param {string} part @returns {Grip} */
function bodyGrip(scene, part) {
  const record = recordAt(part);
  const value = valueAt(scene, part);
  const around = stepsFrom(scene, lineageOf(part)[1] ?? '');
  return {
    part,
    kind: record === 'light' ? 'light' : 'object',
    label: labelOf(scene, part),
    point: transformed(around, middleOf(record, value)),
    move(by, grain) {
      const local = untransformed(around, by);
      const finest = Math.max(...AXES.flatMap((axis) => untransformed(around, axis).map(Math.abs)));
      const fields = Object.entries(movedFields(record, value, local, grain * finest));
      return Object.fromEntries(fields.map(([key, moved]) => [`${part}/${key}`, moved]));
    },
  };
}

/** A grip at `reach` along a light's direction from `tether`, which turns the light.
 * @param {Json} scene @param {string} part @param {Vector} tether @param {number} reach
 * @returns {Grip} */
function directionGrip(scene, part, tether, reach) {
  const arm = scale(unit(withDefaults('light', valueAt(scene, part)).direction), reach);
  const isAim = reach > 0;
  return {
    part,
    kind: isAim ? 'aim' : 'light',
    label: `${isAim ? 'Aim of ' : ''}${labelOf(scene, part)}`,
    point: add(tether, arm),
    tether,
    move: (by) => ({ [`${part}/direction`]: tidy(unit(scale(add(arm, by), reach)), 0.001) }),
  };
}

/** A grip for each light, and for what is selected.
 * @param {Json} scene @param {string} selection @param {Camera} camera @returns {Grip[]} */
export function gripsOf(scene, selection, camera) {
  const reach = 0.4 * camera.size.height * camera.pixelAt(camera.target);
  const lights = entriesOf(scene, '/lights').filter(
    (part, i) => i < MOST_LIGHTS || part === selection,
  );
  const grips = lights.flatMap((part) => {
    const type = valueAt(scene, `${part}/type`);
    if (type === 'directional') return [directionGrip(scene, part, camera.target, -reach)];
    const body = bodyGrip(scene, part);
    const isAimed = type === 'spot' && part === selection;
    return isAimed ? [body, directionGrip(scene, part, body.point, reach)] : [body];
  });
  if (recordAt(selection) === 'object') grips.push(bodyGrip(scene, selection));
  return grips.filter(({ point }) => isVector(point));
}
