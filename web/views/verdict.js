// The server's verdict on an image, in words: whether it matches, and each finding.
import { acceptVariant, setCourse } from '../model/course.js';
import { isChanged } from '../model/document.js';
import { update } from '../model/store.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { button, swatch } from '../ui/widgets.js';
import { isVariant, titleOfCode } from './course.js';
import { revertScene } from './status.js';

/** @import { Json } from '../json/pointer.js' */

const LEGEND = [
  ['bad', 'wrong: red by a little, yellow by a lot'],
  ['forgiven', 'different, but forgiven at an edge'],
];

/** Headings for an error that no known mistake explains, by where it lies.
 * @type {Record<string, string>} */
const PLACES = {
  outline: 'The outlines differ',
  shadows: 'The shadows differ',
  diffuse: 'The diffuse light differs',
  highlights: 'The highlights differ',
  reflections: 'The reflections differ',
  textures: 'The textures differ',
  everywhere: 'It differs everywhere',
};

/** @param {string} kind
 * @param {string} name of its icon @param {string} title @param {string} detail */
export const heading = (kind, name, title, detail) =>
  h(
    'header',
    { class: kind },
    h('span', { class: 'emblem' }, icon(name)),
    h('div', { role: 'status' }, h('h2', { class: 'title' }, title), h('p', {}, detail)),
  );

/** The pixels that the findings point at. Each has its number, here and on the picture.
 * @param {Json[]} diagnosis @returns {number[][]} */
export const pixelsOf = (diagnosis) => [
  ...new Map(diagnosis.flatMap(({ pixel }) => (pixel ? [[String(pixel), pixel]] : []))).values(),
];

/** @param {Json} finding @param {number[][]} pixels */
function evidence({ pixel, found, expected }, pixels) {
  const explain = () => update({ view: 'explain', pixel, look: null, pass: '' });
  const number = pixels.findIndex((each) => String(each) === String(pixel)) + 1;
  const colors = Object.entries({ yours: found, right: expected }).map(
    ([name, bytes]) => bytes && h('small', {}, swatch(`rgb(${bytes.join(' ')})`), name),
  );
  return h(
    'div',
    { class: 'evidence' },
    h('span', { class: 'pin', title: 'Its number on the picture' }, String(number)),
    colors,
    button('', `Explain pixel ${pixel.join(', ')}`, explain),
  );
}

/** @param {Json} finding @param {number[][]} pixels */
function findingCard(finding, pixels) {
  const { code, message, pixel, where, profile, alternative } = finding;
  const title = code === 'unexplained' ? (PLACES[where] ?? 'What was measured') : titleOfCode(code);
  return h(
    'section',
    { class: alternative ? 'finding alternative' : 'finding', 'data-code': code },
    h('h3', {}, alternative ? `Or: ${title}` : title),
    h('p', {}, message),
    profile &&
      button('', `Use ${profile}`, () => setCourse({ profile }), { class: 'button primary' }),
    pixel && evidence(finding, pixels),
    isVariant(code) &&
      button('', 'My course allows this', () => acceptVariant(code), { class: 'link' }),
  );
}

/** Mistakes that were made at once share one figure, so it is said once. @param {Json[]} diagnosis */
function summary(diagnosis) {
  const named = diagnosis.filter(({ code, alternative }) => isVariant(code) && !alternative);
  const share = Math.floor(100 * Math.max(0, ...named.map(({ explains }) => explains)));
  if (share === 0) return null;
  const subject =
    named.length > 1 ? `These ${named.length} mistakes together explain` : 'This mistake explains';
  return h('p', { class: 'gist' }, `${subject} ${share}% of the wrong pixels.`);
}

/** @param {string[]} codes */
const acceptedCard = (codes) =>
  h(
    'section',
    { class: 'finding accepted' },
    h('h3', {}, `Accepted: ${codes.map(titleOfCode).join(', ')}`),
    h('p', {}, 'Your program differs from Candela in this way, and the settings above allow it.'),
  );

/** The likeliest reason for a correct image to fail. */
const changedCard = () =>
  h(
    'section',
    { class: 'finding caution' },
    h('h3', {}, 'You have changed this scene'),
    h('p', {}, 'Your image is checked against the changed scene, and not the one that you opened.'),
    button('reset', 'Revert and check again', revertScene),
  );

/** @param {Json} verdict */
function figures({ bad_pixels, bad_share, max_error, rmse, psnr, ssim }) {
  if (rmse === null) return null;
  const pairs = [
    ['Bad pixels', bad_pixels.toLocaleString('en')],
    ['Their share', `${(100 * bad_share).toFixed(2)}%`],
    ['Largest error', String(max_error)],
    ['RMSE', rmse.toFixed(2)],
    ['PSNR', psnr === null ? '∞' : `${psnr.toFixed(1)} dB`],
    ['SSIM', ssim.toFixed(4)],
  ];
  return h(
    'dl',
    { class: 'figures' },
    pairs.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  );
}

/** @param {Json} verdict @param {string} name of the image @param {HTMLElement} next a button */
export function verdictElements(verdict, name, next) {
  const { pass, diagnosis, accepted, notes } = verdict;
  const pixels = pixelsOf(diagnosis);
  const legend = LEGEND.map(([kind, meaning]) =>
    h('li', {}, h('span', { class: `swatch ${kind}` }), meaning),
  );
  return [
    pass
      ? heading('passed', 'check', accepted.length > 0 ? 'It is accepted' : 'It matches', name)
      : heading('failed', 'error', 'It does not match', name),
    h(
      'div',
      { class: 'report' },
      !pass && isChanged() && changedCard(),
      summary(diagnosis),
      diagnosis.map((/** @type {Json} */ finding) => findingCard(finding, pixels)),
      accepted.length > 0 && acceptedCard(accepted),
      notes.map((/** @type {string} */ note) => h('p', { class: 'aside' }, icon('warning'), note)),
      figures(verdict),
      h('ul', { class: 'legend', 'aria-label': 'The heat map’s colours' }, legend),
      next,
    ),
  ];
}
