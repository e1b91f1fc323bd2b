// The tools that rotate and scale the selected object: their rings and arms, keys and buttons.
import { edit } from '../model/document.js';
import { recordAt, titleOf } from '../model/parts.js';
import { state, update, watch } from '../model/store.js';
import { rotated, scaled, scalingAxes, turningAxes } from '../model/turning.js';
import { add, dot, length, radians, round, subtract } from '../model/vector.js';
import { byId, svg } from '../ui/dom.js';
import { drag, placeIn } from '../ui/drag.js';
import { iconButton } from '../ui/widgets.js';

/** @import { Camera } from '../model/camera.js' */
/** @import { Grip } from '../model/grips.js' */
/** @import { Tool } from '../model/store.js' */

/** In pixels. An arm that is shorter is seen end on, and is left out. */
export const ARM = { length: 62, shortest: 24 };
const RING_POINTS = 48;
const DOUBLING_PIXELS = 90;
const KEY_STEP = { degrees: 15, factor: 1.1 };

/** The axis and the way that each key turns. @type {Record<string, number[]>} */
const TURNING_KEYS = {
  ArrowLeft: [1, -1],
  ArrowRight: [1, 1],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  PageUp: [2, 1],
  PageDown: [2, -1],
};

/** Each tool's key. @type {Record<Tool, string>} */
export const TOOL_KEYS = { move: 'm', rotate: 'r', scale: 's' };

/** Every move of a drag edits the scene as it was at the press.
 * @param {PointerEvent} press @param {(scene: typeof state.scene, pixels: number[]) => Record<string, unknown>} change */
function dragEdit(press, change) {
  press.preventDefault();
  byId('picture').setPointerCapture(press.pointerId); // what was pressed is about to be redrawn
  const { scene } = state;
  drag(press, (pixels) => edit(change(scene, pixels)));
}

/** A drag along the ring, as it runs where it was grasped, turns the object by as much.
 * @param {Grip} grip @param {Camera} camera */
function rings({ part, point }, camera) {
  const axes = turningAxes(state.scene, part);
  const radius = ARM.length * camera.pixelAt(point);
  return axes.map((_, axis) => {
    const [u, v] = [axes[(axis + 1) % 3], axes[(axis + 2) % 3]];
    const ring = Array.from({ length: RING_POINTS }, (_, i) => {
      const angle = radians((360 * i) / RING_POINTS);
      const place = add(add(point, u, radius * Math.cos(angle)), v, radius * Math.sin(angle));
      return { at: camera.project(place), isFar: camera.depthOf(place) > camera.depthOf(point) };
    });
    /** @param {PointerEvent} press */
    function onpointerdown(press) {
      const [x, y] = placeIn(press, byId('picture'));
      const pressed = [x * camera.size.width, y * camera.size.height];
      // Seen edge on, both halves lie under the pointer, and the near one is meant.
      const gaps = ring.map(({ at, isFar }) => length(subtract(at, pressed)) + (isFar ? 8 : 0));
      const i = gaps.indexOf(Math.min(...gaps));
      const along = subtract(ring[(i + 1) % RING_POINTS].at, ring[(i || RING_POINTS) - 1].at);
      dragEdit(press, (scene, pixels) => {
        const angle = dot(pixels, along) / (length(along) || 1) / ARM.length / radians(1);
        return rotated(scene, part, axis, round(angle, 1));
      });
    }
    const d = `M${ring.map(({ at }) => at).join('L')}z`;
    return svg(
      'g',
      { class: 'arm ring', 'data-axis': 'xyz'[axis], onpointerdown },
      ['grasp', 'shaft'].map((kind) => svg('path', { class: kind, d })),
    );
  });
}

/** @param {Grip} grip @param {Camera} camera */
function stretchers({ part, point }, camera) {
  const at = camera.project(point);
  return scalingAxes(state.scene, part).map((direction, axis) => {
    const tip = camera.project(add(point, direction, ARM.length * camera.pixelAt(point)));
    const arm = subtract(tip, at);
    /** @param {PointerEvent} press */
    const onpointerdown = (press) =>
      dragEdit(press, (scene, pixels) =>
        scaled(scene, part, [1, 1, 1].with(axis, 2 ** (dot(pixels, arm) / dot(arm, arm)))),
      );
    return (
      length(arm) >= ARM.shortest &&
      svg(
        'g',
        { class: 'arm', 'data-axis': 'xyz'[axis], onpointerdown },
        ['grasp', 'shaft'].map((kind) => svg('path', { class: kind, d: `M${at}L${tip}` })),
        svg('rect', { x: tip[0] - 7, y: tip[1] - 7, width: 14, height: 14, rx: 2 }),
        svg('text', { x: tip[0], y: tip[1] }, 'XYZ'[axis]),
      )
    );
  });
}

/** @param {typeof state.scene} scene @param {string} part @param {number} factor */
const grown = (scene, part, factor) => scaled(scene, part, [factor, factor, factor]);

/** What a tool draws, and what a key or a press does on the object's own handle. Without `press`,
 * that handle still moves the object.
 * @type {Partial<Record<Tool, {guides: typeof stretchers, key: (part: string, key: string) => void,
 *   press?: (part: string, press: PointerEvent) => void}>>} */
export const TOOLS = {
  rotate: {
    guides: rings,
    key(part, key) {
      const [axis, way] = TURNING_KEYS[key];
      edit(rotated(state.scene, part, axis, way * KEY_STEP.degrees));
    },
  },
  scale: {
    guides: stretchers,
    key: (part, key) =>
      edit(grown(state.scene, part, KEY_STEP.factor ** (/Up|Right/.test(key) ? 1 : -1))),
    press: (part, press) =>
      dragEdit(press, (scene, [dx, dy]) => grown(scene, part, 2 ** ((dx - dy) / DOUBLING_PIXELS))),
  },
};

export function mountTools() {
  const bar = byId('tools');
  for (const tool of /** @type {Tool[]} */ (Object.keys(TOOL_KEYS))) {
    const title = `${titleOf(tool)} (${TOOL_KEYS[tool].toUpperCase()})`;
    const choice = bar.appendChild(
      iconButton(tool, `${titleOf(tool)} tool`, () => update({ tool }), { title }),
    );
    watch(['tool'], () => choice.setAttribute('aria-pressed', String(state.tool === tool)));
  }
  watch(
    ['selection', 'view'],
    () => (bar.hidden = state.view !== 'scene' || recordAt(state.selection) !== 'object'),
  );
}
