// Ways to take a scene out of the editor: as a file, a picture, a link or a command.
import { courseQuery } from '../model/course.js';
import { isEditable } from '../model/document.js';
import { fragmentOf, viewPairs } from '../model/link.js';
import { complain, state, tell } from '../model/store.js';
import { onRefusal, requestJson, urlOf } from '../net/api.js';
import { render } from '../net/render.js';
import { h, sentence } from '../ui/dom.js';
import { button, openDialog } from '../ui/widgets.js';

const KEEP_URL_MS = 60_000;

export const refused = onRefusal(({ message }) => complain(`${sentence(message)}.`));

/** The scene's name, as far as it is safe in a file's name and in a shell.
 * @param {string} ending */
export function fileName(ending) {
  const name = typeof state.scene?.name === 'string' ? state.scene.name : '';
  const words = name
    .toLowerCase()
    .replace(/\.(png|json)$/, '')
    .match(/[\p{L}\p{N}]+/gu) ?? ['scene'];
  return `${words.join('-').slice(0, 60)}.${ending}`;
}

/** @param {Blob} blob @param {string} name */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/** The clipboard's own API is missing on a page served by plain HTTP to another machine.
 * @param {HTMLTextAreaElement} box @param {HTMLElement} status */
export async function copy(box, status) {
  try {
    await navigator.clipboard.writeText(box.value);
  } catch {
    box.select();
    if (!document.execCommand('copy')) return;
  }
  status.textContent = 'Copied to the clipboard.';
}

/** @param {string} title @param {string} advice @param {string} text @param {number} rows */
function offer(title, advice, text, rows) {
  const box = h(
    'textarea',
    { readonly: true, rows, 'aria-label': title, wrap: rows > 3 && 'off' },
    text,
  );
  const status = h('span', { role: 'status' });
  const again = button('copy', 'Copy', () => copy(box, status), {
    class: 'button primary',
    autofocus: true,
  });
  openDialog(title, h('p', {}, advice), box, h('footer', {}, status, again));
  copy(box, status);
}

export const saveScene = () =>
  download(new Blob([state.text], { type: 'application/json' }), fileName('json'));

/** At the scene's own size and samples, however long that takes. */
export async function downloadPicture() {
  const name = fileName(state.pass ? `${state.pass}.png` : 'png');
  const order = {
    body: state.text,
    query: { ...courseQuery(), pass: state.pass },
    signal: new AbortController().signal,
  };
  const png = await render(order, `Rendering ${name}`).catch(refused);
  if (!png) return;
  download(png, name);
  tell(`Downloaded ${name}.`);
}

export async function shareLink() {
  const saved =
    isEditable() && (await requestJson('v1/scenes', { body: state.text }).catch(refused));
  if (!saved) return;
  const advice =
    'Anyone who can reach this server gets their own copy of the scene as it is now, and sees what you see.';
  const lesson = state.lesson ? [['lesson', JSON.stringify(state.lesson)]] : [];
  const fragment = fragmentOf([['scene', saved.id], ...viewPairs(), ...lesson]);
  offer('Share link', advice, urlOf(`./#${fragment}`), 3);
}

/** The scene goes in a quoted here-document, where the shell reads nothing into it. */
export function copyAsCurl() {
  let fence = 'SCENE';
  while (state.text.includes(fence)) fence += '_';
  const words = [
    'curl --fail-with-body --data-binary @-',
    state.token && '-H "Authorization: Bearer $CANDELA_API_TOKEN"',
    `'${urlOf('v1/render', { ...courseQuery(), pass: state.pass }).replaceAll("'", '%27')}'`,
    `\\\n  -o ${fileName('png')} <<'${fence}'`,
  ];
  const command = `${words.filter(Boolean).join(' ')}\n${state.text.trimEnd()}\n${fence}\n`;
  offer('Copy as curl', 'Paste this into a shell to render the same picture.', command, 12);
}
