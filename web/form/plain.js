// Controls for switches, choices, text and files.
import { asList } from '../json/pointer.js';
import { edit } from '../model/document.js';
import { nameOfChoice } from '../model/parts.js';
import { uploadAsset } from '../net/files.js';
import { chooseFiles, h } from '../ui/dom.js';
import { button } from '../ui/widgets.js';
import { inputProps, valueOf } from './form.js';

/** @import { Slot } from './form.js' */

/** @param {string[]} choices @returns {[string, string][]} */
export const titled = (choices) => choices.map((choice) => [choice, nameOfChoice(choice)]);

/** @param {Slot} slot @param {() => boolean} get @param {(isOn: boolean) => void} set */
export function toggle(slot, get, set) {
  const input = h('input', { type: 'checkbox', role: 'switch', ...inputProps(slot) });
  slot.form.sync(() => (input.checked = get()));
  input.addEventListener('change', () => set(input.checked));
  return input;
}

/** @param {Slot} slot @param {[string, string][]} options values and their labels
 * @param {() => unknown} get @param {(value: string) => void} set */
export function select(slot, options, get, set) {
  const items = options.map(([value, label]) => h('option', { value }, label));
  const input = h('select', inputProps(slot), items);
  slot.form.sync(() => (input.value = String(get())));
  input.addEventListener('change', () => set(input.value));
  return input;
}

/** @param {Slot} slot */
export const booleanControl = (slot) =>
  toggle(
    slot,
    () => valueOf(slot) === true,
    (isOn) => edit({ [slot.pointer]: isOn }),
  );

/** @param {Slot} slot */
export const choiceControl = (slot) =>
  select(
    slot,
    titled(slot.field.enum),
    () => valueOf(slot),
    (name) => edit({ [slot.pointer]: name }),
  );

/** A name, or a gamma: the usual one, and whichever is written. @param {Slot} slot */
export function encodingControl(slot) {
  const gammas = slot.form.depend(() => [...new Set([2.2, valueOf(slot)].filter(Number.isFinite))]);
  const options = titled(slot.field.anyOf[0].enum);
  for (const gamma of gammas) options.push([String(gamma), `Gamma ${gamma}`]);
  return select(
    slot,
    options,
    () => valueOf(slot),
    (name) => edit({ [slot.pointer]: Number(name) || name }),
  );
}

/** @param {Slot} slot */
export function textControl(slot) {
  const input = h('input', { type: 'text', ...inputProps(slot) });
  slot.form.sync(() => (input.value = String(valueOf(slot) ?? '')));
  input.addEventListener('input', () => edit({ [slot.pointer]: input.value || undefined }));
  return input;
}

/** Asks for a mesh or an image, uploads it, and gives `use` its `src`.
 * @param {(src: string) => void} use */
export async function chooseSource(use) {
  const [file] = await chooseFiles();
  const asset = file && (await uploadAsset(file));
  if (asset) use(asset.src);
}

/** @param {Slot} slot */
export const sourceControl = (slot) =>
  button(
    'upload',
    'Replace the file…',
    () => chooseSource((src) => edit({ [slot.pointer]: src })),
    {
      'data-key': slot.pointer,
    },
  );

/** Long lists are edited as text. @param {Slot} slot */
export function listSummary(slot) {
  const summary = h('span', { class: 'summary' });
  slot.form.sync(() => {
    const value = valueOf(slot);
    summary.textContent = `${asList(value).length || Object.keys(value ?? {}).length} in the JSON`;
  });
  return summary;
}
