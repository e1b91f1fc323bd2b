// Changes one value in JSON text, and leaves its comments and layout as their author wrote them.
import { format } from './format.js';
import { parse, trail } from './parse.js';
import { keysOf, parentOf } from './pointer.js';

/** @import { Json } from './pointer.js' */
/** @import { Member, Node } from './parse.js' */

/** @param {string} text @param {number} start @param {number} end @param {string} insert */
const splice = (text, start, end, insert = '') => text.slice(0, start) + insert + text.slice(end);

/** @param {string} text @param {number} offset */
const lineBefore = (text, offset) => text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset);

/** @param {string} text @param {number} offset */
function indentAt(text, offset) {
  const line = lineBefore(text, offset);
  return line.slice(0, line.length - line.trimStart().length);
}

/** @param {string} text @param {number} offset @param {RegExp} sticky matches nothing at least */
function skip(text, offset, sticky) {
  sticky.lastIndex = offset;
  return offset + (sticky.exec(text)?.[0].length ?? 0);
}

/** The containers that `keys` pass through, around a value. "-" is a new entry of a list.
 * @param {string[]} keys @param {Json} value @returns {Json} */
const wrap = (keys, value) =>
  keys.reduceRight((inner, key) => (key === '-' ? [inner] : { [key]: inner }), value);

/** @param {string} text @param {Node} node @param {Json} value @returns {string} */
function replace(text, node, value) {
  if (JSON.stringify(value) === JSON.stringify(node.value)) return text;
  if (Array.isArray(value) && Array.isArray(node.value) && node.members?.length === value.length) {
    return node.members.reduceRight(
      (rest, member, i) => replace(rest, member.node, value[i]),
      text,
    );
  }
  return splice(text, node.start, node.end, format(value, indentAt(text, node.start)));
}

/** @param {string} text @param {Node} container @param {string} key @param {Json} value */
function append(text, container, key, value) {
  const last = container.members?.at(-1);
  const indent = indentAt(text, last?.start ?? container.start);
  const label = Array.isArray(container.value) ? '' : `${JSON.stringify(key)}: `;
  const entry = label + format(value, indent);
  if (!last) return splice(text, container.start + 1, container.start + 1, entry);
  const end = last.node.end;
  if (lineBefore(text, last.start).trim()) return splice(text, end, end, `, ${entry}`);
  // It gets a line of its own, below any remark on the line above.
  const hasComma = last.comma !== undefined;
  const below = skip(text, (last.comma ?? end - 1) + 1, /(?:[ \t]*\/\/.*)?/y);
  const longer = splice(text, below, below, `\n${indent}${entry}${hasComma ? ',' : ''}`);
  return hasComma ? longer : splice(longer, end, end, ',');
}

/** @param {string} text @param {Member[]} members @param {Member} member */
function remove(text, members, member) {
  const end = skip(text, (member.comma ?? member.node.end - 1) + 1, /[ \t]*/y);
  const before = lineBefore(text, member.start);
  const comma = member.comma === undefined ? members.at(-2)?.comma : undefined;
  const isAlone = !before.trim() && text[end] === '\n';
  const closesLine = before.trim() && (comma !== undefined || text[end] === '\n');
  const start = member.start - (closesLine ? before.length - before.trimEnd().length : 0);
  const shorter = isAlone
    ? splice(text, member.start - before.length, end + 1)
    : splice(text, start, end);
  return comma === undefined ? shorter : splice(shorter, comma, comma + 1);
}

/** `setValue`, for a text whose tree is at hand.
 * @param {string} text @param {Node} root @param {string} pointer @param {Json} value */
export function put(text, root, pointer, value) {
  const members = trail(root, pointer);
  const [key, ...rest] = keysOf(pointer).slice(members.length);
  const member = members.at(-1);
  const node = member?.node ?? root;
  if (value === undefined) {
    const siblings = (members.at(-2)?.node ?? root).members ?? [];
    return member && key === undefined ? remove(text, siblings, member) : text;
  }
  if (key === undefined) return replace(text, node, value);
  const fits = node.members && Array.isArray(node.value) === (key === '-');
  return fits
    ? append(text, node, key, wrap(rest, value))
    : replace(text, node, wrap([key, ...rest], value));
}

/** Puts a value at a pointer, making any containers on the way; undefined removes what is there.
 * @param {string} text valid JSON @param {string} pointer @param {Json} value */
export const setValue = (text, pointer, value) => put(text, parse(text), pointer, value);

/** The same at many places, which exist and do not lie within each other. From last to first, one
 * tree serves them all, except that removing a member may take its neighbour's comma.
 * @param {string} text valid JSON @param {string[]} pointers @param {Json} value */
export function setEach(text, pointers, value) {
  let root = parse(text);
  const places = pointers
    .map((pointer) => ({ pointer, start: trail(root, pointer).at(-1)?.start ?? 0 }))
    .sort((a, b) => b.start - a.start);
  return places.reduce((rest, { pointer }, i) => {
    if (i > 0 && parentOf(pointer) === parentOf(places[i - 1].pointer)) root = parse(rest);
    return put(rest, root, pointer, value);
  }, text);
}

/** @param {string} text valid JSON @param {string} pointer @param {string} key */
export function renameKey(text, pointer, key) {
  const member = trail(parse(text), pointer)[keysOf(pointer).length - 1];
  return member ? splice(text, member.start, member.keyEnd, JSON.stringify(key)) : text;
}
