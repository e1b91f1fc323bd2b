// The server's examples, as thumbnails.
import { open } from '../model/document.js';
import { state, watch } from '../model/store.js';
import { onRefusal, requestImage, requestJson } from '../net/api.js';
import { fetchExample } from '../net/files.js';
import { byId, fill, h, paint } from '../ui/dom.js';

/** @typedef {{name: string, title: string, description: string}} Example */

export const OPENING_EXAMPLE = 'studio';
const THUMBNAIL = { width: 224, samples: 9 };

/** Thumbnails come one at a time, after the first picture, to leave the server to the viewport.
 * @type {Promise<unknown>} */
let queue = new Promise((resolve) => {
  watch(['frame', 'error', 'syntaxError'], () => {
    const isSharp = state.frame && state.frame.quality !== 'draft';
    if (isSharp || state.error || state.syntaxError) resolve(null);
  });
});

/** Its picture is asked for when it first scrolls into view. @param {string} name */
function thumbnail(name) {
  const canvas = h('canvas', { width: 16, height: 10 });
  const route = `v1/examples/${encodeURIComponent(name)}.png`;
  const load = async () => paint(canvas, await requestImage(route, { query: THUMBNAIL }));
  new IntersectionObserver((entries, observer) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    queue = queue.then(load).catch(onRefusal(() => {}));
  }).observe(canvas);
  return canvas;
}

/** @param {Example} example */
function card({ name, title, description }) {
  const onclick = async () => open(await fetchExample(name));
  const props = { class: 'card', title: description, onclick };
  const element = h('button', props, thumbnail(name), h('span', {}, title));
  watch(['scene'], () => element.setAttribute('aria-current', String(state.scene?.name === title)));
  return element;
}

export async function mountGallery() {
  /** @type {Example[]} */
  const examples = await requestJson('v1/examples');
  examples.sort((a, b) => Number(b.name === OPENING_EXAMPLE) - Number(a.name === OPENING_EXAMPLE));
  fill(byId('cards'), examples.map(card));
}
