// The ray tree from the side: how it is entered, and the sliders that stay at hand.
import { mountSliders } from '../form/sliders.js';
import { imageSize } from '../model/camera.js';
import { materialOf, nameOfKey } from '../model/parts.js';
import { complain, state, update, watch } from '../model/store.js';
import { onRefusal } from '../net/api.js';
import { findStandpoint } from '../net/probes.js';
import { byId, h, sentence, styled } from '../ui/dom.js';
import { button } from '../ui/widgets.js';

/** @import { Slider } from '../model/sliders.js' */

async function stepAside() {
  const { explanation, original } = state;
  if (!explanation) return;
  const side = await findStandpoint(explanation).catch(
    onRefusal(({ message }) => complain(sentence(message))),
  );
  if (side && state.view === 'explain' && original === state.original) update({ side });
}

/** Those of the surface that the chosen ray hits. @returns {Slider[]} */
function surfaceSliders() {
  const hit = state.ray?.hit ?? state.explanation?.ray.hit;
  if (!hit || !state.side || state.lesson) return [];
  const material = materialOf(state.scene, hit.object) || `${hit.object}/material`;
  const keys = [...(hit.material.transmit.some(Boolean) ? ['ior'] : []), 'reflect', 'transmit'];
  return keys.map((key) => ({ pointer: `${material}/${key}`, label: nameOfKey(key) }));
}

/** Sweeps the camera's ray across the image. @param {number} axis */
function pixelSlider(axis) {
  const input = h('input', { type: 'range', min: 0, 'aria-label': `Pixel ${'xy'[axis]}` });
  input.addEventListener('input', () =>
    update({ pixel: state.pixel?.with(axis, input.valueAsNumber) }),
  );
  watch(['pixel', 'explanation'], () => {
    const { width, height } = imageSize(state.explanation?.scene);
    const [max, value] = [[width, height][axis] - 1, state.pixel?.[axis] ?? 0];
    styled(Object.assign(input, { max, value }), { '--share': value / (max || 1) });
  });
  return h('label', {}, 'xy'[axis], input);
}

export function mountSide() {
  const panel = byId('side');
  const enter = button('rays', 'See the rays from the side', stepAside);
  const pixel = h('div', { class: 'pixel' }, h('b', {}, 'Pixel'), [0, 1].map(pixelSlider));
  const sliders = h('div', { id: 'side-sliders', class: 'sliders' });
  panel.append(enter, pixel, sliders);
  /** @type {Slider[]} */
  let chosen = [];
  // A drag may change which surface is hit, and must keep its slider all the same.
  mountSliders(sliders, ['ray', 'side', 'holding', 'lesson'], () =>
    state.holding && chosen.length > 0 ? chosen : (chosen = surfaceSliders()),
  );
  watch(['explanation', 'side'], () => {
    const hadFocus = panel.contains(document.activeElement);
    const isChanging = enter.hidden !== Boolean(state.side);
    panel.hidden = !state.explanation;
    enter.hidden = Boolean(state.side);
    pixel.hidden = sliders.hidden = !state.side;
    document.body.classList.toggle('from-side', Boolean(state.side));
    if (hadFocus && isChanging) byId('picture').focus();
  });
  watch(['view', 'pixel'], () => {
    if (state.view !== 'explain' || !state.pixel) update({ side: null });
  });
}
