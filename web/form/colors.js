// The control for a colour: a picker, beside a slider while it is grey and three boxes when not.
import { encodingOf, hexOf, isGrey, rgbOf } from '../model/color.js';
import { edit } from '../model/document.js';
import { state } from '../model/store.js';
import { h } from '../ui/dom.js';
import { inputProps, valueOf } from './form.js';
import { componentBoxes, slider } from './numbers.js';

/** @import { Slot } from './form.js' */

/** To three digits, which is finer than the bytes that it came from. @param {string} hex */
const decoded = (hex) => rgbOf(hex, encodingOf(state.scene)).map((x) => Number(x.toPrecision(3)));

/** A colour that was written in hex stays so. @param {Slot} slot */
function picker(slot) {
  const input = h('input', { type: 'color', ...inputProps(slot, 'picker') });
  slot.form.sync(() => (input.value = hexOf(valueOf(slot), encodingOf(state.scene))));
  input.addEventListener('input', () => {
    const rgb = decoded(input.value);
    const numbers = isGrey(rgb) ? rgb[0] : rgb;
    edit({ [slot.pointer]: typeof valueOf(slot) === 'string' ? input.value : numbers });
  });
  return input;
}

/** @param {Slot} slot */
export function colorControl(slot) {
  const rgb = () => {
    const value = valueOf(slot);
    return typeof value === 'string' ? decoded(value) : rgbOf(value, 'linear');
  };
  /** @param {number | number[]} value */
  const set = (value) => edit({ [slot.pointer]: value });
  const range = slot.field['x-range'] ?? [0, 1];
  const grey = h('span', { class: 'cluster' }, slider(slot, { get: () => rgb()[0], set }, range));
  const channels = h(
    'span',
    { class: 'cluster' },
    componentBoxes(slot, 'rgb', { get: rgb, set, least: 0 }),
  );
  // Both are built, since building the form again would close an open picker.
  slot.form.sync(() => {
    channels.hidden = typeof valueOf(slot) === 'number';
    grey.hidden = !channels.hidden;
  });
  return [grey, channels, picker(slot)];
}
