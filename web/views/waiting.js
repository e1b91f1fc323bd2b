// Asks for the files that a course's scene still needs.
import { state, update, watch } from '../model/store.js';
import { openWithoutTextures, takeFiles } from '../net/files.js';
import { chooseFiles, fill, h } from '../ui/dom.js';
import { button, openDialog } from '../ui/widgets.js';

/** @import { Waiting } from '../net/files.js' */

const IMAGE = /\.(png|jpe?g|gif|bmp|tga|ppm)$/i;

/** @param {Waiting} waiting */
function contents({ main, missing, problem }) {
  const choose = async () => takeFiles(await chooseFiles('', true));
  const [these, them] = missing.length > 1 ? ['these files', 'them'] : ['this file', 'it'];
  return [
    h('p', {}, `${main.name} needs ${these}. Drop ${them} on this page, or choose ${them}.`),
    h(
      'ul',
      { class: 'missing' },
      missing.map((name) => h('li', {}, name)),
    ),
    problem && h('p', { class: 'problem', role: 'alert' }, problem),
    h(
      'footer',
      {},
      button('upload', 'Choose files…', choose, {
        class: 'button primary',
        'data-key': 'choose',
        autofocus: true,
      }),
      missing.every((name) => IMAGE.test(name)) &&
        button('', 'Open without textures', openWithoutTextures),
    ),
  ];
}

export function mountWaiting() {
  const body = h('div', { class: 'parts' });
  watch(['waiting'], () => {
    const { waiting } = state;
    const dialog = body.closest('dialog[open]');
    if (!waiting) return /** @type {HTMLDialogElement | null} */ (dialog)?.close();
    fill(body, contents(waiting));
    if (dialog) return;
    openDialog('More files are needed', body).addEventListener('close', () => {
      if (!body.closest('dialog[open]')) update({ waiting: null });
    });
  });
}
