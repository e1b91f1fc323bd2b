// Draws the ray tree over a picture from the side. The chosen ray's hit also gets its normal, its
// angles and its shadow rays.
import { cubeAt } from '../model/bounds.js';
import { Camera } from '../model/camera.js';
import { raysOf } from '../model/explanation.js';
import { placeLabels } from '../model/labels.js';
import { labelOf } from '../model/parts.js';
import { arcTo } from '../model/side.js';
import { state, update, watch } from '../model/store.js';
import { add, length, scale, subtract, unit } from '../model/vector.js';
import { follower } from '../net/follow.js';
import { traceOtherPaths, traceShadowRays } from '../net/probes.js';
import { degrees } from '../ui/board.js';
import { byId, fill, svg } from '../ui/dom.js';
import { handleBoxes } from './handles.js';

/** @import { Explanation, Hit, Ray } from '../model/explanation.js' */
/** @import { ShadowRay } from '../model/side.js' */
/** @import { Vector } from '../model/vector.js' */
/** Words that belong at a point of the screen.
 * @typedef {{text: string, term: string, from: number[], towards: number[]}} Note */

const NORMAL = { share: 0.17, least: 48 }; // its length: of the height, and in pixels
const ARC = 0.62; // of the normal's length
const FAR = 100; // times the camera's distance, for a ray that never ends
const LETTER = 8; // pixels wide, about
const LONGEST_NAME = 18;
const SHORTEST_ARROW = 30;
const NEAR = 14; // pixels; a note within this of its point needs no line to it

/** What is drawn: shapes at once, and notes when it is known what they must avoid. */
class Sketch {
  /** @type {SVGElement[]} */
  shapes = [];
  /** @type {Note[]} */
  notes = [];
  obstacles = handleBoxes();

  /** @param {Camera} camera */
  constructor(camera) {
    this.camera = camera;
  }

  /** Gives the part that is in the picture, if any is.
   * @param {Vector} from @param {Vector} to @param {Record<string, unknown>} props */
  line(from, to, props, { hasArrow = false, isAvoided = true } = {}) {
    const ends = this.camera.segment(from, to);
    if (!ends) return null;
    const step = subtract(ends[1], ends[0]);
    const [dx, dy] = unit(step);
    const transform = `matrix(${dx} ${dy} ${-dy} ${dx} ${add(ends[0], step, 0.6).join(' ')})`;
    const d = `M${ends[0]}L${ends[1]}`;
    const head =
      hasArrow &&
      length(step) > SHORTEST_ARROW &&
      svg('path', { class: 'head', d: 'M6 0l-12 5v-10z', transform });
    const grasp = Boolean(props.onpointerdown) && svg('path', { class: 'grasp', d });
    this.shapes.push(svg('g', props, grasp, svg('path', { class: 'shaft', d }), head));
    for (let along = 0; isAvoided && along < length(step); along += 2 * LETTER) {
      this.obstacles.push(cubeAt(add(ends[0], [dx, dy], along), 2));
    }
    return ends;
  }

  /** @param {Vector} point @param {string} d a path about it @param {Record<string, unknown>} props */
  mark(point, d, props) {
    const [at] = this.camera.segment(point, point) ?? [];
    if (at) this.shapes.push(svg('path', { d, transform: `translate(${at})`, ...props }));
    return at;
  }

  /** @param {string} text @param {string} term @param {number[]} from @param {number[]} away */
  note(text, term, from, away = [0, -1]) {
    this.notes.push({ text, term, from, towards: length(away) > 0 ? unit(away) : [0, -1] });
  }

  finish() {
    const labels = this.notes.map((note) => ({ ...note, width: LETTER * (note.text.length + 1) }));
    const places = placeLabels(labels, this.obstacles, this.camera.size);
    const words = labels.map(({ text, term, from, width }, i) => {
      const [x, y] = places[i];
      const edge = [Math.max(x - width / 2, Math.min(x + width / 2, from[0])), y];
      const away = subtract(from, edge);
      const leader =
        length(away) > 2 * NEAR &&
        svg('path', { class: 'leader', d: `M${from}L${add(edge, unit(away), LETTER)}` });
      return svg('g', { 'data-term': term }, leader, svg('text', { x, y }, text));
    });
    return [...this.shapes, ...words];
  }
}

