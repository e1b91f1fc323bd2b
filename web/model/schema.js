// The server's JSON Schema, which is the editor's only source of fields and defaults.
import { asRecord, lastKeyOf, parentOf, valueAt } from '../json/pointer.js';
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

/** Each shape that a field may take. @param {Field} field @returns {Field[]} */
export function shapesOf(field) {
  if (field.$ref) return shapesOf(schema.$defs[recordOf(field)]);
  return (field.anyOf ?? field.oneOf)?.flatMap(shapesOf) ?? [field];
}

/** The fields of the record that a field holds, which may depend on its `type`.
 * @param {Field} field @param {Json} value @returns {Record<string, Field>} */
export function propertiesOf(field, value) {
  const records = shapesOf(field).flatMap(({ properties }) => properties ?? []);
  return records.find(({ type }) => type?.const === value?.type) ?? records[0] ?? {};
}

/** Undefined if no scene can have that place.
 * @param {Json} scene @param {string} pointer @returns {Field | undefined} */
export function fieldAt(scene, pointer) {
  if (!pointer) return schema;
  const [outer, key] = [fieldAt(scene, parentOf(pointer)), lastKeyOf(pointer)];
  if (!outer) return undefined;
  const properties = propertiesOf(outer, valueAt(scene, parentOf(pointer)));
  if (Object.hasOwn(properties, key)) return properties[key];
  return shapesOf(outer)
    .map(({ items, additionalProperties }) => (/^\d+$/.test(key) && items) || additionalProperties)
    .find(Boolean);
}

/** A shape's `radius`, and any others such as `tube_radius`: the numbers that grow with it.
 * @param {Record<string, Json>} shape @returns {[string, number][]} */
export const radiiOf = (shape) =>
  Object.entries(shape).filter(
    ([key, value]) => /(^|_)radius$/.test(key) && Number.isFinite(value),
  );
