// The server's JSON Schema, which is the editor's only source of fields and defaults.
import { asRecord } from '../json/pointer.js';
import { isVector } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @typedef {Record<string, Json>} Field one property's schema */
/** @typedef {{properties: Record<string, Field>, required: string[]}} Variant */

/** @type {Json} */
let schema;

/** @param {Json} fetched */
export function useSchema(fetched) {
  schema = fetched;
}

/** @param {string} record a name in $defs, or "scene" @returns {Variant[]} */
function variantsOf(record) {
  const definition = record === 'scene' ? schema : schema.$defs[record];
  return definition.oneOf ?? [definition];
}

/** Empty unless the record's fields depend on its `type`. @param {string} record
 * @returns {string[]} */
export const typesOf = (record) =>
  variantsOf(record).flatMap(({ properties }) => properties.type?.const ?? []);

/** @param {string} record @param {Json} value */
export function variantOf(record, value) {
  const variants = variantsOf(record);
  return variants.find(({ properties }) => properties.type?.const === value?.type) ?? variants[0];
}

/** The name of the record that a field holds, or may hold.
 * @param {Field} field @returns {string} */
export const recordOf = (field) => (field.$ref ?? field.anyOf.at(-1).$ref).split('/').at(-1);

/** @param {Field} field @param {Json} written */
function usable(field, written) {
  const kind = field['x-kind'];
  if (kind === 'vector' || kind === 'direction') {
    return isVector(written) ? written : (field.default ?? [0, 0, 0]);
  }
  const isNumber = kind === 'number' || kind === 'integer';
  const fits = field.enum?.includes(written) ?? (!isNumber || Number.isFinite(written));
  return (fits ? written : undefined) ?? field.default ?? field.const;
}

/** A record with its defaults, whose vectors and choices are sound whatever was typed.
 * @param {string} record @param {Json} value @returns {Record<string, Json>} */
export const withDefaults = (record, value) =>
  Object.fromEntries(
    Object.entries(variantOf(record, value).properties).map(([key, field]) => [
      key,
      usable(field, asRecord(value)[key]),
    ]),
  );

/** The choice in a record's first field, which decides which others matter (`x-only`).
 * @param {string} record @param {Json} value @returns {string | undefined} */
export function variantName(record, value) {
  const [[key, field]] = Object.entries(variantOf(record, value).properties);
  return field.const ?? (field.enum && usable(field, asRecord(value)[key]));
}
