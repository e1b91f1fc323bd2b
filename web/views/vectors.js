// Draws an explained ray over the picture: the way it came, and N, L, R and V where it lands.
import { Camera, imageSize } from '../model/camera.js';
import { pathTo, raysOf } from '../model/explanation.js';
import { state, watch } from '../model/store.js';
import { add, length } from '../model/vector.js';
import { byId, fill, svg } from '../ui/dom.js';

/** @import { Explanation, Hit, Light } from '../model/explanation.js' */
/** @import { Vector } from '../model/vector.js' */

const REACH = 0.2; // a unit vector's length, as a share of the picture's height
const END_ON = 10; // pixels; a shorter arrow points at the viewer
const LABEL_GAP = 13;
const MOST_OTHER_LIGHTS = 4;

/** An arrow, or the ring that stands for one seen end on.
 * @param {string} name @param {number[]} from @param {number[]} to @param {boolean} isDim */
function arrow(name, [x1, y1], [x2, y2], isDim) {
  const size = Math.hypot(x2 - x1, y2 - y1);
  const props = { class: isDim ? 'vector dim' : 'vector', 'data-vector': name };
  if (size < END_ON) {
    const label = svg(
      'text',
      { x: x1, y: y1 + 2 * LABEL_GAP },
      name === 'V' ? 'V, towards you' : name,
    );
    return svg('g', props, svg('circle', { cx: x1, cy: y1, r: END_ON }), label);
  }
  const [dx, dy] = [(x2 - x1) / size, (y2 - y1) / size];
  const transform = `matrix(${dx} ${dy} ${-dy} ${dx} ${x2} ${y2})`;
  return svg(
    'g',
    props,
    svg('line', { x1, y1, x2, y2 }),
    svg('path', { d: 'M2 0l-11 4.5v-9z', transform }),
    svg('text', { x: x2 + LABEL_GAP * dx, y: y2 + LABEL_GAP * dy }, name),
  );
}

/** The selected light, or else the one that gives most. @param {Light[]} lights */
function leadingLight(lights) {
  /** @param {Light} light */
  const gain = (light) => length(add(light.diffuse, light.specular));
  return (
    lights.find(({ light }) => light === state.selection) ??
    lights.toSorted((a, b) => gain(b) - gain(a))[0]
  );
}

/** @param {Hit} hit @param {Camera} camera */
function vectorsAt(hit, camera) {
  if (camera.depthOf(hit.point) <= 0) return [];
  const reach = REACH * camera.size.height * camera.pixelAt(hit.point);
  /** @param {string} name @param {Vector} direction */
  const draw = (name, direction, isDim = false) =>
    arrow(name, camera.project(hit.point), camera.project(add(hit.point, direction, reach)), isDim);
  const lead = leadingLight(hit.lights);
  return [
    ...hit.lights
      .filter((light) => light !== lead)
      .slice(0, MOST_OTHER_LIGHTS)
      .map((light) => draw('L', light.direction, true)),
    draw('N', hit.normal),
    lead && draw('L', lead.direction),
    lead && draw('R', lead.mirror),
    lead && 'n_dot_h' in lead && draw('H', lead.halfway),
    draw('V', hit.view),
  ];
}

/** The rays from the camera's hit to the chosen one. @param {Explanation} explanation @param {Camera} camera */
function route(explanation, camera) {
  const chosen = pathTo(explanation, state.ray);
  return raysOf(explanation.ray)
    .filter(({ ray, path }) => ray.level > 1 && chosen.startsWith(path))
    .map(({ ray }) => {
      const end = ray.hit?.point ?? add(ray.origin, ray.direction, camera.distance / 4);
      const [[x1, y1], [x2, y2]] = [camera.project(ray.origin), camera.project(end)];
      return svg('line', { class: 'route', 'data-term': ray.kind, x1, y1, x2, y2 });
    });
}

export function mountVectors() {
  watch(['explanation', 'ray', 'shown', 'view', 'selection'], () => {
    const { explanation, ray, shown } = state;
    if (!explanation || state.view !== 'explain') return fill(byId('vectors'));
    const camera = new Camera(explanation.scene, shown);
    const zoom = shown.width / imageSize(explanation.scene).width;
    const [cx, cy] = explanation.pixel.map((x) => (x + 0.5) * zoom);
    const spot = svg('circle', { class: 'probe', cx, cy, r: 3.5 });
    fill(byId('vectors'), route(explanation, camera), ray?.hit && vectorsAt(ray.hit, camera), spot);
  });
}
