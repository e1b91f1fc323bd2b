// Checks the user's own rendering against the scene: the verdict, the diagnosis, a wipe and a
// heat map.
import { imageSize } from '../model/camera.js';
import { changesScene, setCourse } from '../model/course.js';
import { isChanged } from '../model/document.js';
import { state, update, watch } from '../model/store.js';
import { requestImage, requestJson } from '../net/api.js';
import { follower } from '../net/follow.js';
import { underCourse } from '../net/viewed.js';
import { byId, chooseFiles, fill, h, paint, sentence, styled } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { button, invitation } from '../ui/widgets.js';
import { titleOfCode } from './course.js';
import { revertScene } from './status.js';

/** @import { Json } from '../json/pointer.js' */

/** The thirds of the server's side-by-side picture. */
const PANELS = ['yours', 'reference', 'heat'];

/** The server's options that have a box. */
const OPTIONS = ['tolerance', 'block'];

/** @param {string} id */
const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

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

async function chooseImage() {
  const [file] = await chooseFiles('.png,.ppm,.pgm,.pnm,.bmp,.tga,.jpg,.jpeg');
  if (file) update({ submission: file });
}

/** @param {string} kind
 * @param {string} name of its icon @param {string} title @param {string} detail */
const heading = (kind, name, title, detail) =>
  h(
    'header',
    { class: kind },
    h('span', { class: 'emblem' }, icon(name)),
    h('div', { role: 'status' }, h('h2', { class: 'title' }, title), h('p', {}, detail)),
  );

/** @param {Json} finding */
function findingCard({ code, message, explains, pixel, where, profile }) {
  const explain = () => update({ view: 'explain', pixel, look: null, pass: '' });
  const share = code !== 'unexplained' && explains > 0 && `explains ${Math.round(100 * explains)}%`;
  return h(
    'section',
    { class: 'finding', 'data-code': code },
    h('h3', {}, PLACES[where] ?? titleOfCode(code), share && h('small', {}, share)),
    h('p', {}, message),
    profile &&
      button('', `Use ${profile}`, () => setCourse({ profile }), { class: 'button primary' }),
    pixel && button('explain', `Explain pixel ${pixel.join(', ')}`, explain),
  );
}

/** @param {string[]} codes */
const acceptedCard = (codes) =>
  h('p', { class: 'variants' }, h('b', {}, 'Accepted: '), codes.map(titleOfCode).join(', '));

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

const another = () =>
  button('upload', 'Check another image…', chooseImage, { 'data-key': 'another' });

/** @param {Json} verdict @param {File} file */
function showVerdict(verdict, file) {
  const legend = LEGEND.map(([kind, meaning]) =>
    h('li', {}, h('span', { class: `swatch ${kind}` }), meaning),
  );
  fill(
    byId('verdict'),
    verdict.pass
      ? heading('passed', 'check', 'It matches', file.name)
      : heading('failed', 'error', 'It does not match', file.name),
    h(
      'div',
      { class: 'report' },
      !verdict.pass && isChanged() && changedCard(),
      verdict.diagnosis.map(findingCard),
      verdict.accepted?.length > 0 && acceptedCard(verdict.accepted),
      verdict.notes.map((/** @type {string} */ note) => h('p', { class: 'aside' }, note)),
      figures(verdict),
      h('ul', { class: 'legend', 'aria-label': 'The heat map’s colours' }, legend),
      another(),
    ),
  );
}

/** @param {ImageBitmap} image */
async function showPictures(image) {
  const width = image.width / PANELS.length;
  for (const [i, id] of PANELS.entries()) {
    paint(
      /** @type {HTMLCanvasElement} */ (byId(id)),
      await createImageBitmap(image, i * width, 0, width, image.height),
    );
  }
  styled(byId('check'), { '--aspect': width / image.height });
}

/** @param {'empty' | 'waiting' | 'done'} stage */
const reach = (stage) => (byId('check').dataset.stage = stage);

/** @param {AbortSignal} signal */
async function compare(signal) {
  const { submission, text, view, syntaxError } = state;
  if (!submission || view !== 'check' || syntaxError) return;
  reach('waiting');
  fill(byId('verdict'), heading('', 'check', 'Comparing…', submission.name));
  const query = {
    ...Object.fromEntries(OPTIONS.map((id) => [id, inputById(id).value])),
  };
  const body = new FormData();
  body.append('image', new Blob([await submission.arrayBuffer().catch(() => '')]));
  body.append(
    'scene',
    new Blob([changesScene() ? JSON.stringify(await underCourse(signal)) : text]),
  );
  const verdict = await requestJson('v1/compare', { body, query, signal });
  await showPictures(
    await requestImage('v1/compare', { body, query: { ...query, format: 'png' }, signal }),
  );
  signal.throwIfAborted();
  showVerdict(verdict, submission);
  reach('done');
}

/** @param {Error} refusal */
function refused({ message }) {
  reach('empty');
  const report = h('div', { class: 'report' }, h('p', {}, `${sentence(message)}.`), another());
  fill(
    byId('verdict'),
    heading('failed', 'error', 'It could not be checked', state.submission?.name ?? ''),
    report,
  );
}

function mountWipe() {
  const wipe = inputById('wipe');
  wipe.addEventListener('input', () => styled(byId('check'), { '--wipe': `${wipe.value}%` }));
  byId('wipe-grip').append(icon('wipe'));
}

export function mountCheck() {
  const wanted = h('p');
  const choose = button('upload', 'Choose an image…', chooseImage, { class: 'button primary' });
  byId('dropzone').append(invitation('image', 'Drop your renderer’s image here', wanted, choose));
  const promise =
    'Render this scene with your own program, and bring the image. If it differs, Candela names the likely mistake and a pixel to look at.';
  fill(byId('verdict'), invitation('check', 'Is your ray tracer right?', h('p', {}, promise)));
  mountWipe();
  watch(['frame'], () => {
    const { width, height } = imageSize(state.frame?.scene ?? state.scene);
    wanted.textContent = `${width} × ${height} pixels, as PNG, PPM, BMP, TGA or JPEG`;
  });
  const follow = follower({ refine: compare, refused });
  watch(['submission', 'text', 'view', 'course'], follow);
  for (const id of OPTIONS) byId(id).addEventListener('change', follow);
}
