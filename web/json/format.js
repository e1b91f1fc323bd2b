// Writes JSON as a person would: on one line where it fits, and with what a thing is said first.

/** @import { Json } from './pointer.js' */

const WIDTH = 100;
const LEADING_KEYS = ['type', 'name', 'description'];

/** @param {string} key */
const rank = (key) =>
  LEADING_KEYS.includes(key) ? LEADING_KEYS.indexOf(key) : LEADING_KEYS.length;

/** @param {Json} value @param {string} indent that of the line on which the value starts
 * @returns {string} */
export function format(value, indent = '') {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const members = Array.isArray(value)
    ? value.map((item) => format(item, inner))
    : Object.keys(value)
        .sort((a, b) => rank(a) - rank(b))
        .map((key) => `${JSON.stringify(key)}: ${format(value[key], inner)}`);
  const line = open + members.join(', ') + close;
  return indent.length + line.length <= WIDTH && !line.includes('\n')
    ? line
    : `${open}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${close}`;
}
