// Small pieces that several views share.
import { h, styled } from './dom.js';
import { icon } from './icons.js';

/** @import { Child, Props } from './dom.js' */
/** @typedef {{icon: string, label: string, run: () => void}} MenuItem */

const GAP = 6;

/** A button that shows only an icon.
 * @param {string} name @param {string} label @param {() => void} onclick @param {Props} props */
export const iconButton = (name, label, onclick, props = {}) =>
  h('button', { class: 'tool', title: label, 'aria-label': label, onclick, ...props }, icon(name));

/** @param {string} name of its icon @param {string} label @param {() => void} onclick
 * @param {Props} props */
export const button = (name, label, onclick, props = {}) =>
  h('button', { class: 'button', onclick, ...props }, name && icon(name), h('span', {}, label));

/** @param {Child[]} children */
export const remark = (...children) => h('p', { class: 'remark' }, children);

/** @param {string} color in CSS */
export const swatch = (color) => styled(h('span', { class: 'swatch' }), { background: color });

/** What a panel shows before it has anything to say.
 * @param {string} name of its icon @param {string} title @param {Child[]} children */
export const invitation = (name, title, ...children) =>
  h('div', { class: 'invitation' }, icon(name), h('h2', {}, title), children);

/** Moves the focus among `buttons` with the arrow keys, Home and End.
 * @param {KeyboardEvent} event @param {HTMLElement[]} buttons */
export function rove(event, buttons) {
  const here = buttons.indexOf(/** @type {HTMLElement} */ (event.target));
  const to = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: -1 }[event.key];
  if (to === undefined) return undefined;
  event.preventDefault();
  const next = buttons.at(to % buttons.length);
  next?.focus();
  return next;
}

/** Opens a menu under the focused or clicked button.
 * @param {Event} event @param {MenuItem[]} items */
export function openMenu(event, items) {
  const opener = /** @type {HTMLElement} */ (event.currentTarget);
  const menu = h('div', { class: 'menu', popover: 'auto', role: 'menu' });
  const buttons = items.map((item) => {
    const choose = () => {
      menu.hidePopover();
      item.run();
    };
    return button(item.icon, item.label, choose, { class: 'item', role: 'menuitem' });
  });
  menu.append(...buttons);
  menu.addEventListener('keydown', (key) => rove(key, buttons));
  menu.addEventListener('toggle', () => menu.matches(':popover-open') || menu.remove());
  document.body.append(menu);
  menu.showPopover();
  const { left, bottom } = opener.getBoundingClientRect();
  styled(menu, {
    left: `${Math.min(left, innerWidth - menu.offsetWidth - GAP)}px`,
    top: `${Math.max(GAP, Math.min(bottom + GAP, innerHeight - menu.offsetHeight - GAP))}px`,
  });
  buttons[0].focus();
}

/** @param {string} title @param {Child[]} children */
export function openDialog(title, ...children) {
  const dialog = h('dialog', { 'aria-label': title, onclose: () => dialog.remove() });
  const close = iconButton('close', 'Close', () => dialog.close());
  dialog.append(
    h('header', { role: 'none' }, h('h2', {}, title), close),
    h('div', { class: 'body' }, children),
  );
  dialog.addEventListener('click', (event) => event.target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
