// The picture, what is said about it, and what a click on it does.
import { keysOf } from '../json/pointer.js';
import { imageSize } from '../model/camera.js';
import { labelOf, partAround } from '../model/parts.js';
import { state, update, watch } from '../model/store.js';
import { explainPixel, onRefusal } from '../net/api.js';
import { byId, fill, h, paint, sentence, styled } from '../ui/dom.js';
import { pixelAt } from '../ui/drag.js';
import { icon } from '../ui/icons.js';
import { navigate } from './navigation.js';

/** @import { Frame, Remark } from '../model/store.js' */

const QUALITY = { draft: 'Draft', refining: 'Refining', stopped: 'Stopped', final: '' };

let picking = new AbortController();

/** Selects the object that the picture shows at a pixel. @param {number[]} pixel */
async function pick(pixel) {
  picking.abort();
  const { signal } = (picking = new AbortController());
  const { text } = state;
  const { ray } = await explainPixel(state.frame?.scene, pixel, { query: { samples: 1 }, signal });
  if (text === state.text && !state.error) update({ selection: ray.hit?.object ?? '' });
}

/** @param {number[]} place from 0 to 1 */
function tap(place) {
  if (!state.frame || state.side) return;
  const pixel = pixelAt(place, imageSize(state.frame.scene));
  if (state.view === 'explain') update({ pixel });
  else pick(pixel).catch(onRefusal(() => {}));
}

/** @param {number} milliseconds */
const duration = (milliseconds) =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

/** @param {Frame} frame */
function caption({ image, pass, samples, milliseconds, quality }) {
  const count = `${samples} ${samples === 1 ? 'sample' : 'samples'}`;
  const facts = [
    pass && `Only ${pass}`,
    QUALITY[quality],
    `${image.width} × ${image.height}`,
    count,
    duration(milliseconds),
  ];
  return facts.filter(Boolean).join(' · ');
}

/** Such as "Lamp, radius: must be more than 0". @param {Remark} remark */
function located({ pointer, message }) {
  const part = partAround(pointer);
  const place = [part && labelOf(state.scene, part), ...keysOf(pointer.slice(part.length))];
  return [place.filter(Boolean).join(', '), message].filter(Boolean).join(': ');
}

function showFault() {
  const fault = state.syntaxError?.message ?? (state.error && located(state.error));
  const stale = state.frame && h('small', {}, 'This is the last good picture.');
  fill(
    byId('fault'),
    fault &&
      h('div', { class: 'pill error' }, icon('error'), h('span', {}, sentence(fault), stale)),
  );
}

export function mountViewport() {
  const picture = byId('picture');
  const canvas = /** @type {HTMLCanvasElement} */ (byId('frame'));
  watch(['frame'], () => {
    if (!state.frame) return;
    const { width, height } = imageSize(state.frame.scene);
    paint(canvas, state.frame.image);
    styled(byId('stage'), { '--aspect': width / height });
    canvas.dataset.quality = state.frame.quality;
    canvas.classList.toggle('coarse', 3 * width < state.shown.width);
    byId('caption').textContent = caption(state.frame);
  });
  watch(['error', 'syntaxError'], showFault);
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width > 0)
      update({ shown: { width: contentRect.width, height: contentRect.height } });
  }).observe(picture);
  navigate(picture, tap);
}