/** @param {Explanation} explanation @param {string} part */
function shortName({ scene }, part) {
  const name = part ? labelOf(scene, part) : 'sky';
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

/** @param {Ray} ray @param {Camera} camera */
const endOf = ({ hit, origin, direction }, camera) =>
  hit?.point ?? add(origin, direction, FAR * camera.distance);

/** A ray that weighs little is faint. @param {Sketch} sketch @param {Ray} ray */
function drawRay(sketch, ray) {
  const isChosen = ray === state.ray;
  const isStrong = isChosen || Boolean(state.ray?.children.includes(ray));
  const props = {
    class: isChosen ? 'beam chosen' : 'beam',
    'data-term': ray.kind,
    opacity: isStrong ? 1 : Math.min(1, 0.25 + Math.sqrt(ray.weight)),
    onpointerdown: () => update({ ray }),
  };
  const end = endOf(ray, sketch.camera);
  const ends = sketch.line(ray.origin, end, props, { hasArrow: true, isAvoided: isStrong });
  if (ray.hit) sketch.mark(end, 'M0 0h0', { class: 'dot', 'data-term': ray.kind });
  return ends;
}

/** @param {Sketch} sketch @param {Ray} ray @param {Hit} hit */
function drawAngles(sketch, ray, { point, normal, incidence }) {
  const { camera } = sketch;
  const [origin] = camera.segment(point, point) ?? [];
  if (!origin) return;
  const reach = Math.max(NORMAL.share * camera.size.height, NORMAL.least) * camera.pixelAt(point);
  const tip = add(point, normal, reach);
  sketch.line(add(point, normal, -reach), tip, { class: 'beam dashed', 'data-term': 'normal' });
  const angles = [
    { kind: ray.kind, direction: scale(ray.direction, -1), angle: incidence },
    ...ray.children,
  ];
  for (const { kind, direction, angle } of angles) {
    const arc = arcTo(normal, direction).map((v) => camera.project(add(point, v, ARC * reach)));
    const middle = arc[arc.length >> 1];
    sketch.shapes.push(svg('path', { class: 'arc', 'data-term': kind, d: `M${arc.join('L')}` }));
    sketch.note(degrees(angle), kind, middle, subtract(middle, origin));
  }
  sketch.note('N', 'normal', camera.project(tip), subtract(camera.project(tip), origin));
}

/** @param {Sketch} sketch @param {Explanation} explanation @param {ShadowRay} shadow */
function drawShadowRay(sketch, explanation, shadow) {
  const { light, from, direction, distance, share, blocker, stop } = shadow;
  const end = add(from, direction, Math.min(distance, FAR * sketch.camera.distance));
  const props = { class: 'beam dashed', 'data-term': 'shadow' };
  const ends = sketch.line(from, stop ?? end, props, { hasArrow: true });
  if (stop) sketch.line(stop, end, { ...props, opacity: 0.3 + 0.7 * share }, { isAvoided: false });
  const cross = stop && sketch.mark(stop, 'M-6-6l12 12M-6 6l12-12', { class: 'stop' });
  if (!ends) return;
  const words = blocker
    ? `${share > 0 ? 'dimmed' : 'blocked'} by ${shortName(explanation, blocker)}`
    : `to ${shortName(explanation, light)}`;
  const step = subtract(ends[1], ends[0]);
  sketch.note(words, 'shadow', cross || add(ends[0], step, 0.8), [-step[1], step[0]]);
}

/** @param {Explanation} explanation @param {ShadowRay[]} shadows @param {Ray[]} paths */
function sketchOf(explanation, shadows, paths) {
  const sketch = new Sketch(new Camera(state.frame?.scene, state.shown));
  for (const { ray } of paths.flatMap((path) => raysOf(path).slice(1))) {
    const props = { class: 'beam other', 'data-term': ray.kind };
    sketch.line(ray.origin, endOf(ray, sketch.camera), props, { isAvoided: false });
  }
  const [first] = raysOf(explanation.ray).map(({ ray }) => drawRay(sketch, ray));
  if (state.ray?.hit) drawAngles(sketch, state.ray, state.ray.hit);
  for (const shadow of shadows) drawShadowRay(sketch, explanation, shadow);
  const eye = sketch.mark(explanation.ray.origin, 'M0 0h0', { class: 'dot eye' });
  if (first) sketch.note(eye ? 'camera' : 'from the camera', 'camera', first[0]);
  return sketch.finish();
}

export function mountRays() {
  /** @type {ShadowRay[]} */
  let shadows = [];
  /** Other paths are slow to get, so they are kept for as long as their explanation.
   * @type {{of: Explanation | null, paths: Ray[]}} */
  let others = { of: null, paths: [] };
  function draw() {
    const { explanation, side, frame } = state;
    const paths = others.of === explanation ? others.paths : [];
    fill(byId('rays'), explanation && side && frame && sketchOf(explanation, shadows, paths));
  }
  const follow = follower({
    async draft(signal) {
      const { explanation, ray, side } = state;
      shadows =
        explanation && side && ray?.hit
          ? await traceShadowRays(explanation.scene, ray.hit, signal)
          : [];
      draw();
    },
    async refine(signal) {
      const { explanation, side } = state;
      if (!side || explanation?.integrator !== 'path' || others.of === explanation) return;
      others = { paths: await traceOtherPaths(explanation, signal), of: explanation };
      draw();
    },
    refused: () => {}, // the viewport's own requests report it
  });
  let wasAside = false;
  watch(['side'], () => {
    if (wasAside !== Boolean(state.side)) follow();
    wasAside = Boolean(state.side);
  });
  watch(['explanation', 'ray'], follow);
  watch(['frame', 'shown'], draw);
}
