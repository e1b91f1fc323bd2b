// The list of completions in the JSON pane.
import { completionsAt } from '../model/completion.js';
import { byId, h } from '../ui/dom.js';

/** @import { Editor } from 'codemirror' */

/** @param {Editor} editor */
function hint(editor) {
  const { start, end, list } = completionsAt(
    editor.getValue(),
    editor.indexFromPos(editor.getCursor()),
  );
  return {
    from: editor.posFromIndex(start),
    to: editor.posFromIndex(end),
    list: list.map(({ word, text, meaning }) => ({
      text,
      render: (/** @type {HTMLElement} */ row) =>
        row.append(h('code', {}, word), h('small', {}, meaning)),
    })),
  };
}

/** @param {Editor} editor */
const showHints = (editor) =>
  editor.showHint({ hint, completeSingle: false, container: byId('hints') });

/** The list opens by itself after a quote or a letter, and after a key that it has written.
 * @param {Editor} editor */
export function offerHints(editor) {
  new MutationObserver(() => {
    const list = byId('hints').firstElementChild;
    Object.assign(list ?? {}, { ariaLabel: 'Keys or values that fit', tabIndex: 0 });
  }).observe(byId('hints'), { childList: true });
  editor.addKeyMap({ 'Ctrl-Space': showHints });
  editor.on('changes', (_, changes) => {
    const { origin, text } = changes[changes.length - 1];
    const isWanted =
      origin === 'complete'
        ? text[0].endsWith(': ')
        : origin === '+input' && /^("+|[a-z_])$/.test(text.join('\n'));
    if (isWanted)
      setTimeout(() => editor.hasFocus() && !editor.state.completionActive && showHints(editor));
  });
}
