// The viewport's pictures: a small draft at once, then the scene's own size, with four times the
// samples at each step. The server's errors and warnings are gathered on the way.
import { imageSize } from '../model/camera.js';
import { courseQuery } from '../model/course.js';
import { state, update, watch } from '../model/store.js';
import { passesOf } from '../model/terms.js';
import { clamp } from '../model/vector.js';
import { decodeImage, onRefusal, requestJson } from './api.js';
import { follower } from './follow.js';
import { PATIENCE_MS, render, renderWithin } from './render.js';
import { VIEWED, viewedSides } from './viewed.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Frame } from '../model/store.js' */
/** @import { Order } from './render.js' */
/** @import { Side } from './viewed.js' */
/** @import { Refusal } from './api.js' */

const DRAFT = { milliseconds: 22, mostMilliseconds: 250, leastPixels: 20_000, mostPixels: 400_000 };
const MOST_PIXELS = 2560 * 1440; // a poster is rendered whole only to be downloaded
const GROWTH = 4;

let draftPixels = 120_000;
let latency = 0; // milliseconds for a request that renders nothing
let isPostponed = false;

/** The width at which the scene's image has no more than so many pixels.
 * @param {Json} scene @param {number} pixels */
export function widthWithin(scene, pixels) {
  const { width, height } = imageSize(scene);
  return Math.ceil(width * Math.min(1, Math.sqrt(pixels / (width * height))));
}

/** 100 gives 4, 16, 100. @param {Side[]} sides */
function sampleSteps(sides) {
  const samples = Math.max(...sides.map((side) => side.samples));
  const steps = [];
  for (let count = GROWTH; 2 * count < samples; count *= GROWTH) steps.push(count);
  return [...steps, samples];
}

/** The terms view has pictures of its own, so the viewport's wait until it is left. */
function wantsFrames() {
  isPostponed = state.view === 'terms';
  return !isPostponed;
}

/** Drafts grow and shrink to take about the same time in any scene. A distant server's are not
 * made smaller for its distance. @param {number} milliseconds what the last one took */
function adaptDrafts(milliseconds) {
  const change = Math.sqrt(Math.max(DRAFT.milliseconds, 1.5 * latency) / milliseconds);
  draftPixels = clamp(draftPixels * clamp(change, 0.5, 1.5), DRAFT.leastPixels, DRAFT.mostPixels);
}

function stop() {
  update({ frame: state.frame && { ...state.frame, quality: 'stopped' } });
}

/** A picture of each side, or null if one of them does not come.
 * @param {Pick<Frame, 'scene' | 'sides' | 'pass'>} frame
 * @param {{pixels: number, samples: number, signal: AbortSignal}} size
 * @param {(order: Order) => Promise<Blob | null>} send */
async function pictures({ scene, sides, pass }, { pixels, samples, signal }, send) {
  const width = widthWithin(scene, pixels);
  const images = [];
  for (const side of sides) {
    const query = { width, samples: Math.min(samples, side.samples), pass };
    const png = await send({ body: side.text, query, signal });
    if (!png) return null;
    images.push(await decodeImage(png, signal));
  }
  return { image: images[0], other: images[1], samples };
}

/** One that proves far too large starts again at the smallest size. @param {AbortSignal} signal */
async function draft(signal) {
  if (state.syntaxError || !wantsFrames()) return;
  const frame = {
    pass: state.view === 'compare' ? '' : state.pass,
    ...(await viewedSides(signal)),
  };
  const size = () => ({ pixels: draftPixels, samples: 1, signal });
  const start = performance.now();
  const quick =
    draftPixels > DRAFT.leastPixels &&
    (await pictures(frame, size(), (order) => renderWithin(order, DRAFT.mostMilliseconds)));
  if (!quick) draftPixels = DRAFT.leastPixels;
  const made =
    quick || (await pictures(frame, size(), (order) => render(order, 'Rendering a draft')));
  if (!made) return stop();
  const milliseconds = performance.now() - start;
  adaptDrafts(milliseconds);
  update({ frame: { ...frame, ...made, milliseconds, quality: 'draft' }, error: null });
}

/** Takes the frame that is shown to full quality, even if the text has since gone wrong.
 * @param {Frame} frame @param {AbortSignal} signal */
async function sharpen(frame, signal) {
  const done = { draft: 0, refining: frame.samples, stopped: Infinity, final: Infinity }[
    frame.quality
  ];
  const steps = sampleSteps(frame.sides).filter((samples) => samples > done);
  let milliseconds = 0;
  for (const samples of steps) {
    const label = `Rendering ${samples} ${samples === 1 ? 'sample' : 'samples'} a pixel`;
    const isLong = GROWTH * milliseconds > PATIENCE_MS;
    const start = performance.now();
    const size = { pixels: MOST_PIXELS, samples, signal };
    const made = await pictures(frame, size, (order) => render(order, label, isLong));
    if (!made) return stop();
    milliseconds = performance.now() - start;
    const quality = samples === steps.at(-1) ? 'final' : 'refining';
    update({ frame: { ...frame, ...made, milliseconds, quality } });
  }
}

/** @param {AbortSignal} signal */
async function validate(signal) {
  const options = { body: state.text, query: courseQuery(), signal };
  const { scene, warnings } = await requestJson('v1/validate', options);
  update({ resolved: scene, warnings, error: null });
}

/** @param {Refusal} refusal */
function refused({ pointer, message }) {
  update({ error: { pointer, message }, warnings: [] });
}

/** The quickest answer among the page's own files. The browser's network clock does not count the
 * time for which the page was busy, as a script's clock would. */
function roundTrip() {
  const entries = /** @type {PerformanceResourceTiming[]} */ (
    performance.getEntriesByType('resource')
  );
  const times = entries.flatMap((entry) =>
    entry.transferSize > 0 ? entry.responseStart - entry.requestStart : [],
  );
  return times.length > 0 ? Math.min(...times) : 0;
}

export function startFrames() {
  latency = roundTrip();
  let isRefused = false;
  /** The last good frame is still sharpened after a refusal. */
  const note = onRefusal((refusal) => {
    isRefused = true;
    refused(refusal);
  });
  const follow = follower({
    draft(signal) {
      isRefused = false;
      return draft(signal).catch(note);
    },
    async refine(signal) {
      if (!state.syntaxError && !isRefused) await validate(signal).catch(note);
      signal.throwIfAborted();
      if (state.frame && wantsFrames()) await sharpen(state.frame, signal);
    },
    refused,
  });
  watch([...VIEWED, 'pass', 'versus'], () => {
    if (state.pass && !passesOf(state.scene).includes(state.pass)) update({ pass: '' });
    else follow();
  });
  let wasComparing = state.view === 'compare';
  watch(['view'], () => {
    if (isPostponed || wasComparing || state.view === 'compare') follow();
    wasComparing = state.view === 'compare';
  });
}
