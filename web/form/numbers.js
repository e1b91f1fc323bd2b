// Controls for numbers and vectors.
import { asList } from '../json/pointer.js';
import { edit } from '../model/document.js';
import { round } from '../model/vector.js';
import { h, styled } from '../ui/dom.js';
import { drag } from '../ui/drag.js';
import { inputProps, valueOf } from './form.js';

/** @import { Slot } from './form.js' */
/** @typedef {{get: () => unknown, set: (value: number) => void}} Binding */

const SLIDER_STEPS = 100;
const SCRUB_PER_PIXEL = 0.02;

/** Six digits, but never coarser than thousandths: the arrow keys go on from what is shown.
 * @param {unknown} value */
function spelled(value) {
  if (typeof value !== 'number') return '';
  return String(Number(Math.abs(value) < 1000 ? value.toPrecision(6) : value.toFixed(3)));
}

/** A power of ten that cuts the range into at least SLIDER_STEPS. @param {Slot} slot
 * @param {number[]} range */
function stepOf({ field }, [least, most]) {
  if (field.enum) return most - least;
  if (field['x-kind'] === 'integer') return 1;
  return 10 ** Math.floor(Math.log10((most - least) / SLIDER_STEPS));
}

/** What is typed counts on Enter or on leaving; the arrow keys count at once.
 * @param {Slot} slot @param {Binding} binding @param {string} role */
function numberBox(slot, { get, set }, role = '', step = 0.1) {
  const box = h('input', {
    type: 'number',
    step: 'any',
    placeholder: 'none',
    ...inputProps(slot, role),
  });
  let shown = '';
  const show = () => (box.value = shown = spelled(get()));
  slot.form.sync(() => shown === spelled(get()) || show());
  box.addEventListener('change', () => {
    if (Number.isFinite(box.valueAsNumber)) set(box.valueAsNumber);
    show();
  });
  box.addEventListener('keydown', (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    set(round((box.valueAsNumber || 0) + direction * step, step / 1000));
  });
  return box;
}

/** A slider over the usual range, which grows to hold a larger value, and a box for any value.
 * @param {Slot} slot @param {Binding} binding @param {number[]} range */
export function slider(slot, binding, range) {
  let max = range[1];
  const step = stepOf(slot, range);
  const min = round(Math.ceil(range[0] / step - 1e-9) * step, step);
  const input = h('input', { type: 'range', min, max, step, ...inputProps(slot) });
  input.addEventListener('input', () => binding.set(round(input.valueAsNumber, step)));
  slot.form.sync(() => {
    const value = Math.max(min, Number(binding.get()) || 0);
    if (value > max) input.max = String((max = Math.ceil(2 * value)));
    input.value = String(value);
    styled(input, { '--share': (value - min) / (max - min) });
  });
  return [input, numberBox(slot, binding, 'value', step)];
}

/** @param {Slot} slot */
export function numberControl(slot) {
  const range = slot.field['x-range'];
  /** @type {Binding} */
  const binding = { get: () => valueOf(slot), set: (value) => edit({ [slot.pointer]: value }) };
  return range ? slider(slot, binding, range) : numberBox(slot, binding, '', 1);
}

/** A box for each component, whose letter can be dragged sideways.
 * @param {Slot} slot @param {string} letters
 * @param {{get: () => number[], set: (values: number[]) => void, least?: number}} binding */
export function componentBoxes(slot, letters, { get, set, least = -Infinity }) {
  return [...letters].map((letter, i) => {
    /** @param {number} value */
    const setOne = (value) =>
      set([...letters].map((_, j) => (i === j ? Math.max(least, value) : (get()[j] ?? 0))));
    /** @param {PointerEvent} press */
    const scrub = (press) => {
      const start = Number(get()[i]) || 0;
      drag(press, ([dx]) => setOne(round(start + dx * SCRUB_PER_PIXEL, SCRUB_PER_PIXEL)));
    };
    const grip = h(
      'span',
      { 'aria-hidden': true, 'data-axis': letter, onpointerdown: scrub },
      letter,
    );
    const box = numberBox(slot, { get: () => get()[i], set: setOne }, letter);
    return h('span', { class: 'component' }, grip, box);
  });
}

/** A single number stands for all components, as in `"scale": 2`. @param {Slot} slot */
export function vectorControl(slot, letters = 'xyz') {
  const get = () => {
    const value = valueOf(slot);
    return typeof value === 'number' ? [value, value, value] : asList(value);
  };
  return componentBoxes(slot, letters, { get, set: (values) => edit({ [slot.pointer]: values }) });
}
