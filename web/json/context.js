// Where the cursor is in JSON that is being typed, and so may not parse.
import { childOf } from './pointer.js';

/** @import { Json } from './pointer.js' */
/** The word from `start` to `end` is a key of the object at `pointer`, or else the value there.
 * @typedef {{pointer: string, isKey: boolean, start: number, end: number}} Place */

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|[\w.+$-]+|[{}[\]:,]/g;

/** `outline` has the text's objects, lists and keys, with every other value as a string. The word at
 * the cursor is left out of it. `place` is null in a comment, or outside all brackets.
 * @param {string} text @param {number} cursor @returns {{outline: Json, place: Place | null}} */
export function contextAt(text, cursor) {
  const root = {
    value: /** @type {Json} */ ([]),
    pointer: '',
    key: /** @type {Json} */ (0),
    isKey: false,
  };
  const open = [root];
  /** @type {Place | null | undefined} */
  let place;
  const top = () => open[open.length - 1];
  const inner = () => (top() === root ? '' : childOf(top().pointer, top().key));
  /** @param {number} start @param {number} end */
  const placeOf = (start, end) =>
    top() === root
      ? null
      : { pointer: top().isKey ? top().pointer : inner(), isKey: top().isKey, start, end };

  for (const { 0: token, index: start } of text.matchAll(TOKEN)) {
    const [end, here, isMark] = [start + token.length, top(), '{}[]:,'.includes(token)];
    if (place === undefined && cursor <= start) place = placeOf(cursor, cursor);
    const holdsCursor = place === undefined && cursor <= end && !isMark;
    if (token[0] === '/') {
      if (holdsCursor) place = null;
    } else if (token === '{' || token === '[') {
      const value = (here.value[here.key] = token === '[' ? [] : Object.create(null));
      open.push({ value, pointer: inner(), key: 0, isKey: token === '{' });
    } else if (token === '}' || token === ']') {
      if (here !== root) open.pop();
    } else if (isMark) {
      if (!Array.isArray(here.value)) here.isKey = token === ',';
      else if (token === ',') here.key++;
    } else {
      const word = token.replace(/^"|"$/g, '');
      if (here.isKey) here.key = word;
      if (holdsCursor) place = placeOf(start, end);
      else here.value[here.key] = word;
    }
  }
  return { outline: root.value[0], place: place === undefined ? placeOf(cursor, cursor) : place };
}
