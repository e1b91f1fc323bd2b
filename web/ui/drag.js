// Dragging, by mouse or by touch.

/** Unit steps on the screen, for what the arrow keys drag. @type {Record<string, number[]>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** From the screen's pixels to the page's, which are larger while presenting.
 * @param {number[]} pixels */
export const unzoomed = (pixels) =>
  pixels.map((x) => x / (Number(getComputedStyle(document.body).zoom) || 1));

/** Calls `move` with the pixels travelled since `press`, until that pointer lifts. It listens on
 * the window, so the pressed element may be redrawn meanwhile.
 * @param {PointerEvent} press @param {(pixels: number[]) => void} move */
export function drag(press, move) {
  const lifted = new AbortController();
  /** @param {'pointermove' | 'pointerup' | 'pointercancel'} type
   * @param {(event: PointerEvent) => void} react */
  const on = (type, react) =>
    addEventListener(type, (event) => event.pointerId === press.pointerId && react(event), {
      signal: lifted.signal,
    });
  on('pointermove', (event) =>
    move(unzoomed([event.clientX - press.clientX, event.clientY - press.clientY])),
  );
  on('pointerup', () => lifted.abort());
  on('pointercancel', () => lifted.abort());
}

/** Where an event lies in an element, from 0 to 1 on each axis.
 * @param {MouseEvent} event @param {Element} element */
export function placeIn(event, element) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return [(event.clientX - left) / width, (event.clientY - top) / height];
}

/** @param {number[]} place from 0 to 1 @param {{width: number, height: number}} size */
export const pixelAt = (place, { width, height }) =>
  [width, height].map((side, i) => Math.min(side - 1, Math.max(0, Math.floor(place[i] * side))));
