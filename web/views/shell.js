// The page around the views: its tabs and title, and what it does with a press or a dropped file.
import { hold } from '../model/document.js';
import { sceneName, titleOf } from '../model/parts.js';
import { state, update, watch } from '../model/store.js';
import { takeFiles } from '../net/files.js';
import { byId } from '../ui/dom.js';
import { button } from '../ui/widgets.js';

/** @import { View } from '../model/store.js' */

/** @type {{view: View, icon: string, hint: string}[]} */
const VIEWS = [
  {
    view: 'scene',
    icon: 'box',
    hint: 'Drag to look around · Shift-drag to pan · scroll to zoom · click to select',
  },
  { view: 'terms', icon: 'terms', hint: '' },
  {
    view: 'explain',
    icon: 'explain',
    hint: 'Click a pixel · a ring is a vector that points at you',
  },
  { view: 'check', icon: 'check', hint: '' },
  {
    view: 'compare',
    icon: 'compare',
    hint: 'Drag the line to wipe · drag the picture to look around',
  },
];

/** A narrow screen shows one of these at a time. */
const PANELS = {
  lesson: 'Lesson',
  inspector: 'Details',
  outline: 'Outline',
  code: 'JSON',
  gallery: 'Examples',
};

function mountPanelTabs() {
  const tabs = Object.entries(PANELS).map(([panel, label]) =>
    button(panel, label, () => show(panel), { class: 'tab', value: panel }),
  );
  /** @param {string} panel */
  function show(panel) {
    document.body.dataset.panel = panel;
    for (const tab of tabs) tab.setAttribute('aria-pressed', String(tab.value === panel));
  }
  byId('panels').append(...tabs);
  watch(['view'], () => show('inspector'));
  watch(['lesson'], () => show(state.lesson ? 'lesson' : 'inspector'));
}

function mountViewTabs() {
  for (const { view, icon, hint } of VIEWS) {
    const tab = byId('views').appendChild(
      button(icon, titleOf(view), () => update({ view }), { class: 'tab' }),
    );
    watch(['view'], () => {
      tab.setAttribute('aria-pressed', String(state.view === view));
      if (state.view !== view) return;
      document.body.dataset.view = view;
      byId('hint').textContent = hint;
    });
  }
}

function acceptDrops() {
  /** @param {boolean} isOver */
  const show = (isOver) => document.body.classList.toggle('dropping', isOver);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    show(true);
  });
  addEventListener('dragleave', (event) => event.relatedTarget || show(false));
  addEventListener('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) event.preventDefault();
    show(false);
    takeFiles(files);
  });
}

/** From the first finger down to the last one up, whatever is dragged makes one step of undo. */
function watchPresses() {
  const pressed = new Set();
  addEventListener(
    'pointerdown',
    (event) => {
      if (event.isPrimary) pressed.clear();
      if (pressed.add(event.pointerId).size === 1) hold(true);
    },
    { capture: true },
  );
  for (const type of /** @type {const} */ (['pointerup', 'pointercancel'])) {
    addEventListener(
      type,
      (event) => pressed.delete(event.pointerId) && pressed.size === 0 && hold(false),
    );
  }
}

export function mountShell() {
  mountViewTabs();
  mountPanelTabs();
  acceptDrops();
  watchPresses();
  watch(['scene'], () => {
    const name = sceneName(state.scene);
    if (byId('scene-name').textContent === name) return;
    byId('scene-name').textContent = name;
    document.title = `${name} · Candela`;
  });
}
