// The dialog that lists the scenes that this browser keeps.
import { JsonError, parse } from '../json/parse.js';
import { discard, keepCopy, otherWork, presentText, resume } from '../model/autosave.js';
import { sceneName } from '../model/parts.js';
import { state, tell } from '../model/store.js';
import { fill, h } from '../ui/dom.js';
import { button, iconButton, openDialog } from '../ui/widgets.js';

/** @import { Kept } from '../model/autosave.js' */

const MENTION_MS = 24 * 60 * 60 * 1000;

/** @param {Kept} work */
function nameOf(work) {
  try {
    return sceneName(parse(presentText(work)).value);
  } catch (error) {
    if (error instanceof JsonError) return 'A scene with a syntax error';
    throw error;
  }
}

/** @param {Kept} work */
const timeOf = ({ time }) =>
  time ? new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' }) : '';

/** @param {Kept} work @param {HTMLElement} list */
function row(work, list) {
  const name = nameOf(work);
  const open = () => {
    list.closest('dialog')?.close();
    resume(work);
  };
  const remove = () => {
    if (!confirm(`Delete “${name}” from this browser? This cannot be undone.`)) return;
    discard(work);
    showRows(list);
  };
  return h(
    'li',
    {},
    h('div', {}, h('span', { class: 'label' }, name), h('small', {}, timeOf(work))),
    button('', 'Open', open, { 'aria-label': `Open ${name}` }),
    iconButton('delete', `Delete ${name}`, remove),
  );
}

/** @param {HTMLElement} list */
function showRows(list) {
  const rows = otherWork().map((work) => row(work, list));
  fill(list, rows.length > 0 ? rows : h('li', {}, 'There are no other scenes.'));
}

/** A new tab shows only the newest scene, so it says where the others are. */
export function mentionRecentWork() {
  const isRecent = otherWork().some(({ time = 0 }) => Date.now() - time < MENTION_MS);
  if (isRecent && !state.notice) tell('Your other scenes are under My scenes.');
}

export function showRecentWork() {
  const list = h('ul', { class: 'recent' });
  showRows(list);
  const advice =
    'This browser keeps the scene of each tab, and each scene that you changed before you opened another.';
  const keep = button('copy', 'Keep a copy of this scene', () => {
    keepCopy();
    showRows(list);
  });
  openDialog('My scenes', h('p', {}, advice), list, h('footer', {}, keep));
}
