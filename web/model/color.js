// A scene's colours are linear light. Hex colours and the screen are in the image's encoding.
import { withDefaults } from './schema.js';
import { clamp, isVector } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @typedef {string | number} Encoding "linear", "srgb" or a gamma */

/** @param {Json} scene */
export const isPathTraced = (scene) => withDefaults('render', scene?.render).integrator === 'path';

/** @param {Json} scene @returns {Encoding} */
export const encodingOf = (scene) =>
  scene?.image?.encoding ?? (isPathTraced(scene) ? 'srgb' : 'linear');

/** @param {Encoding} encoding */
const gammaOf = (encoding) => (typeof encoding === 'number' && encoding > 0 ? encoding : 1);

/** @param {number} stored @param {Encoding} encoding */
function decode(stored, encoding) {
  if (encoding !== 'srgb') return stored ** gammaOf(encoding);
  return stored <= 0.04045 ? stored / 12.92 : ((stored + 0.055) / 1.055) ** 2.4;
}

/** @param {number} light @param {Encoding} encoding */
function encode(light, encoding) {
  if (encoding !== 'srgb') return light ** (1 / gammaOf(encoding));
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

/** [r, g, b] for any way to write a colour; for a checker, its first.
 * @param {Json} value @param {Encoding} encoding @returns {number[]} */
export function rgbOf(value, encoding) {
  if (typeof value === 'number') return [value, value, value];
  if (isVector(value)) return value;
  if (typeof value === 'string' && /^#[\da-f]{6}$/i.test(value)) {
    const bytes = [1, 3, 5].map((at) => parseInt(value.slice(at, at + 2), 16));
    return bytes.map((byte) => decode(byte / 255, encoding));
  }
  return rgbOf(value?.colors?.[0] ?? 0.5, encoding);
}

/** @param {Json} value @param {Encoding} encoding */
export function hexOf(value, encoding) {
  const bytes = rgbOf(value, encoding).map((x) =>
    Math.round(255 * encode(clamp(x, 0, 1), encoding)),
  );
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/** @param {number[]} rgb */
export const isGrey = ([r, g, b]) => r === g && g === b;
