// Sliders: single fields of a scene, taken out of the inspector to stand beside a lesson, a figure or
// a ray.
import { asList, childOf, isRecord, keysOf, parentOf, valueAt } from '../json/pointer.js';
import { SETTINGS, entriesOf, labelOf, nameOfKey, partAround } from './parts.js';
import { fieldAt, propertiesOf } from './schema.js';
import { isVector } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Field } from './schema.js' */
/** Without `min` and `max`, the range is the schema's.
 * @typedef {{pointer: string, label?: string, min?: number, max?: number}} Slider */

export const MOST_SLIDERS = 12;
const MOST_PARTS = 30;

/** The kinds of field that fit on one line, with the control that each gets.
 * @type {Record<string, string>} */
const KINDS = {
  number: 'number',
  integer: 'integer',
  color: 'color',
  paint: 'color',
  boolean: 'boolean',
  choice: 'choice',
};

/** A pointer alone, or a record.
 * @param {Json} value from a link or a file @returns {Slider} */
function soundSlider(value) {
  const { pointer, label, min, max } = isRecord(value) ? value : { pointer: value };
  const hasRange = Number.isFinite(min) && Number.isFinite(max) && min < max;
  return {
    pointer: String(pointer),
    ...(typeof label === 'string' && { label }),
    ...(hasRange && { min, max }),
  };
}

/** @param {Json} list */
export const soundSliders = (list) => asList(list).slice(0, MOST_SLIDERS).map(soundSlider);

/** @param {Json} scene @param {string} pointer */
function isComponent(scene, pointer) {
  return isVector(valueAt(scene, parentOf(pointer))) && /\/[012]$/.test(pointer);
}

/** The field for a slider's control; null if the scene has no such place, or it is too large.
 * @param {Json} scene @param {Slider} slider @returns {Field | null} */
export function fieldOfSlider(scene, { pointer, min, max }) {
  const [part, written] = [partAround(pointer), valueAt(scene, pointer)];
  const around = valueAt(scene, parentOf(pointer));
  const hasPlace =
    pointer.startsWith('/') &&
    (part in SETTINGS || isRecord(valueAt(scene, part))) &&
    (around === undefined || typeof around === 'object');
  const field = hasPlace && !isRecord(written) && fieldAt(scene, pointer);
  if (!field) return null;
  const range = min === undefined ? {} : { 'x-range': [min, max] };
  if (isComponent(scene, pointer)) return { 'x-kind': 'number', ...range };
  const kind = KINDS[field['x-kind']];
  return kind ? { ...field, 'x-kind': kind, ...range } : null;
}

/** Such as "Shininess", "Position x" or "Attenuation linear".
 * @param {Json} scene @param {string} pointer */
export function nameOfField(scene, pointer) {
  const keys = keysOf(pointer.slice(partAround(pointer).length)).filter(
    (key) => key !== 'material',
  );
  if (isComponent(scene, pointer)) keys.push('xyz'[Number(keys.pop())]);
  return keys.map((key, i) => (i ? nameOfKey(key).toLowerCase() : nameOfKey(key))).join(' ');
}

/** @param {Json} scene @param {Slider} slider */
export const labelOfSlider = (scene, { pointer, label }) =>
  label ?? `${labelOf(scene, partAround(pointer))}: ${nameOfField(scene, pointer)}`;

/** The places in a record that a slider can have. @param {Json} scene @param {string} pointer
 * @returns {string[]} */
function placesIn(scene, pointer) {
  const properties = propertiesOf(fieldAt(scene, pointer) ?? {}, valueAt(scene, pointer));
  return Object.entries(properties).flatMap(([key, field]) => {
    const place = childOf(pointer, key);
    if (fieldOfSlider(scene, { pointer: place })) return field.const ? [] : [place];
    if (partAround(place) !== partAround(pointer) || place === '/materials') return [];
    const value = valueAt(scene, place);
    if (isVector(value)) return [0, 1, 2].map((i) => childOf(place, i));
    return isRecord(value) ? placesIn(scene, place) : [];
  });
}

/** Those of each part, the selected one first. Of a long list, only the first parts are offered.
 * @param {Json} scene @param {string} selection */
export function slidersOnOffer(scene, selection) {
  const listed = ['/lights', '/materials', '/objects'].flatMap((list) =>
    entriesOf(scene, list).slice(0, MOST_PARTS),
  );
  const parts = [...new Set([selection, ...listed, ...Object.keys(SETTINGS)])];
  return parts.map((part) => ({ part, pointers: placesIn(scene, part) }));
}
