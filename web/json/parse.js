// Reads JSON as the server does, comments and trailing commas included, and remembers where in
// the text each value lies. After an edit, only the list or object around it is read again.
import { difference } from './difference.js';
import { childOf, keysOf } from './pointer.js';

/** @import { Difference } from './difference.js' */
/** @import { Json } from './pointer.js' */
/** @typedef {{value: Json, start: number, end: number, members?: Member[]}} Node */
/** An entry of an object or a list. `comma` is the offset of the comma after it, if it has one.
 * @typedef {{key: string, start: number, keyEnd: number, node: Node, comma?: number}} Member */

const BLANKS = /(?:[ \t\r\n]+|\/\/.*|\/\*[^]*?\*\/)*/y;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const DEEPEST = 1000;

export class JsonError extends Error {
  /** @param {string} message @param {number} offset */
  constructor(message, offset) {
    super(message);
    this.offset = offset;
  }
}

/** @param {Member[]} members @param {boolean} isList @returns {Json} */
const valueOf = (members, isList) =>
  isList
    ? members.map(({ node }) => node.value)
    : Object.fromEntries(members.map(({ key, node }) => [key, node.value]));

class Reader {
  at = 0;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /** @param {RegExp} pattern */
  take(pattern) {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? '';
    this.at += found.length;
    return found;
  }

  /** The next character that matters. */
  peek() {
    this.take(BLANKS);
    return this.text[this.at];
  }

  /** @returns {Node} */
  plain() {
    const start = this.at;
    const isString = this.text[start] === '"';
    try {
      const value = JSON.parse(this.take(isString ? STRING : WORD));
      return { value, start, end: this.at, members: undefined };
    } catch {
      throw new JsonError(
        isString ? 'this string has no closing quote, or a bad escape' : 'expected a value here',
        start,
      );
    }
  }

  /** @param {Set<string>} seen */
  key(seen) {
    if (this.peek() !== '"') throw new JsonError('expected a key in double quotes', this.at);
    const { value, start, end } = this.plain();
    if (seen.has(value)) throw new JsonError(`the key "${value}" appears twice`, start);
    if (this.peek() !== ':') throw new JsonError('expected ":" after the key', end);
    seen.add(value);
    this.at++;
    return { key: value, start, keyEnd: end };
  }

  /** @param {string} close @param {number} depth */
  members(close, depth) {
    /** @type {Member[]} */
    const members = [];
    const seen = new Set();
    for (this.at++; this.peek() !== close;) {
      const last = members.at(-1);
      if (last && last.comma === undefined) {
        throw new JsonError(`expected "," or "${close}" after this value`, last.node.end);
      }
      const place = { key: String(members.length), start: this.at, keyEnd: this.at };
      const { key, start, keyEnd } = close === '}' ? this.key(seen) : place;
      const node = this.value(depth + 1);
      const comma = this.peek() === ',' ? this.at++ : undefined;
      members.push({ key, start, keyEnd, node, comma });
    }
    this.at++;
    return members;
  }

  /** @param {number} depth @returns {Node} */
  value(depth) {
    const open = this.peek();
    const start = this.at;
    if (open !== '{' && open !== '[') return this.plain();
    if (depth > DEEPEST) throw new JsonError('this is nested too deeply', start);
    const members = this.members(open === '{' ? '}' : ']', depth);
    return { value: valueOf(members, open === '['), start, end: this.at, members };
  }
}

/** The same member, further on in the text. @param {Member} member @param {number} by
 * @returns {Member} */
const shifted = ({ key, start, keyEnd, node, comma }, by) => ({
  key,
  start: start + by,
  keyEnd: keyEnd + by,
  node: {
    value: node.value,
    start: node.start + by,
    end: node.end + by,
    members: node.members?.map((member) => shifted(member, by)),
  },
  comma: comma && comma + by,
});

/** Whether a change lies between a node's brackets.
 * @param {Node} node @param {Difference} change */
const encloses = (node, { start, end }) => node.members && node.start < start && end < node.end;

/** What a node that encloses the change has become. Leaves the reader at its end.
 * @param {Reader} reader @param {Node} old @param {Difference} change @returns {Node} */
function revised(reader, old, change, depth = 0) {
  const { growth } = change;
  const { start, members: before = [] } = old;
  const index = before.findIndex(({ node }) => encloses(node, change));
  const holder = before[index];
  const node = holder && revised(reader, holder.node, change, depth + 1);
  // A change that moves a closing bracket changes the meaning of what follows it.
  if (!node || node.end !== holder.node.end + growth) {
    reader.at = start;
    return reader.value(depth);
  }
  const members = before.map((each, i) => (i > index && growth ? shifted(each, growth) : each));
  members[index] = { ...holder, node, comma: holder.comma && holder.comma + growth };
  reader.at = old.end + growth;
  return { value: valueOf(members, Array.isArray(old.value)), start, end: reader.at, members };
}

/** An edit starts from the text that the last one made. @type {{text: string, root: Node} | null} */
let latest = null;

/** The tree may be shared, and must not be changed. Throws a JsonError. @param {string} text */
export function parse(text) {
  if (latest?.text === text) return latest.root;
  const reader = new Reader(text);
  const change = difference(latest?.text ?? '', text);
  const root =
    latest && encloses(latest.root, change)
      ? revised(reader, latest.root, change)
      : reader.value(0);
  if (reader.peek() !== undefined) throw new JsonError('nothing may follow the scene', reader.at);
  latest = { text, root };
  return root;
}

/** The members on the way to a pointer, as far as they exist.
 * @param {Node} root @param {string} pointer */
export function trail(root, pointer) {
  /** @type {Member[]} */
  const members = [];
  for (const key of keysOf(pointer)) {
    const node = members.at(-1)?.node ?? root;
    const guess = node.members?.[Number(key)]; // in a list, no search is needed
    const member = guess?.key === key ? guess : node.members?.find((each) => each.key === key);
    if (!member) break;
    members.push(member);
  }
  return members;
}

/** The pointer of the innermost value at an offset. @param {Node} node @param {number} offset
 * @returns {string} */
export function pointerAt(node, offset) {
  const member = node.members?.find((each) => each.start <= offset && offset <= each.node.end);
  return member ? childOf('', member.key) + pointerAt(member.node, offset) : '';
}
