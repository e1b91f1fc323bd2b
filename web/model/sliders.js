// Sliders: single fields of a scene, taken out of the inspector to stand beside a lesson, a figure or
// a ray.
import { isRecord, lastKeyOf, parentOf, valueAt } from '../json/pointer.js';
import { SETTINGS, labelOf, nameOfKey, partAround } from './parts.js';
import { fieldAt } from './schema.js';
import { isVector } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Field } from './schema.js' */
/** Without `min` and `max`, the range is the schema's.
 * @typedef {{pointer: string, label?: string, min?: number, max?: number}} Slider */

export const MOST_SLIDERS = 12;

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
export function soundSlider(value) {
  const { pointer, label, min, max } = isRecord(value) ? value : { pointer: value };
  const hasRange = Number.isFinite(min) && Number.isFinite(max) && min < max;
  return {
    pointer: String(pointer),
    ...(typeof label === 'string' && { label }),
    ...(hasRange && { min, max }),
  };
}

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

/** Such as "Shininess", or "Position x". @param {Json} scene @param {string} pointer */
export const nameOfField = (scene, pointer) =>
  isComponent(scene, pointer)
    ? `${nameOfKey(lastKeyOf(parentOf(pointer)))} ${'xyz'[Number(lastKeyOf(pointer))]}`
    : nameOfKey(lastKeyOf(pointer));

/** @param {Json} scene @param {Slider} slider */
export const labelOfSlider = (scene, { pointer, label }) =>
  label ?? `${labelOf(scene, partAround(pointer))}: ${nameOfField(scene, pointer)}`;
