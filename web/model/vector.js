// Arithmetic on [x, y, z].

/** @typedef {number[]} Vector */

/** @param {unknown} value @returns {value is Vector} */
export const isVector = (value) =>
  Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);

export const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** a + t·b @param {Vector} a @param {Vector} b */
export const add = (a, b, t = 1) => a.map((x, i) => x + t * b[i]);

/** @param {Vector} a @param {Vector} b */
export const subtract = (a, b) => add(a, b, -1);

/** @param {Vector} a @param {number} t */
export const scale = (a, t) => a.map((x) => x * t);

/** Component by component. @param {Vector} a @param {Vector} b */
export const multiply = (a, b) => a.map((x, i) => x * b[i]);

/** @param {Vector} a @param {Vector} b */
export const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** @param {Vector} a @param {Vector} b */
export const cross = ([ax, ay, az], [bx, by, bz]) => [
  ay * bz - az * by,
  az * bx - ax * bz,
  ax * by - ay * bx,
];

/** @param {Vector} a */
export const length = (a) => Math.hypot(...a);

/** @param {Vector} a */
export const unit = (a) => scale(a, 1 / (length(a) || 1));

/** @param {Vector[]} points */
export const mean = (points) =>
  points.reduce((sum, point) => add(sum, point, 1 / points.length), [0, 0, 0]);

/** Rodrigues' formula. @param {Vector} v @param {Vector} axis @param {number} angle in radians */
export function rotate(v, axis, angle) {
  const k = unit(axis);
  const turned = add(scale(v, Math.cos(angle)), cross(k, v), Math.sin(angle));
  return add(turned, k, dot(k, v) * (1 - Math.cos(angle)));
}

/** @param {number} degrees */
export const radians = (degrees) => (degrees * Math.PI) / 180;

/** @param {number} x @param {number} least @param {number} most */
export const clamp = (x, least, most) => Math.min(most, Math.max(least, x));

/** Drops the digits below `grain`, so that a drag writes numbers that a person can read.
 * @param {number} x @param {number} grain */
export const round = (x, grain) =>
  Number(x.toFixed(clamp(Math.ceil(-Math.log10(grain) - 1e-9), 0, 20))) + 0;

/** @param {Vector} a @param {number} grain */
export const tidy = (a, grain) => a.map((x) => round(x, grain));
