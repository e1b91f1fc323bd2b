// The list of the scene's parts, where they are selected, added, copied and deleted.
import { isWithin, valueAt } from '../json/pointer.js';
import { addMaterial, duplicate, remove } from '../model/actions.js';
import { addLight, addObject } from '../model/adding.js';
import { encodingOf, hexOf } from '../model/color.js';
import {
  SETTINGS,
  entriesOf,
  labelOf,
  lineageOf,
  materialOf,
  recordAt,
  titleOf,
} from '../model/parts.js';
import { typesOf } from '../model/schema.js';
import { state, update, watch } from '../model/store.js';
import { byId, fill, focusKey, h, styled } from '../ui/dom.js';
import { icon, iconOfPart } from '../ui/icons.js';
import { iconButton, openMenu, rove, swatch } from '../ui/widgets.js';

/** A part's row, or with `more` the count of rows left out. Only a group has `isOpen`.
 * @typedef {{part: string, depth: number, label: string, icon: string, color: string,
 *   isOpen?: boolean, more?: number}} Row */

const MOST_DEPTH = 6; // of indentation
const MOST_ROWS = 100; // in one list

/** The groups whose objects are listed. @type {Set<string>} */
const unfolded = new Set();
let redraw = () => {};

/** Folding a group takes the selection out of it. @param {string} part @param {boolean} isOpen */
function fold(part, isOpen) {
  if (!isOpen && isWithin(state.selection, part)) update({ selection: part });
  unfolded[isOpen ? 'add' : 'delete'](part);
  redraw();
}

/** @param {string} part */
const isGroup = (part) => Array.isArray(valueAt(state.scene, `${part}/children`));

/** As in any tree: right unfolds, and left folds or goes up. @param {KeyboardEvent} event */
function foldByKey({ key }) {
  const [part, group] = lineageOf(state.selection);
  if (key === 'ArrowRight' && isGroup(part)) fold(part, true);
  if (key !== 'ArrowLeft') return;
  if (isGroup(part) && unfolded.has(part)) fold(part, false);
  else if (group) update({ selection: group });
}

/** @param {string} record @param {(type: string) => void} add */
const typeMenu = (record, add) => (/** @type {Event} */ event) =>
  openMenu(
    event,
    typesOf(record).map((type) => ({
      icon: iconOfPart(record, type),
      label: titleOf(type),
      run: () => add(type),
    })),
  );

const SECTIONS = [
  { list: '/lights', title: 'Lights', adding: 'Add a light', add: typeMenu('light', addLight) },
  {
    list: '/objects',
    title: 'Objects',
    adding: 'Add an object',
    add: typeMenu('object', addObject),
  },
  { list: '/materials', title: 'Materials', adding: 'Add a material', add: () => addMaterial() },
];

/** '' for a part that has none. @param {string} part */
function colorOf(part) {
  const source = recordAt(part) === 'object' ? materialOf(state.scene, part) : part;
  const color = valueAt(state.scene, `${source}/color`) ?? 1;
  return source && !(part in SETTINGS) ? hexOf(color, encodingOf(state.scene)) : '';
}

/** @param {string} part @param {number} depth @returns {Row} */
const rowOf = (part, depth) => ({
  part,
  depth,
  label: labelOf(state.scene, part),
  icon: iconOfPart(recordAt(part), valueAt(state.scene, `${part}/type`)),
  color: colorOf(part),
  ...(isGroup(part) && { isOpen: unfolded.has(part) }),
});

/** @param {string} list @returns {Row[]} */
function rowsOf(list, depth = 0) {
  const parts = entriesOf(state.scene, list);
  const shown = parts.filter((part, i) => i < MOST_ROWS || isWithin(state.selection, part));
  const rows = shown.flatMap((part) => [
    rowOf(part, depth),
    ...(unfolded.has(part) ? rowsOf(`${part}/children`, depth + 1) : []),
  ]);
  const more = parts.length - shown.length;
  return more > 0 ? [...rows, { ...rows[0], more }] : rows;
}

/** @param {string} name of its icon @param {string} label @param {(part: string) => void} act */
const selectionTool = (name, label, act) =>
  iconButton(name, label, () => act(state.selection), { 'data-key': name });

/** Only the selected row is a stop for the Tab key; the arrows reach the others.
 * @param {Row} row */
function rowElement({ part, depth, label, color, more, isOpen, ...row }) {
  if (more) return h('li', { class: 'more' }, `and ${more} more, in the JSON`);
  const isSelected = part === state.selection;
  const props = {
    class: 'part',
    'data-key': part,
    'aria-current': isSelected,
    'aria-expanded': isOpen,
    tabindex: isSelected ? 0 : -1,
  };
  const onclick = () => isSelected || update({ selection: part });
  const item = h(
    'li',
    { class: isSelected && 'selected' },
    h('button', { ...props, onclick }, icon(row.icon), h('span', { class: 'label' }, label)),
    isOpen !== undefined &&
      iconButton('unfold', `Objects of ${label}`, () => fold(part, !isOpen), {
        class: 'tool twisty',
        'aria-expanded': isOpen,
        tabindex: -1,
      }),
    isSelected && !(part in SETTINGS)
      ? [
          selectionTool('copy', `Duplicate ${label}`, duplicate),
          selectionTool('delete', `Delete ${label}`, remove),
        ]
      : color && swatch(color),
  );
  return styled(item, { '--depth': Math.min(depth, MOST_DEPTH) });
}

/** @param {typeof SECTIONS[number]} section @param {Row[]} rows */
const sectionElement = ({ title, adding, add }, rows) => [
  h(
    'h2',
    { class: 'section' },
    title,
    h(
      'button',
      { class: 'tool', title: adding, 'aria-label': adding, 'data-key': adding, onclick: add },
      icon('add'),
    ),
  ),
  h('ul', { 'aria-label': title }, rows.map(rowElement)),
];

export function mountOutline() {
  const panel = byId('outline');
  const settings = () => Object.keys(SETTINGS).map((part) => rowOf(part, 0));
  let drawn = '';
  let isPressed = false;
  function draw() {
    if (isPressed) return;
    const lists = SECTIONS.map(({ list }) => rowsOf(list));
    const wanted = JSON.stringify([lists, state.selection]);
    if (wanted === drawn) return;
    drawn = wanted;
    const wasOnPart = document.activeElement?.matches('#outline .part');
    const top = h(
      'ul',
      { class: 'settings', 'aria-label': 'Settings' },
      settings().map(rowElement),
    );
    fill(panel, top, ...SECTIONS.map((section, i) => sectionElement(section, lists[i])));
    if (wasOnPart) focusKey(panel, state.selection);
  }
  redraw = draw;
  watch(['original'], () => unfolded.clear());
  watch(['selection'], () => lineageOf(state.selection).forEach((part) => unfolded.add(part)));
  watch(['scene', 'selection'], draw);
  // A press here commits what was typed in the inspector; new rows would then lose its click.
  panel.addEventListener('mousedown', (event) => (isPressed = event.button === 0));
  addEventListener('mouseup', () => {
    if (isPressed) setTimeout(draw);
    isPressed = false;
  });
  watch(['selection'], () =>
    panel.querySelector('.selected')?.scrollIntoView({ block: 'nearest' }),
  );
  panel.addEventListener('keydown', (event) => {
    if (!(event.target instanceof Element) || !event.target.matches('.part')) return;
    const parts = /** @type {HTMLElement[]} */ ([...panel.querySelectorAll('.part')]);
    rove(event, parts)?.click();
    foldByKey(event);
  });
}
