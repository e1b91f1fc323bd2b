// Every term of the equation as a picture of its own, side by side with their sum.
import { imageSize } from '../model/camera.js';
import { encodingOf } from '../model/color.js';
import { titleOf } from '../model/parts.js';
import { withDefaults } from '../model/schema.js';
import { shadingOf } from '../model/shading.js';
import { state, update, watch } from '../model/store.js';
import { termsOf } from '../model/terms.js';
import { tiling } from '../model/tiling.js';
import { requestImage } from '../net/api.js';
import { follower } from '../net/follow.js';
import { widthWithin } from '../net/frames.js';
import { VIEWED, viewedScene } from '../net/viewed.js';
import { formula, operator } from '../ui/board.js';
import { byId, bytesOf, fill, h, paint, styled } from '../ui/dom.js';
import { pixelAt, placeIn } from '../ui/drag.js';
import { passMenu } from './equation.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Term } from '../model/terms.js' */
/** @typedef {{pass: string, element: HTMLElement, canvas: HTMLCanvasElement,
 *   reading: HTMLElement}} Tile */

const DRAFT_PIXELS = 30_000;
const FINE = { pixels: 240_000, mostSamples: 16 };

/** @type {Term} */
const RESULT = { pass: 'color', formula: 'I', meaning: 'their sum' };

/** @type {Tile[]} */
let tiles = [];
let arranged = '';
let extraPass = '';
let aspect = 1.6;

/** Shows the bytes of one place in every tile. @param {number[] | null} place from 0 to 1 */
function probe(place) {
  byId('terms').classList.toggle('probing', place !== null);
  if (place) styled(byId('terms'), { '--x': place[0], '--y': place[1] });
  for (const { canvas, reading } of tiles) {
    const [x, y] = pixelAt(place ?? [0, 0], canvas);
    reading.textContent = place && bytesOf(canvas, x, y, 1, 1).slice(0, 3).join(', ');
  }
}

/** @param {Term} term @param {string} sign before it @returns {Tile} */
function createTile({ pass, meaning, ...term }, sign) {
  const name = pass === 'color' ? 'Result' : titleOf(pass);
  const canvas = h('canvas', { width: 1, height: 1 });
  const reading = h('span', { class: 'reading' });
  const picture = h('button', { 'aria-label': `Enlarge ${name}`, title: meaning }, canvas);
  picture.addEventListener('click', () =>
    update({ view: 'scene', pass: pass === 'color' ? '' : pass }),
  );
  picture.addEventListener('pointermove', (event) => probe(placeIn(event, canvas)));
  picture.addEventListener('pointerleave', () => probe(null));
  const caption = h(
    'figcaption',
    {},
    h('b', {}, name),
    formula(term.formula, pass),
    h('small', {}, meaning),
  );
  const element = h(
    'figure',
    { 'data-pass': pass, hidden: pass === 'emission' },
    operator(sign),
    picture,
    reading,
    caption,
  );
  return { pass, element, canvas, reading };
}

/** Makes new tiles only when the terms change. @param {Json} scene */
function arrange(scene) {
  const terms = termsOf(scene, shadingOf(scene));
  const extra = extraPass
    ? [{ pass: extraPass, formula: '', meaning: 'data, and no part of the sum' }]
    : [];
  const wanted = [...terms, RESULT, ...extra];
  if (JSON.stringify(wanted) === arranged) return;
  arranged = JSON.stringify(wanted);
  tiles = wanted.map((term, i) =>
    createTile(term, i < terms.length ? '+' : term === RESULT ? '=' : ''),
  );
  fill(
    byId('tiles'),
    tiles.map(({ element }) => element),
  );
  layOut();
}

const easel = () => /** @type {HTMLElement} */ (byId('tiles').parentElement);

function layOut() {
  const count = tiles.filter(({ element }) => !element.hidden).length;
  if (count === 0) return;
  const { columns, gap, tile, picture, caption } = tiling(
    count,
    aspect,
    easel().getBoundingClientRect(),
  );
  styled(byId('tiles'), {
    '--aspect': aspect,
    '--columns': columns,
    '--gap': `${gap}px`,
    '--tile': `${tile}px`,
    '--picture': `${picture}px`,
    '--caption': `${caption.height}px`,
  }).classList.toggle('terse', !caption.isFull);
}

/** @param {HTMLCanvasElement} canvas */
const isBlack = (canvas) => bytesOf(canvas).every((byte, i) => byte === 0 || i % 4 === 3);

/** All tiles change together, so that they always add up. Most scenes have no emission, and its
 * tile is then left out.
 * @param {number} pixels @param {number} mostSamples @param {AbortSignal} signal */
async function draw(pixels, mostSamples, signal) {
  if (state.view !== 'terms' || state.syntaxError) return;
  const { text: body, scene } = await viewedScene(signal);
  arrange(scene);
  const width = widthWithin(scene, pixels);
  const samples = Math.min(mostSamples, withDefaults('image', scene?.image).samples);
  const images = await Promise.all(
    tiles.map(({ pass }) =>
      requestImage('v1/render', { body, query: { width, samples, pass }, signal }),
    ),
  );
  signal.throwIfAborted();
  tiles.forEach(({ pass, element, canvas }, i) => {
    paint(canvas, images[i]);
    element.hidden = pass === 'emission' && isBlack(canvas);
  });
  const size = imageSize(scene);
  aspect = size.width / size.height;
  layOut();
  byId('tiles').dataset.quality = pixels === FINE.pixels ? 'final' : 'draft';
}

function advice() {
  const isLinear =
    encodingOf(state.scene) === 'linear' &&
    withDefaults('image', state.scene?.image).tonemap === 'clamp';
  return isLinear
    ? 'Point at any picture: its numbers add up to the result’s, as far as 255.'
    : 'The terms add up as light, before this image’s tone map and encoding.';
}

export function mountTerms() {
  const follow = follower({
    draft: (signal) => draw(DRAFT_PIXELS, 1, signal),
    refine: (signal) => draw(FINE.pixels, FINE.mostSamples, signal),
    refused: () => {}, // the viewport's own requests report it
  });
  new ResizeObserver(layOut).observe(easel());
  const note = h('p');
  const menu = passMenu('', (pass) => {
    extraPass = pass;
    follow();
  });
  byId('terms-footer').append(note, menu);
  watch([...VIEWED, 'view'], () => {
    if (state.view === 'terms') note.textContent = advice();
    follow();
  });
}
