// The explain tool's panel: a pixel's colour, its tree of rays, and the working for one of them.
import { imageSize } from '../model/camera.js';
import { raysOf } from '../model/explanation.js';
import { labelOf, titleOf } from '../model/parts.js';
import { state, update, watch } from '../model/store.js';
import { followPixel, inside } from '../net/pixel.js';
import { figure, triple } from '../ui/board.js';
import { byId, fill, h, styled } from '../ui/dom.js';
import { ARROWS } from '../ui/drag.js';
import { button, invitation, remark, rove, swatch } from '../ui/widgets.js';
import { swatchOf, workingOf } from './working.js';

/** @import { Explanation } from '../model/explanation.js' */

const LONG_STEP = 10;

function middle() {
  const { width, height } = imageSize(state.frame?.scene);
  return [width >> 1, height >> 1];
}

/** @param {Explanation} explanation */
function heading({ pixel, bytes, color }) {
  return h(
    'header',
    {},
    styled(swatch(`rgb(${bytes.join(' ')})`), { '--size': '38px' }),
    h(
      'div',
      {},
      h('h2', { class: 'title' }, `Pixel ${pixel.join(', ')}`),
      h('p', {}, `I = ${triple(color)}`),
    ),
    h('output', { class: 'bytes', 'aria-label': 'Stored as' }, bytes.join(' ')),
  );
}

/** @param {Explanation} explanation */
function tree(explanation) {
  const rows = raysOf(explanation.ray).map(({ ray, path }) => {
    const isChosen = ray === state.ray;
    const props = {
      'data-key': path,
      'data-term': ray.kind,
      'aria-current': isChosen,
      tabindex: isChosen ? 0 : -1,
    };
    const row = h(
      'button',
      { class: 'ray', ...props, onclick: () => update({ ray }) },
      h('b', {}, titleOf(ray.kind)),
      h(
        'span',
        { class: 'label' },
        ray.hit ? labelOf(explanation.scene, ray.hit.object) : 'nothing',
      ),
      h('small', { title: 'Its weight' }, figure(ray.weight)),
      swatchOf(explanation, ray.color),
    );
    return styled(row, { '--depth': Math.min(ray.level - 1, 8) });
  });
  const onkeydown = (/** @type {KeyboardEvent} */ event) => rove(event, rows)?.click();
  return h('div', { class: 'rays', role: 'group', 'aria-label': 'Ray tree', onkeydown }, rows);
}

/** What lies between the tree's colour and the pixel's. @param {Explanation} explanation */
function footnotes({ fog, samples, truncated, integrator }) {
  const notes = [
    fog &&
      `Fog at depth ${figure(fog.depth)} keeps ${figure(fog.scale)} of the camera ray’s colour; the rest is ${triple(fog.color)}.`,
    samples > 1 &&
      `The pixel is the mean of ${samples} samples. This is ${integrator === 'path' ? 'the path of one' : 'the tree of its centre'}.`,
    truncated && 'The tree is too large to show whole.',
  ];
  return notes.map((note) => note && remark(note));
}

function draw() {
  const { explanation, ray } = state;
  const panel = byId('explanation');
  fill(byId('pixel-heading'), explanation && heading(explanation));
  if (!explanation || !ray) {
    const words = h(
      'p',
      {},
      'Click the picture to see the rays behind a pixel, and the equation with its numbers filled in.',
    );
    return fill(
      panel,
      invitation(
        'explain',
        'Why that colour?',
        words,
        button('', 'Try the middle pixel', () => update({ pixel: middle() })),
      ),
    );
  }
  const scrolled = [...panel.querySelectorAll('.rays, .working')].map(({ scrollTop }) => scrollTop);
  const working = h(
    'div',
    { class: 'working', tabindex: 0, role: 'group', 'aria-label': 'Working' },
    workingOf(explanation, ray),
    footnotes(explanation),
  );
  fill(panel, tree(explanation), working);
  panel
    .querySelectorAll('.rays, .working')
    .forEach((element, i) => (element.scrollTop = scrolled[i] ?? 0));
}

/** In this view the arrow keys move the pixel, and not the camera, except from the side.
 * @param {KeyboardEvent} event */
function onKey(event) {
  if (
    state.view !== 'explain' ||
    state.side ||
    event.target !== event.currentTarget ||
    !(event.key in ARROWS)
  )
    return;
  event.preventDefault();
  const stride = event.shiftKey ? LONG_STEP : 1;
  update({
    pixel: inside((state.pixel ?? middle()).map((x, i) => x + stride * ARROWS[event.key][i])),
  });
}

export function mountExplain() {
  followPixel();
  watch(['explanation', 'ray'], draw);
  byId('picture').addEventListener('keydown', onKey, { capture: true });
}
