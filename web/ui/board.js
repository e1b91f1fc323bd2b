// Sets mathematics as it is written on a board: symbols, numbers, and colours as columns.
import { isGrey } from '../model/color.js';
import { h } from './dom.js';

/** A symbol and its value. @typedef {[string, number | number[]]} Factor */

/** @param {number | null} x null is how JSON writes an infinity */
export const figure = (x) => (x === null ? '∞' : String(Number(x.toFixed(3))).replace('-', '−'));

/** @param {number} angle */
export const degrees = (angle) => `${angle.toFixed(1)}°`;

/** @param {number[]} vector */
export const triple = (vector) => `(${vector.map(figure).join(', ')})`;

/** In "k_s (R·V)^n", _ lowers a letter and ^ raises one.
 * @param {string} text @param {string} [term] whose colour it takes */
export function formula(text, term) {
  const pieces = text
    .split(/([_^].)/)
    .map((piece, i) => (i % 2 ? h(piece[0] === '_' ? 'sub' : 'sup', {}, piece[1]) : piece));
  return h('span', { class: 'math', 'data-term': term }, pieces);
}

/** @param {string} sign */
export const operator = (sign) => h('span', { class: 'operator' }, sign);

/** A symbol over its value. A grey is one number. @param {Factor} factor */
function factorElement([symbol, value]) {
  const numbers = !Array.isArray(value) ? [value] : isGrey(value) ? [value[0]] : value;
  const cells = numbers.map((x) => h('span', {}, figure(x)));
  const column = h('span', { class: numbers.length > 1 ? 'column' : 'scalar' }, cells);
  return h('span', { class: 'factor' }, formula(symbol), column);
}

/** @param {Factor[]} factors @param {number[]} result */
export function calculation(factors, result, { sign = '×', equals = '=' } = {}) {
  const left = factors.flatMap((factor, i) => [i > 0 && operator(sign), factorElement(factor)]);
  const right = [factors.length > 0 && operator(equals), factorElement(['', result])];
  return h('div', { class: 'calculation' }, left, h('span', { class: 'outcome' }, right));
}
