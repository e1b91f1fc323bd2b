// Handles over the picture, by which lights and objects are dragged.
import { valueAt } from '../json/pointer.js';
import { cubeAt } from '../model/bounds.js';
import { Camera } from '../model/camera.js';
import { edit } from '../model/document.js';
import { gripsOf } from '../model/grips.js';
import { recordAt, titleOf } from '../model/parts.js';
import { state, update, watch } from '../model/store.js';
import { stepsFrom } from '../model/transform.js';
import { AXES, add, clamp, scale } from '../model/vector.js';
import { byId, fill, focusKey, h, styled, svg } from '../ui/dom.js';
import { ARROWS, drag } from '../ui/drag.js';
import { icon, iconOfPart } from '../ui/icons.js';
import { ARM, TOOLS } from './tools.js';

/** @import { Grip } from '../model/grips.js' */
/** @import { Vector } from '../model/vector.js' */

const MARGIN = 20; // a handle that is out of view waits this far inside the edge
const KEY_PIXELS = 12;
const INVITATION = 'Drag this light';

/** @type {Record<string, number>} */
const DEPTH_KEYS = { PageUp: 1, PageDown: -1 };

let hasMoved = false;
/** Those of the present scene. A handle that is not redrawn looks its own up. @type {Grip[]} */
let grips = [];

/** @param {Grip} grip */
const keyOf = ({ part, kind }) => `${part} ${kind}`;

/** @param {Grip} grip */
const latest = (grip) => grips.find((each) => keyOf(each) === keyOf(grip)) ?? grip;

/** Undefined while a grip only moves things. @param {Grip} grip */
const toolOf = ({ kind }) => (kind === 'object' ? TOOLS[state.tool] : undefined);

/** @param {Grip} grip @param {Camera} camera @param {Vector} by */
function move(grip, camera, by) {
  hasMoved = true;
  edit(grip.move(by, camera.pixelAt(grip.point) * 2));
}

/** A handle that starts a drag. @param {Grip} grip @param {Camera} camera
 * @param {(pixels: number[]) => Vector} moveFor */
const dragger = (grip, camera, moveFor) => (/** @type {PointerEvent} */ press) => {
  press.preventDefault();
  byId('picture').setPointerCapture(press.pointerId); // the handle itself is about to be redrawn
  focusKey(byId('handles'), keyOf(grip));
  update({ selection: grip.part });
  const instead = toolOf(grip)?.press;
  if (instead) return instead(grip.part, press);
  const held = latest(grip);
  drag(press, (pixels) => move(held, camera, moveFor(pixels)));
};

/** @param {Grip} grip @param {Camera} camera */
const nudger = (grip, camera) => (/** @type {KeyboardEvent} */ event) => {
  if (!(event.key in ARROWS || event.key in DEPTH_KEYS)) return;
  event.preventDefault();
  const tool = toolOf(grip);
  if (tool) return tool.key(grip.part, event.key);
  const flat = camera.shift(grip.point, ARROWS[event.key] ?? [0, 0]);
  const by = add(flat, camera.forward, (DEPTH_KEYS[event.key] ?? 0) * camera.pixelAt(grip.point));
  move(latest(grip), camera, scale(by, KEY_PIXELS));
};

/** @param {Grip} grip @param {Camera} camera */
function placeOf(grip, camera) {
  const [x, y] = camera.project(grip.point);
  const { width, height } = camera.size;
  const at = [clamp(x, MARGIN, width - MARGIN), clamp(y, MARGIN, height - MARGIN)];
  return { at, isInView: at[0] === x && at[1] === y && camera.depthOf(grip.point) > 0 };
}

/** Lights move across the view; objects slide over the floor.
 * @param {Grip} grip @param {Camera} camera @param {boolean} beckons */
