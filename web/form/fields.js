// Makes a record's form from the schema. KINDS says which control each `x-kind` gets; the kinds
// that hold records of their own are here, since they call back into `recordRows`.
import { asList, asRecord, childOf, isRecord, parentOf } from '../json/pointer.js';
import { edit } from '../model/document.js';
import { middleOf } from '../model/grips.js';
import { materialOf, nameOfKey, titleOf, usesOf } from '../model/parts.js';
import { recordOf, typesOf, variantName, variantOf } from '../model/schema.js';
import { NEW_STEPS, starter } from '../model/starters.js';
import { state } from '../model/store.js';
import { withStep } from '../model/transform.js';
import { h } from '../ui/dom.js';
import { button } from '../ui/widgets.js';
import { colorControl } from './colors.js';
import { valueOf, written } from './form.js';
import { numberControl, vectorControl } from './numbers.js';
import * as plain from './plain.js';
import { resetButton, row, setter } from './row.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Field } from '../model/schema.js' */
/** @import { Form, Slot } from './form.js' */
/** @import { Parts } from './row.js' */

const OWN = ' own'; // among names of materials
const MOST_POINTS = 6;

/** @param {Slot} slot @param {string | number} key @param {Field} field @returns {Slot} */
const inner = ({ form, pointer }, key, field, label = nameOfKey(String(key))) => ({
  form,
  pointer: childOf(pointer, key),
  field,
  label,
});

/** @param {Slot} slot */
const holdsRecord = (slot) => slot.form.depend(() => isRecord(written(slot.pointer)));

/** @param {Slot} slot */
const rowsWithin = (slot) => recordRows(slot.form, recordOf(slot.field), slot.pointer);

/** @param {Slot} slot @param {unknown} value */
const put = (slot, value) => edit({ [slot.pointer]: value }, state.selection);

/** A record that may be left out, such as fog. @param {Slot} slot @returns {Parts} */
function optionalRecord(slot) {
  const isOn = holdsRecord(slot);
  const fresh = starter(recordOf(slot.field), undefined);
  const control = plain.toggle(
    slot,
    () => isOn,
    (on) => put(slot, on ? fresh : undefined),
  );
  return { control, nested: isOn ? rowsWithin(slot) : [] };
}

/** A name, or its own three coefficients. @param {Slot} slot @returns {Parts} */
function attenuation(slot) {
  const isCustom = holdsRecord(slot);
  const control = plain.select(
    slot,
    plain.titled([...slot.field.anyOf[0].enum, 'custom']),
    () => (isCustom ? 'custom' : valueOf(slot)),
    (name) => put(slot, name === 'custom' ? { constant: 1, linear: 0.1 } : name),
  );
  return { control, nested: isCustom ? rowsWithin(slot) : [] };
}

/** A colour, or a texture. @param {Slot} slot @returns {Parts} */
function paint(slot) {
  if (holdsRecord(slot)) {
    return { control: h('span', { class: 'summary' }, 'a texture'), nested: rowsWithin(slot) };
  }
  const texture = setter(
    slot,
    'texture',
    `Use a texture for ${slot.label}`,
    starter('texture', 'checker'),
  );
  return { control: colorControl(slot), tools: [texture] };
}

/** A row for each entry of a short list.
 * @param {Slot} slot @param {string} kind @param {number} count */
const entryRows = (slot, kind, count) =>
  Array.from({ length: count }, (_, i) =>
    fieldRows(inner(slot, i, { 'x-kind': kind }, `${slot.label} ${i + 1}`)),
  ).flat();

/** @param {Slot} slot @returns {Parts} */
function points(slot) {
  const count = slot.form.depend(() => asList(written(slot.pointer)).length);
  return count > MOST_POINTS
    ? { control: plain.listSummary(slot) }
    : { nested: entryRows(slot, 'vector', count) };
}

/** An object's material is edited in place, wherever it is written.
 * @param {Slot} slot @returns {Parts} */
function material(slot) {
  const { form, pointer } = slot;
  const names = form.depend(() => Object.keys(asRecord(state.scene.materials)));
  const source = form.depend(() => materialOf(state.scene, state.selection));
  const choice = form.depend(() => (isRecord(written(pointer)) ? OWN : (written(pointer) ?? '')));
  /** @type {[string, string][]} */
  const options = [
    ['', source && !choice ? 'Its group’s' : 'Default'],
    [OWN, 'Its own'],
  ];
  for (const name of names) options.push([name, name]);
  const copy = () => (source ? asRecord(written(source)) : {});
  const control = plain.select(
    slot,
    options,
    () => choice,
    (name) => put(slot, name === OWN ? copy() : name || undefined),
  );
  const uses = form.depend(() => (names.includes(choice) ? usesOf(state.scene, choice).length : 0));
  const note = uses > 1 && h('p', { class: 'note' }, `${uses} objects share this material.`);
  return { control, nested: [note, ...recordRows(form, 'material', source || pointer)] };
}

