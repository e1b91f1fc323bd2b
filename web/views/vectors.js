// Draws an explained ray over the picture: the way it came, and N, L, R and V where it lands.
import { cubeAt } from '../model/bounds.js';
import { Camera, imageSize } from '../model/camera.js';
import { pathTo, raysOf, subscriptOf } from '../model/explanation.js';
import { placeLabels } from '../model/labels.js';
import { state, watch } from '../model/store.js';
import { add, dot, length, radians, scale, subtract, unit } from '../model/vector.js';
import { byId, fill, svg } from '../ui/dom.js';
import { handleBoxes } from './handles.js';

/** @import { Explanation, Hit, Light } from '../model/explanation.js' */
/** @import { Vector } from '../model/vector.js' */

const REACH = { share: 0.22, least: 75 }; // a unit vector's length: of the height, and in pixels
const END_ON = 10; // pixels; a shorter arrow points at the viewer
const LETTER = 11; // pixels wide, about
const NEAR = 32; // pixels; a label within this of its arrow needs no line to it
const MOST_OTHER_LIGHTS = 4;

/** A vector on the screen.
 * @typedef {{name: string, subscript: string, step: number[], isDim?: boolean}} Arrow */

/** @param {Arrow} arrow */
const isEndOn = ({ step }) => length(step) < END_ON;

/** An arrow from the origin; one that is seen end on is a ring. A label that had to move away has
 * a thin line back to its arrow.
 * @param {Arrow} arrow @param {number[]} anchor what is labelled @param {number[]} place the label's */
function arrowElement(arrow, anchor, place) {
  const { name, subscript, step, isDim } = arrow;
  const props = { class: isDim ? 'vector dim' : 'vector', 'data-vector': name };
  const away = subtract(place, anchor);
  const leader =
    length(away) > NEAR &&
    svg('path', { class: 'leader', d: `M${anchor}L${add(place, unit(away), -LETTER)}` });
  const text = svg('text', { x: place[0], y: place[1] }, name + subscript);
  if (isEndOn(arrow)) return svg('g', props, svg('circle', { r: END_ON }), leader, text);
  const [[x2, y2], [dx, dy]] = [step, unit(step)];
  const transform = `matrix(${dx} ${dy} ${-dy} ${dx} ${x2} ${y2})`;
  const head = svg('path', { d: 'M2 0l-11 4.5v-9z', transform });
  return svg('g', props, svg('line', { x2, y2 }), head, leader, text);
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

/** What a label must not lie on: the arrows, the ring and the lights' handles.
 * @param {Arrow[]} arrows @param {number[]} origin */
function obstacles(arrows, origin) {
  const shafts = arrows.flatMap(({ step }) =>
    [0.2, 0.4, 0.6, 0.8, 1].map((share) => cubeAt(add(origin, step, share), 2)),
  );
  return [cubeAt(origin, END_ON), ...shafts, ...handleBoxes()];
}

/** @param {Hit} hit @param {Camera} camera */
function vectorsAt(hit, camera) {
  if (camera.depthOf(hit.point) <= 0) return null;
  const origin = camera.project(hit.point);
  const reach = Math.max(REACH.share * camera.size.height, REACH.least) * camera.pixelAt(hit.point);
  /** @param {string} name @param {Vector} direction @param {Light} [light] @returns {Arrow} */
  const arrow = (name, direction, light) => ({
    name,
    subscript: light ? subscriptOf(hit, light) : '',
    step: subtract(camera.project(add(hit.point, direction, reach)), origin),
  });
  const lead = leadingLight(hit.lights);
  const others = hit.lights.filter((light) => light !== lead).slice(0, MOST_OTHER_LIGHTS);
  const arrows = [
    arrow('V', hit.view),
    arrow('N', hit.normal),
    ...(lead ? [arrow('L', lead.direction, lead), arrow('R', lead.mirror, lead)] : []),
    ...(lead?.n_dot_h === undefined ? [] : [arrow('H', lead.halfway, lead)]),
    ...(hit.emitter ? [{ ...arrow('L', hit.emitter.direction), isDim: Boolean(lead) }] : []),
    ...others.map((light) => ({ ...arrow('L', light.direction, light), isDim: true })),
  ];
  const clear = clearestDirection(arrows);
  const labels = arrows.map((each) => ({
    from: add(origin, isEndOn(each) ? scale(clear, END_ON) : each.step),
    towards: isEndOn(each) ? clear : unit(each.step),
    width: LETTER * (1.5 + each.subscript.length),
  }));
  const places = placeLabels(labels, obstacles(arrows, origin), camera.size);
  const elements = arrows.map((each, i) =>
    arrowElement(each, subtract(labels[i].from, origin), subtract(places[i], origin)),
  );
  return svg('g', { transform: `translate(${origin})` }, elements.reverse());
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
  watch(['explanation', 'ray', 'frame', 'shown', 'view', 'selection', 'side'], () => {
    const { explanation, ray, shown } = state;
    if (!explanation || state.view !== 'explain' || state.side) return fill(byId('vectors'));
    const camera = new Camera(explanation.scene, shown);
    const zoom = shown.width / imageSize(explanation.scene).width;
    const [cx, cy] = explanation.pixel.map((x) => (x + 0.5) * zoom);
    const spot = svg('circle', { class: 'probe', cx, cy, r: 3.5 });
    fill(byId('vectors'), route(explanation, camera), ray?.hit && vectorsAt(ray.hit, camera), spot);
  });
}
