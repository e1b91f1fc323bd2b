// The scene's text in CodeMirror, with the errors and warnings marked on their lines.
import { difference } from '../json/difference.js';
import { pointerAt, trail } from '../json/parse.js';
import { open, redo, undo, write } from '../model/document.js';
import { partAround } from '../model/parts.js';
import { recall, remember } from '../model/preferences.js';
import { state, update, watch } from '../model/store.js';
import { byId, fill, h, sentence, styled, throttled } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { iconButton } from '../ui/widgets.js';
import { offerHints } from './hints.js';

/** @typedef {{severity: 'error' | 'warning', message: string, start: number,
 *   end: number}} Problem */

const { CodeMirror } = window;

const OURS = 'store'; // the origin of changes that did not come from typing
const MOST_PROBLEMS = 20;
const LAG_MS = 150;
const WRAP_BELOW = 640; // pixels

/** Where a pointer leads, or else the key of the nearest thing around it.
 * @param {string} pointer */
function spanOf(pointer) {
  const member = state.tree && trail(state.tree, pointer).at(-1);
  return { start: member?.start ?? state.tree?.start ?? 0, end: member?.node.end ?? 0 };
}

/** @returns {Problem[]} */
function problems() {
  const { syntaxError, error, warnings } = state;
  if (syntaxError) {
    const { message, offset } = syntaxError;
    return [{ severity: 'error', message, start: offset, end: offset + 1 }];
  }
  return [...(error ? [error] : []), ...warnings].slice(0, MOST_PROBLEMS).map((remark) => ({
    severity: remark === error ? 'error' : 'warning',
    message: remark.message,
    ...spanOf(remark.pointer),
  }));
}

/** Replaces only what differs, so that the cursor and the scroll stay.
 * @param {CodeMirror.Editor} editor */
function showText(editor) {
  const [old, text] = [editor.getValue(), state.text];
  if (old === text) return;
  const { start, end, growth } = difference(old, text);
  const [from, to] = [editor.posFromIndex(start), editor.posFromIndex(end)];
  editor.replaceRange(text.slice(start, end + growth), from, to, OURS);
}

/** Gives what takes the marks away again.
 * @param {CodeMirror.Editor} editor @param {Problem} problem */
function markProblem(editor, { severity, message, start, end }) {
  const [from, to] = [editor.posFromIndex(start), editor.posFromIndex(end)];
  const underline = editor.markText(from, to.line === from.line ? to : from, {
    className: `marked ${severity}`,
  });
  const line = editor.addLineClass(from.line, 'wrap', `line-${severity}`);
  const note = h('div', { class: `line-note ${severity}` }, icon(severity), sentence(message));
  const widget = editor.addLineWidget(from.line, note, { noHScroll: true });
  return () => {
    underline.clear();
    widget.clear();
    editor.removeLineClass(line, 'wrap', `line-${severity}`);
  };
}

/** @param {CodeMirror.Editor} editor */
function markSelection(editor) {
  const { start, end } = spanOf(state.selection);
  const isWritten = !state.syntaxError && end > 0;
  const [from, to] = isWritten ? [start, end] : [0, 0];
  const mark = editor.markText(editor.posFromIndex(from), editor.posFromIndex(to), {
    className: 'chosen',
  });
  return () => mark.clear();
}

/** A button that says the worst problem, and leads to it. @param {CodeMirror.Editor} editor
 * @param {Problem[]} found */
function summary(editor, [first, ...rest]) {
  if (!first) return h('span', { class: 'sound' }, icon('check'), 'No problems');
  const place = editor.posFromIndex(first.start);
  const onclick = () => {
    editor.focus();
    editor.setCursor(place);
    editor.scrollIntoView(place, 60);
  };
  const text = `Line ${place.line + 1}: ${first.message}${rest.length ? ` (and ${rest.length} more)` : ''}`;
  return h('button', { class: first.severity, onclick }, icon(first.severity), h('span', {}, text));
}

function createEditor() {
  const editor = CodeMirror(byId('text'), {
    mode: { name: 'javascript', json: true },
    theme: 'candela',
    lineNumbers: true,
    matchBrackets: true,
    autoCloseBrackets: true,
    screenReaderLabel: 'The scene as JSON',
    dragDrop: false,
    undoDepth: 0,
    extraKeys: { Tab: false, 'Shift-Tab': false },
  });
  // The keyboard can then scroll the text without moving the cursor, and with it the selection.
  const scroller = editor.getScrollerElement();
  Object.assign(scroller, { tabIndex: 0, role: 'group', ariaLabel: 'JSON text' });
  Object.assign(CodeMirror.commands, { undo, redo });
  editor.on('changes', (_, changes) => {
    if (changes.every(({ origin }) => origin === OURS)) return;
    const [{ origin, text }] = changes;
    const isWholeScene = origin === 'paste' && text.join('\n').trim() === editor.getValue().trim();
    if (isWholeScene) open(editor.getValue());
    else write(editor.getValue(), { subject: 'typing' });
  });
  offerHints(editor);
  editor.on('cursorActivity', () => {
    if (!editor.hasFocus() || !state.tree || state.syntaxError) return;
    const selection = partAround(pointerAt(state.tree, editor.indexFromPos(editor.getCursor())));
    if (selection) update({ selection });
  });
  editor.on('renderLine', (_, { text }, element) => {
    const hang = `${text.search(/\S|$/) + 2}ch`; // a wrapped line goes on under its own start
    styled(element, { 'text-indent': `-${hang}`, 'padding-left': `calc(4px + ${hang})` });
  });
  new ResizeObserver(([{ contentRect }]) => {
    editor.setOption('lineWrapping', contentRect.width < WRAP_BELOW);
    editor.refresh();
  }).observe(byId('text'));
  return editor;
}

function dockButtons() {
  document.body.dataset.dock = recall('dock') || 'below';
  return ['beside', 'below'].map((dock) => {
    const move = () => remember('dock', (document.body.dataset.dock = dock));
    return iconButton(dock, `Put the JSON ${dock} the picture`, move, { 'data-docks': dock });
  });
}

export function mountCode() {
  const editor = createEditor();
  byId('dock').append(...dockButtons());
  /** @type {(() => void)[]} */
  let marks = [];
  let [revealed, announced] = ['', ''];

  const catchUp = throttled(LAG_MS, () =>
    editor.operation(() => {
      showText(editor);
      const found = problems();
      for (const clear of marks) clear();
      marks = [markSelection(editor), ...found.map((problem) => markProblem(editor, problem))];
      const said = summary(editor, found);
      if (said.textContent !== announced) fill(byId('problems'), said);
      announced = said.textContent ?? '';
      if (revealed !== state.selection && !editor.hasFocus()) {
        const { line } = editor.posFromIndex(spanOf(state.selection).start);
        editor.scrollTo(0, editor.heightAtLine(Math.max(0, line - 2), 'local'));
      }
      revealed = state.selection;
    }),
  );
  // The picture comes first, so the text may lag; but never under someone who could type in it.
  watch(['text', 'selection', 'error', 'warnings'], catchUp);
  watch(['text'], () => editor.hasFocus() && showText(editor));
  editor.on('focus', showText);
  showText(editor);
}