function knob(grip, camera, beckons) {
  const { at, isInView } = placeOf(grip, camera);
  const isLight = grip.kind === 'light';
  /** @param {number[]} pixels */
  const moveFor = (pixels) =>
    camera[grip.kind === 'object' ? 'slide' : 'shift'](grip.point, pixels);
  const element = h(
    'button',
    {
      class: `handle ${grip.kind}${isInView ? '' : ' away'}${beckons ? ' beckons' : ''}`,
      'data-key': keyOf(grip),
      'aria-label': beckons
        ? `Move ${grip.label}. ${INVITATION}`
        : `${toolOf(grip) ? titleOf(state.tool) : 'Move'} ${grip.label}`,
      'aria-describedby': 'handle-keys',
      'aria-pressed': grip.part === state.selection,
      onpointerdown: dragger(grip, camera, moveFor),
      onkeydown: nudger(grip, camera),
      onclick: () => update({ selection: grip.part }),
    },
    isLight && icon(iconOfPart('light', valueAt(state.scene, `${grip.part}/type`))),
    h(
      'span',
      { class: at[0] > camera.size.width / 2 ? 'tag leftward' : 'tag' },
      beckons ? INVITATION : grip.label,
    ),
  );
  return styled(element, { left: `${at[0]}px`, top: `${at[1]}px` });
}

/** @param {number[]} from @param {number[]} to @param {string} kind */
const line = ([x1, y1], [x2, y2], kind) => svg('line', { x1, y1, x2, y2, class: kind });

/** An arm for each axis that is not seen end on. @param {Grip} grip @param {Camera} camera */
function arms(grip, camera) {
  const { at } = placeOf(grip, camera);
  const reach = ARM.length * camera.pixelAt(grip.point);
  return AXES.map((axis, i) => {
    const tip = camera.project(add(grip.point, axis, reach));
    const [dx, dy] = [tip[0] - at[0], tip[1] - at[1]];
    if (Math.hypot(dx, dy) < ARM.shortest) return null;
    /** @param {number[]} pixels */
    const moveFor = ([x, y]) => scale(axis, (reach * (x * dx + y * dy)) / (dx * dx + dy * dy));
    return svg(
      'g',
      { class: 'arm', 'data-axis': 'xyz'[i], onpointerdown: dragger(grip, camera, moveFor) },
      line(at, tip, 'grasp'),
      line(at, tip, 'shaft'),
      svg('circle', { cx: tip[0], cy: tip[1], r: 7 }),
      svg('text', { x: tip[0], y: tip[1] }, 'XYZ'[i]),
    );
  });
}

/** @param {Grip} grip @param {Camera} camera */
function guides(grip, camera) {
  if (grip.part !== state.selection) return [];
  if (grip.tether) return [line(placeOf(grip, camera).at, camera.project(grip.tether), 'tether')];
  if (state.view !== 'scene' || isBeckoning(grip) || !placeOf(grip, camera).isInView) return [];
  return (toolOf(grip)?.guides ?? arms)(grip, camera);
}

/** Until something has been dragged, the first light asks to be. @param {Grip} grip */
const isBeckoning = ({ kind, part }) =>
  !hasMoved &&
  !state.lesson &&
  state.view === 'scene' &&
  kind === 'light' &&
  part === '/lights/0' &&
  (part === state.selection || recordAt(state.selection) !== 'light');

/** What a label on the picture should not cover. */
export const handleBoxes = () =>
  [...byId('handles').querySelectorAll('button')].map(({ offsetLeft, offsetTop, offsetWidth }) =>
    cubeAt([offsetLeft, offsetTop], offsetWidth),
  );

export function mountHandles() {
  let drawn = '';
  watch(['canUndo'], () => byId('handles').classList.toggle('untouched', !state.canUndo));
  watch(['scene', 'frame', 'selection', 'shown', 'view', 'syntaxError', 'lesson', 'tool'], () => {
    const camera = new Camera(state.frame?.scene, state.shown);
    const all =
      state.frame && !state.syntaxError ? gripsOf(state.scene, state.selection, camera) : [];
    grips = all.filter(({ kind }) => state.view === 'scene' || kind !== 'object');
    const types = grips.map(({ part }) => valueAt(state.scene, `${part}/type`));
    const wanted = JSON.stringify([
      grips,
      types,
      camera,
      state.selection,
      state.view,
      grips.map(isBeckoning),
      state.tool,
      state.tool !== 'move' && stepsFrom(state.scene, state.selection),
    ]);
    if (wanted === drawn) return;
    drawn = wanted;
    fill(
      byId('arms'),
      grips.flatMap((grip) => guides(grip, camera)),
    );
    fill(
      byId('handles'),
      grips.map((grip) => knob(grip, camera, isBeckoning(grip))),
    );
  });
}
