// What the schema lets one type at the cursor: the keys that an object lacks, or a field's choices.
import { contextAt } from '../json/context.js';
import { asRecord, lastKeyOf, parentOf, valueAt } from '../json/pointer.js';
import { fieldAt, propertiesOf, shapesOf } from './schema.js';

/** @import { Json } from '../json/pointer.js' */
/** `word` is what the list shows, and `text` what it writes.
 * @typedef {{word: string, text: string, meaning: string}} Completion */

/** @param {Json} scene @param {string} pointer @param {boolean} hasColon @returns {Completion[]} */
function keysAt(scene, pointer, hasColon) {
  const written = asRecord(valueAt(scene, pointer));
  const properties = propertiesOf(fieldAt(scene, pointer) ?? {}, written);
  return Object.entries(properties)
    .filter(([key]) => !(key in written))
    .map(([key, { description = '' }]) => ({
      word: key,
      text: `"${key}"${hasColon ? '' : ': '}`,
      meaning: description,
    }));
}

/** @param {Json} scene @param {string} pointer @returns {Completion[]} */
function valuesAt(scene, pointer) {
  const field = fieldAt(scene, pointer);
  if (!field) return [];
  const types = () =>
    shapesOf(fieldAt(scene, parentOf(pointer)) ?? {}).flatMap(
      ({ properties }) => properties?.type?.const ?? [],
    );
  const values = [
    ...(field.const && lastKeyOf(pointer) === 'type' ? types() : []),
    ...(field['x-kind'] === 'material' ? Object.keys(asRecord(scene.materials)) : []),
    ...shapesOf(field).flatMap(
      (shape) => shape.enum ?? (shape.type === 'boolean' ? [true, false] : []),
    ),
  ];
  return values.map((value) => ({
    word: String(value),
    text: JSON.stringify(value),
    meaning: value === field.default ? 'the default' : '',
  }));
}

/** Those that start with what has been typed. They replace the text from `start` to `end`.
 * @param {string} text @param {number} cursor */
export function completionsAt(text, cursor) {
  const { outline, place } = contextAt(text, cursor);
  if (!place) return { start: cursor, end: cursor, list: [] };
  const { pointer, isKey, start } = place;
  // A quote that is not closed runs on over what follows it, which must stay.
  const isClosed = text[start] !== '"' || /^"[^",:{}[\]]*"$/.test(text.slice(start, place.end));
  const end = isClosed ? place.end : cursor;
  const typed = text.slice(start, cursor).replace(/^"/, '');
  const all = isKey
    ? keysAt(outline, pointer, /^\s*:/.test(text.slice(end)))
    : valuesAt(outline, pointer);
  const list = all.filter(
    (each) => each.word.startsWith(typed) && each.text !== text.slice(start, end),
  );
  return { start, end, list };
}
