// Checks the user's own rendering against the scene: the verdict, the diagnosis, a wipe and a
// heat map.
import { imageSize } from '../model/camera.js';
import { courseQuery } from '../model/course.js';
import { state, update, watch } from '../model/store.js';
import { requestImage, requestJson } from '../net/api.js';
import { follower } from '../net/follow.js';
import { byId, chooseFiles, fill, h, paint, sentence, styled } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { button, invitation } from '../ui/widgets.js';
import { heading, pixelsOf, verdictElements } from './verdict.js';

/** @import { Json } from '../json/pointer.js' */

/** The thirds of the server's side-by-side picture. */
const PANELS = ['yours', 'reference', 'heat'];

/** The server's options that have a box. */
const OPTIONS = ['tolerance', 'block', 'max_bad', 'max_bad_of'];

/** @param {string} id */
const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

async function chooseImage() {
  const [file] = await chooseFiles('.png,.ppm,.pgm,.pnm,.bmp,.tga,.jpg,.jpeg');
  if (file) update({ submission: file });
}

const another = () =>
  button('upload', 'Check another image…', chooseImage, { 'data-key': 'another' });

/** Numbers the findings' pixels on the picture.
 * @param {Json[]} diagnosis @param {ImageBitmap} image */
function showPins(diagnosis, image) {
  const pins = pixelsOf(diagnosis).map(([x, y], i) =>
    styled(h('span', { class: 'spot' }, h('span', { class: 'pin' }, String(i + 1))), {
      '--x': ((x + 0.5) * PANELS.length) / image.width,
      '--y': (y + 0.5) / image.height,
    }),
  );
  fill(byId('pins'), pins);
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
  const { submission, text, view, syntaxError, course } = state;
  if (!submission || view !== 'check' || syntaxError) return;
  reach('waiting');
  fill(byId('verdict'), heading('', 'check', 'Comparing…', submission.name));
  const query = {
    ...Object.fromEntries(OPTIONS.map((id) => [id, inputById(id).value])),
    ...courseQuery(),
    accept: course.accept.join(),
  };
  const body = new FormData();
  body.append('image', new Blob([await submission.arrayBuffer().catch(() => '')]));
  body.append('scene', new Blob([text]));
  const verdict = await requestJson('v1/compare', { body, query, signal });
  const image = await requestImage('v1/compare', {
    body,
    query: { ...query, format: 'png' },
    signal,
  });
  await showPictures(image);
  signal.throwIfAborted();
  showPins(verdict.diagnosis, image);
  fill(byId('verdict'), verdictElements(verdict, submission.name, another()));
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