/** @param {Slot} slot @param {number} index @param {string} key */
function stepRows(slot, index, key) {
  const step = inner(slot, index, {});
  const field = asRecord(slot.field.items.properties[key]);
  const action = inner(step, key, field);
  const parts = key === 'rotate' ? { nested: rowsWithin(action) } : partsOf(action);
  return row(action, {
    ...parts,
    tools: [setter(step, 'close', `Remove ${action.label}`, undefined)],
  });
}

/** @param {Slot} slot @returns {Parts} */
function transform(slot) {
  const keys = slot.form.depend(() =>
    asList(written(slot.pointer)).map((step) => Object.keys(asRecord(step))[0] ?? ''),
  );
  /** @param {Json} step */
  function add(step) {
    const steps = asList(written(slot.pointer));
    const longer = withStep(steps, step, middleOf('object', written(parentOf(slot.pointer))));
    if (longer.at(-1) === step) put(inner(slot, '-', {}), step);
    else put(slot, longer);
  }
  const adders = Object.entries(NEW_STEPS).map(([key, value]) =>
    button('', titleOf(key), () => add({ [key]: value }), {
      class: 'chip',
      'aria-label': `Add a ${key} step`,
      'data-key': `${slot.pointer} ${key}`,
    }),
  );
  return { control: adders, nested: keys.flatMap((key, i) => stepRows(slot, i, key)) };
}

/** @type {Record<string, (slot: Slot) => Parts>} */
const KINDS = {
  number: (slot) => ({ control: numberControl(slot) }),
  integer: (slot) => ({ control: numberControl(slot) }),
  boolean: (slot) => ({ control: plain.booleanControl(slot) }),
  choice: (slot) => ({ control: plain.choiceControl(slot) }),
  encoding: (slot) => ({ control: plain.encodingControl(slot) }),
  text: (slot) => ({ control: plain.textControl(slot) }),
  source: (slot) => ({ control: plain.sourceControl(slot) }),
  vector: (slot) => ({ control: vectorControl(slot) }),
  direction: (slot) => ({ control: vectorControl(slot) }),
  scale: (slot) => ({ control: vectorControl(slot) }),
  pair: (slot) => ({ control: vectorControl(slot, 'uv') }),
  color: (slot) => ({ control: colorControl(slot) }),
  colors: (slot) => ({ nested: entryRows({ ...slot, label: 'Colour' }, 'color', 2) }),
  record: optionalRecord,
  attenuation,
  paint,
  points,
  material,
  transform,
};

/** Kinds that mean nothing until the scene has them. */
const BULKY = ['source', 'points', 'uvs', 'faces', 'materials'];

/** @param {Slot} slot @returns {Parts} */
const partsOf = (slot) =>
  KINDS[slot.field['x-kind']]?.(slot) ?? { control: plain.listSummary(slot) };

/** @param {Slot} slot */
export function fieldRows(slot, isRequired = true) {
  const parts = partsOf(slot);
  const canReset = !isRequired && !BULKY.includes(slot.field['x-kind']);
  return row(slot, { ...parts, tools: [...(parts.tools ?? []), canReset && resetButton(slot)] });
}

/** Turns a record into another of its types. An image needs its file first.
 * @param {Slot} slot the record's @param {string} record */
function typeRows(slot, record) {
  const typeSlot = inner(slot, 'type', { description: `the kind of ${record}` });
  /** @param {string} type */
  function change(type) {
    const fresh = starter(record, type, written(slot.pointer));
    if (!variantOf(record, fresh).required.includes('src')) return put(slot, fresh);
    slot.form.refresh();
    plain.chooseSource((src) => put(slot, { ...fresh, src }));
  }
  const get = () => variantName(record, written(slot.pointer));
  return row(typeSlot, {
    control: plain.select(typeSlot, plain.titled(typesOf(record)), get, change),
  });
}

/** A row for each field that matters to the record as it now is.
 * @param {Form} form @param {string} record @param {string} pointer @param {string[]} omit
 * @returns {HTMLElement[]} */
export function recordRows(form, record, pointer, omit = []) {
  const slot = { form, pointer, field: {}, label: titleOf(record) };
  const variant = form.depend(() => variantName(record, written(pointer)));
  const { properties, required } = variantOf(record, written(pointer));
  return Object.entries(properties).flatMap(([key, field]) => {
    if (field.const) return typeRows(slot, record);
    const isAbsent = () => written(childOf(pointer, key)) === undefined;
    const isIdle = field['x-only']?.includes(variant) === false || field['x-kind'] === 'list';
    if (omit.includes(key) || isIdle || (BULKY.includes(field['x-kind']) && form.depend(isAbsent)))
      return [];
    return fieldRows(inner(slot, key, field), required.includes(key));
  });
}
