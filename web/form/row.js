// One field's row: its symbol, name and control, and what it means.
import { isWithin } from '../json/pointer.js';
import { edit } from '../model/document.js';
import { state } from '../model/store.js';
import { TERM_OF_SYMBOL } from '../model/terms.js';
import { formula } from '../ui/board.js';
import { h } from '../ui/dom.js';
import { iconButton } from '../ui/widgets.js';
import { meaningId, written } from './form.js';

/** @import { Child } from '../ui/dom.js' */
/** @import { Slot } from './form.js' */
/** A field's control, buttons for the line of its meaning, and rows that belong under it.
 * @typedef {{control?: Child | Child[], tools?: Child[], nested?: Child[]}} Parts */

/** "ka" is k with a lowered a. @param {string} symbol */
const symbolBadge = (symbol) => formula(symbol.replace(/^([A-Za-z])([a-z])$/, '$1_$2'));

/** A small button for a row. Each use of it is one step of undo.
 * @param {Slot} slot @param {string} icon @param {string} label @param {unknown} value */
export const setter = ({ pointer }, icon, label, value) =>
  iconButton(icon, label, () => edit({ [pointer]: value }, state.selection), {
    'data-key': `${pointer} ${icon}`,
  });

/** @param {Slot} slot */
export function resetButton(slot) {
  const reset = setter(slot, 'reset', `Reset ${slot.label}`, undefined);
  slot.form.sync(() => (reset.hidden = written(slot.pointer) === undefined));
  return reset;
}

/** The server's remark on a field takes the place of its meaning.
 * @param {Slot} slot
 * @param {HTMLElement} element @param {HTMLElement} meaning @param {boolean} isLeaf */
function showRemark({ pointer, field }, element, meaning, isLeaf) {
  const remark = [state.error, ...state.warnings].find(
    (each) => each && (isLeaf ? isWithin(each.pointer, pointer) : each.pointer === pointer),
  );
  const text = remark?.message ?? field.description ?? '';
  if (meaning.textContent !== text) meaning.textContent = text;
  element.dataset.remark = !remark ? '' : remark === state.error ? 'error' : 'warning';
}

/** @param {Slot} slot @param {Parts} parts */
export function row(slot, { control, tools = [], nested = [] }) {
  const symbol = slot.field['x-symbol'];
  const meaning = h('span', { class: 'meaning', id: meaningId(slot) });
  const element = h(
    'div',
    { class: 'field', 'data-pointer': slot.pointer, 'data-term': TERM_OF_SYMBOL[symbol] },
    h('span', { class: 'name' }, slot.label, symbol && symbolBadge(symbol)),
    h('span', { class: 'control' }, control),
    h('span', { class: 'footnote' }, meaning, tools),
  );
  slot.form.sync(() => showRemark(slot, element, meaning, nested.length === 0));
  const group = {
    class: `nested ${slot.field['x-kind']}`,
    role: 'group',
    'aria-label': `${slot.label} settings`,
  };
  return nested.length > 0 ? [element, h('div', group, nested)] : [element];
}
