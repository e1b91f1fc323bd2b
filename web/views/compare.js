// Two versions of the scene in one picture, with a wipe between them.
import { state, update, watch } from '../model/store.js';
import { clamp } from '../model/vector.js';
import { versionNamed, versions } from '../model/versions.js';
import { byId, h, paint, styled } from '../ui/dom.js';
import { ARROWS, drag } from '../ui/drag.js';
import { icon } from '../ui/icons.js';
import { iconButton } from '../ui/widgets.js';

const SIDES = ['Left', 'Right'];
const KEY_PERCENT = 2;

/** @param {HTMLElement} wipe */
function wipeGrip(wipe) {
  const props = { role: 'slider', tabindex: 0, 'aria-label': 'Wipe between the two versions' };
  const grip = h('span', { class: 'wipe-grip', ...props }, icon('wipe'));
  let percent = 50;
  /** @param {number} to */
  function move(to) {
    percent = clamp(to, 0, 100);
    grip.setAttribute('aria-valuenow', String(Math.round(percent)));
    styled(wipe, { '--wipe': `${percent}%` });
  }
  grip.addEventListener('pointerdown', (press) => {
    press.preventDefault();
    const start = percent;
    drag(press, ([dx]) => move(start + (100 * dx) / state.shown.width));
  });
  grip.addEventListener('keydown', (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const [right, down] = ARROWS[event.key];
    move(percent + KEY_PERCENT * (right - down));
  });
  move(percent);
  return grip;
}

/** The right-hand version lies over the viewport's picture, which is the left-hand one. */
export function mountWipe() {
  const wipe = byId('versus');
  const canvas = h('canvas', { id: 'other' });
  const names = SIDES.map((side) => h('span', { class: `corner ${side.toLowerCase()}` }));
  wipe.append(canvas, ...names, wipeGrip(wipe));
  watch(['frame'], () => {
    const { frame } = state;
    wipe.hidden = !frame?.other;
    if (!frame?.other) return;
    paint(canvas, frame.other);
    frame.sides.forEach(({ name }, i) => (names[i].textContent = versionNamed(name)?.label ?? ''));
  });
}

/** @param {string} side @param {number} index */
function versionMenu(side, index) {
  const all = versions();
  const groups = [...new Set(all.map(({ group }) => group))].map((title) =>
    h(
      'optgroup',
      { label: title },
      all
        .filter(({ group }) => group === title)
        .map(({ name, label }) => h('option', { value: name }, label)),
    ),
  );
  const menu = h('select', { 'aria-label': `${side} version` }, groups);
  menu.addEventListener('change', () => update({ versus: state.versus.with(index, menu.value) }));
  watch(['versus'], () => (menu.value = state.versus[index]));
  return menu;
}

export function mountCompare() {
  mountWipe();
  const [left, right] = SIDES.map(versionMenu);
  const swap = () => update({ versus: state.versus.toReversed() });
  byId('versions').append(left, iconButton('wipe', 'Swap the sides', swap), right);
}
