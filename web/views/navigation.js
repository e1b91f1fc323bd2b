// Orbit, pan and zoom, by mouse, touch or keys. None of them edits the scene.
import { Camera } from '../model/camera.js';
import { isEditable } from '../model/document.js';
import { lookFrom, seenFromLook } from '../model/look.js';
import { state } from '../model/store.js';
import { clamp } from '../model/vector.js';
import { ARROWS, placeIn, unzoomed } from '../ui/drag.js';

const TAP_PIXELS = 4;
const KEY_PIXELS = 20;
const KEY_ZOOM = 1.1;
const WHEEL = { zoomPerPixel: 0.001, pixelsPerLine: 30, mostPixels: 200 };

/** @type {Record<string, number>} */
const ZOOMS = { '+': KEY_ZOOM, '=': KEY_ZOOM, '-': 1 / KEY_ZOOM };

const camera = () => new Camera(seenFromLook(state.scene), state.shown);

/** A text that does not parse gives no new picture.
 * @param {import('../model/camera.js').Look} look */
const move = (look) => isEditable() && lookFrom(look);

/** The middle of the fingers, and how far apart they are. @param {Map<number, number[]>} fingers */
function grasp(fingers) {
  const [a, b = a] = [...fingers.values()];
  return { x: (a[0] + b[0]) / 2, y: (a[1] + b[1]) / 2, span: Math.hypot(a[0] - b[0], a[1] - b[1]) };
}

/** @param {HTMLElement} element @param {(place: number[]) => void} tap */
function followPointers(element, tap) {
  /** @type {Map<number, number[]>} */
  const fingers = new Map();
  let isTap = false;
  element.addEventListener('pointerdown', (event) => {
    if (event.defaultPrevented) return;
    element.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, [event.clientX, event.clientY]);
    isTap = fingers.size === 1 && event.button === 0;
  });
  element.addEventListener('pointermove', (event) => {
    if (!fingers.has(event.pointerId)) return;
    const from = grasp(fingers);
    if (isTap && Math.hypot(event.clientX - from.x, event.clientY - from.y) < TAP_PIXELS) return;
    isTap = false;
    const to = grasp(fingers.set(event.pointerId, [event.clientX, event.clientY]));
    const pixels = unzoomed([to.x - from.x, to.y - from.y]);
    const isPan = fingers.size > 1 || event.shiftKey || event.buttons > 1;
    move(
      isPan
        ? camera().pan(pixels, from.span && to.span ? to.span / from.span : 1)
        : camera().orbit(pixels),
    );
  });
  element.addEventListener('pointerup', (event) => {
    if (fingers.delete(event.pointerId) && isTap) tap(placeIn(event, element));
  });
  element.addEventListener('pointercancel', (event) => fingers.delete(event.pointerId));
}

/** @param {WheelEvent} event */
function onWheel(event) {
  // In a frame, the wheel scrolls the page around it until the picture has been clicked.
  if (parent !== window && !document.hasFocus()) return;
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? WHEEL.pixelsPerLine : 1);
  const bounded = clamp(pixels, -WHEEL.mostPixels, WHEEL.mostPixels);
  move(camera().pan([0, 0], Math.exp(-bounded * WHEEL.zoomPerPixel)));
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const pixels = ARROWS[event.key]?.map((step) => step * KEY_PIXELS);
  const zoom = ZOOMS[event.key];
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || !(pixels || zoom)) return;
  event.preventDefault();
  move(zoom || event.shiftKey ? camera().pan(pixels ?? [0, 0], zoom) : camera().orbit(pixels));
}

/** Leaves alone an event whose default a handle has prevented.
 * @param {HTMLElement} element @param {(place: number[]) => void} tap a press that did not move */
export function navigate(element, tap) {
  followPointers(element, tap);
  element.addEventListener('wheel', onWheel, { passive: false });
  element.addEventListener('keydown', onKey);
  element.addEventListener('contextmenu', (event) => event.preventDefault());
}
