// Starts a live figure: /embed/{id}, with its view and sliders in the address's fragment. It keeps
// nothing, in the browser or on the server, and asks only for the scene, its pictures and its rays.
import { mountSliders } from './form/sliders.js';
import { format } from './json/format.js';
import { begin } from './model/document.js';
import { slidersInLink, viewInLink } from './model/link.js';
import { sceneName } from './model/parts.js';
import { useSchema } from './model/schema.js';
import { state, update } from './model/store.js';
import { onRefusal, requestJson, urlOf } from './net/api.js';
import { startFrames } from './net/frames.js';
import { followPixel } from './net/pixel.js';
import { forbidJobs } from './net/render.js';
import { byId, h } from './ui/dom.js';
import { button, invitation } from './ui/widgets.js';
import { mountWipe } from './views/compare.js';
import { mountEquation } from './views/equation.js';
import { mountNotices } from './views/notices.js';
import { mountRays } from './views/rays.js';
import { mountVectors } from './views/vectors.js';
import { mountViewport } from './views/viewport.js';

const id = location.pathname.split('/').at(-1);
const link = new URLSearchParams(location.hash.slice(1));
if (!['explain', 'compare'].includes(link.get('view') ?? '')) link.delete('view');

/** @param {import('./json/pointer.js').Json} scene */
function show(scene) {
  const text = format(scene);
  function reset() {
    begin([{ text, original: text }]);
    update(viewInLink(link, scene));
  }
  reset();
  document.body.dataset.view = state.view;
  document.body.classList.toggle('from-side', Boolean(state.side));
  document.title = byId('name').textContent = sceneName(scene);

  forbidJobs();
  startFrames();
  followPixel();
  mountViewport();
  mountWipe();
  mountVectors();
  mountRays();
  mountEquation();
  const sliders = slidersInLink(link);
  mountSliders(byId('sliders'), [], () => sliders);
  const href = urlOf(`./#scene=${id}&${link}`);
  byId('footer').append(
    button('reset', 'Reset', reset, { class: 'button quiet' }),
    h('a', { href, target: '_blank' }, 'Open in Candela'),
  );
}

function showLoss() {
  const advice = h('p', {}, 'This server no longer has its scene.');
  byId('stage').replaceChildren(invitation('error', 'The figure is missing', advice));
}

mountNotices();
useSchema(await requestJson('v1/schema'));
await requestJson(`v1/scenes/${id}`).then(show, onRefusal(showLoss));
addEventListener('hashchange', () => location.reload());
