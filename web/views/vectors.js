// Draws an explained ray over the picture: the way it came, and N, L, R and V where it lands.
import { Camera, imageSize } from '../model/camera.js';
import { pathTo, raysOf } from '../model/explanation.js';
import { state, watch } from '../model/store.js';
import { add, dot, length, radians, scale, subtract, unit } from '../model/vector.js';
import { byId, fill, svg } from '../ui/dom.js';

/** @import { Explanation, Hit, Light } from '../model/explanation.js' */
/** @import { Vector } from '../model/vector.js' */

const REACH = { share: 0.22, least: 75 }; // a unit vector's length: of the height, and in pixels
const END_ON = 10; // pixels; a shorter arrow points at the viewer
const LABEL_GAP = 13;
const MOST_OTHER_LIGHTS = 4;

/** A vector on the screen. @typedef {{name: string, step: number[], isDim?: boolean}} Arrow */

/** @param {string} text @param {number[]} at */
const label = (text, [x, y]) => svg('text', { x, y }, text);

/** An arrow from the origin. One that is seen end on is a ring, with its name towards `clear`.
 * @param {Arrow} arrow @param {number[]} clear a direction in which no arrow points */
function arrowElement({ name, step, isDim }, clear) {
  const props = { class: isDim ? 'vector dim' : 'vector', 'data-vector': name };
  if (length(step) < END_ON) {
    const text = label(name, scale(clear, END_ON + LABEL_GAP));
    return svg('g', props, svg('circle', { r: END_ON }), text);
  }
  const [[x2, y2], [dx, dy]] = [step, unit(step)];
  const transform = `matrix(${dx} ${dy} ${-dy} ${dx} ${x2} ${y2})`;
  const head = svg('path', { d: 'M2 0l-11 4.5v-9z', transform });
  return svg(
    'g',
    props,
    svg('line', { x2, y2 }),
    head,
    label(name, add(step, [dx, dy], LABEL_GAP)),
  );
}

/** Of eight directions, the one farthest from every arrow. @param {Arrow[]} arrows */
function clearestDirection(arrows) {
  const steps = arrows.map(({ step }) => step).filter((step) => length(step) >= END_ON);
  /** @param {number[]} direction */
  const crowding = (direction) => Math.max(-1, ...steps.map((step) => dot(unit(step), direction)));
  const directions = Array.from({ length: 8 }, (_, i) => [
    Math.sin(radians(45 * i)),
    Math.cos(radians(45 * i)),
  ]);
  return directions.sort((a, b) => crowding(a) - crowding(b))[0];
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
  if (camera.depthOf(hit.point) <= 0) return null;
  const origin = camera.project(hit.point);
  const reach = Math.max(REACH.share * camera.size.height, REACH.least) * camera.pixelAt(hit.point);
  /** @param {string} name @param {Vector} direction @returns {Arrow} */
  const arrow = (name, direction, isDim = false) => ({
    name,
    isDim,
    step: subtract(camera.project(add(hit.point, direction, reach)), origin),
  });
  const lead = leadingLight(hit.lights);
  const others = hit.lights.filter((light) => light !== lead).slice(0, MOST_OTHER_LIGHTS);
  const arrows = [
    ...others.map((light) => arrow('L', light.direction, true)),
    ...(hit.emitter ? [arrow('L', hit.emitter.direction, Boolean(lead))] : []),
    arrow('N', hit.normal),
    ...(lead ? [arrow('L', lead.direction), arrow('R', lead.mirror)] : []),
    ...(lead?.n_dot_h === undefined ? [] : [arrow('H', lead.halfway)]),
    arrow('V', hit.view),
  ];
  const clear = clearestDirection(arrows);
  return svg(
    'g',
    { transform: `translate(${origin})` },
    arrows.map((each) => arrowElement(each, clear)),
  );
}

/** The rays from the camera's hit to the chosen one.
 * @param {Explanation} explanation @param {Camera} camera */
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
