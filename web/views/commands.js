// The toolbar, and the keys that do the same things.
import { format } from '../json/format.js';
import { duplicate, remove } from '../model/actions.js';
import { open, redo, undo } from '../model/document.js';
import { stopLooking } from '../model/look.js';
import { NEW_SCENE } from '../model/starters.js';
import { state, update, watch } from '../model/store.js';
import { takeFiles } from '../net/files.js';
import { byId, chooseFiles, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { button, iconButton, openDialog, openMenu } from '../ui/widgets.js';
import { copyAsCurl, downloadPicture, saveScene, shareLink } from './exports.js';
import { showFigureDialog } from './figure.js';
import { showLessons } from './lesson.js';
import { togglePresenting } from './present.js';
import { showRecentWork } from './recent.js';
import { switchTheme } from './theme.js';
import { TOOL_KEYS } from './tools.js';

/** @import { Tool } from '../model/store.js' */
/** @import { MenuItem } from '../ui/widgets.js' */

const HELP = [
  ['Drag, or arrow keys', 'Orbit'],
  ['Shift and drag, right drag, two fingers', 'Pan'],
  ['Wheel, pinch, + and −', 'Zoom'],
  ['Esc', 'Go back to the scene’s camera'],
  ['Click', 'Select an object, or explain a pixel'],
  ['Arrow keys, Page Up and Down on a handle', 'Move a light or an object'],
  ['M, R, S', 'Handles that move, rotate or scale an object'],
  ['Ctrl Space, in the JSON', 'List the keys or values that fit'],
  ['1 to 5', 'Scene, Terms, Explain, Check, Compare'],
  ['F', 'Present on the whole screen'],
  ['Ctrl Z, Ctrl Shift Z', 'Undo, redo'],
  ['Ctrl D, Delete', 'Duplicate, delete'],
  ['Ctrl O, Ctrl S', 'Open, save'],
  ['Drop files', 'A scene with its textures, a mesh or an image'],
];

const PAGES = { Tutorial: 'docs/tutorial', Manual: 'docs/', 'Try the API': 'docs/try' };

const openFile = async () => takeFiles(await chooseFiles('', true));

const newScene = () => open(`${format(NEW_SCENE)}\n`);

function showHelp() {
  const rows = HELP.flatMap(([keys, action]) => [h('dt', {}, keys), h('dd', {}, action)]);
  const links = Object.entries(PAGES).map(([label, href]) =>
    h('a', { class: 'button', href, target: '_blank' }, label),
  );
  const lessons = button('lesson', 'Lessons', () => {
    dialog.close();
    showLessons();
  });
  const dialog = openDialog(
    'Help',
    h('p', { class: 'links' }, lessons, links),
    h('dl', { class: 'help' }, rows),
  );
}

/** @satisfies {Record<string, MenuItem>} */
const COMMANDS = {
  create: { icon: 'add', label: 'New', run: newScene },
  load: { icon: 'open', label: 'Open', run: openFile },
  recent: { icon: 'recent', label: 'My scenes', run: showRecentWork },
  save: { icon: 'code', label: 'Save the scene', run: saveScene },
  picture: { icon: 'image', label: 'Download the PNG', run: downloadPicture },
  curl: { icon: 'terminal', label: 'Copy as curl', run: copyAsCurl },
  figure: { icon: 'below', label: 'Make a figure…', run: showFigureDialog },
  share: { icon: 'link', label: 'Share', run: shareLink },
  present: { icon: 'present', label: 'Present', run: togglePresenting },
  theme: { icon: 'theme', label: 'Light or dark', run: switchTheme },
  help: { icon: 'help', label: 'Help', run: showHelp },
};

/** "^" is Ctrl or ⌘. @type {Record<string, () => void>} */
const KEYS_ANYWHERE = { '^s': saveScene, '^o': openFile };

/** @type {Record<string, () => void>} */
const UNDO_KEYS = { '^z': undo, '^Z': redo, '^y': redo };

/** Keys that belong to a control while it has the focus. @type {Record<string, () => void>} */
const KEYS = {
  '^d': () => duplicate(state.selection),
  Delete: () => remove(state.selection),
  Backspace: () => remove(state.selection),
  1: () => update({ view: 'scene' }),
  2: () => update({ view: 'terms' }),
  3: () => update({ view: 'explain' }),
  4: () => update({ view: 'check' }),
  5: () => update({ view: 'compare' }),
  ...Object.fromEntries(
    Object.entries(TOOL_KEYS).map(([tool, key]) => [
      key,
      () => update({ tool: /** @type {Tool} */ (tool) }),
    ]),
  ),
  f: togglePresenting,
  Escape: stopLooking,
  '?': showHelp,
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const isCovered = document.querySelector('dialog[open], :popover-open');
  if (event.defaultPrevented || event.altKey || isCovered) return;
  const letter = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const key = event.ctrlKey || event.metaKey ? `^${letter}` : event.key;
  const target = /** @type {HTMLElement} */ (event.target);
  const hasOwnUndo =
    target.isContentEditable || target.matches('textarea, [type=text], [type=password]');
  const isInControl = hasOwnUndo || target.matches('input, select');
  const run = KEYS_ANYWHERE[key] || (!hasOwnUndo && UNDO_KEYS[key]) || (!isInControl && KEYS[key]);
  if (!run) return;
  event.preventDefault();
  run();
}

/** @param {MenuItem[]} items @param {import('../ui/dom.js').Props} props
 * @param {import('../ui/dom.js').Child[]} children */
const menuButton = (items, props, ...children) =>
  h(
    'button',
    {
      ...props,
      'aria-haspopup': 'menu',
      onclick: (/** @type {Event} */ event) => openMenu(event, items),
    },
    children,
  );

export function mountCommands() {
  const { create, load, recent, save, picture, curl, figure, share, present, theme, help } =
    COMMANDS;
  const [back, forward] = [iconButton('undo', 'Undo', undo), iconButton('redo', 'Redo', redo)];
  const roomy = h(
    'span',
    { class: 'roomy' },
    [create, load].map((item) =>
      button(item.icon, item.label, item.run, { class: 'button quiet', title: item.label }),
    ),
    iconButton(recent.icon, recent.label, recent.run),
    menuButton(
      [save, picture, curl, figure],
      { class: 'button quiet', title: 'Export' },
      icon('download'),
      h('span', {}, 'Export'),
    ),
    button(share.icon, share.label, share.run),
    [present, theme, help].map((item) => iconButton(item.icon, item.label, item.run)),
  );
  const all = menuButton(
    Object.values(COMMANDS),
    { class: 'tool cramped', 'aria-label': 'More' },
    icon('more'),
  );
  byId('commands').append(back, forward, roomy, all);
  watch(['canUndo', 'canRedo'], () => {
    back.setAttribute('aria-disabled', String(!state.canUndo));
    forward.setAttribute('aria-disabled', String(!state.canRedo));
  });
  addEventListener('keydown', onKey);
}
