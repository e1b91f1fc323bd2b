// Builds elements. Text goes in as text nodes only, so nothing that a user wrote becomes markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** Attributes, and listeners as `onclick` and so on. @typedef {Record<string, any>} Props */

/** @param {(Child | Child[])[]} children @returns {(Node | string)[]} */
const present = (children) => children.flat().flatMap((child) => child || []);

/** @template {Element} E
 * @param {E} element @param {Props} props @param {(Child | Child[])[]} children */
function furnish(element, props, children) {
  for (const [key, value] of Object.entries(props)) {
    if (typeof value === 'function') element.addEventListener(key.slice('on'.length), value);
    else if (key.startsWith('aria-') && value !== undefined) element.setAttribute(key, value);
    else if (value !== false && value !== undefined) {
      element.setAttribute(key, value === true ? '' : value);
    }
  }
  element.append(...present(children));
  return element;
}

/** @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Props} props @param {(Child | Child[])[]} children */
export const h = (tag, props = {}, ...children) =>
  furnish(document.createElement(tag), props, children);

/** @param {keyof SVGElementTagNameMap} tag
 * @param {Props} props @param {(Child | Child[])[]} children */
export const svg = (tag, props = {}, ...children) =>
  furnish(document.createElementNS('http://www.w3.org/2000/svg', tag), props, children);

/** An element of index.html. @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Replaces an element's contents. The focus goes on to the new element with the same `data-key`.
 * @param {Element} element @param {(Child | Child[])[]} children */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  const key = focused?.getAttribute('data-key');
  element.replaceChildren(...present(children));
  if (typeof key === 'string') focusKey(element, key);
}

/** @param {Element} within @param {string} key */
export function focusKey(within, key) {
  const element = within.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (element instanceof HTMLElement) element.focus({ preventScroll: true });
}

/** Sets CSS properties, which the security policy does not allow in an attribute.
 * @template {HTMLElement} E @param {E} element @param {Record<string, string | number>} styles */
export function styled(element, styles) {
  for (const [key, value] of Object.entries(styles)) element.style.setProperty(key, String(value));
  return element;
}

/** @param {HTMLCanvasElement} canvas @param {ImageBitmap} image */
export function paint(canvas, image) {
  Object.assign(canvas, { width: image.width, height: image.height });
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(image, 0, 0);
}

/** RGBA bytes. @param {HTMLCanvasElement} canvas */
export const bytesOf = (canvas, x = 0, y = 0, width = canvas.width, height = canvas.height) =>
  canvas.getContext('2d')?.getImageData(x, y, width, height).data ?? new Uint8ClampedArray();

/** For work that can wait: runs it once after a delay, however often it is asked for meanwhile.
 * @param {number} milliseconds @param {() => void} work */
export function throttled(milliseconds, work) {
  let timer = 0;
  return () => {
    timer ||= setTimeout(() => {
      timer = 0;
      work();
    }, milliseconds);
  };
}

/** @param {string} accept @returns {Promise<File[]>} */
export const chooseFiles = (accept = '', multiple = false) =>
  new Promise((resolve) => {
    const input = h('input', { type: 'file', accept, multiple });
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });

/** The server's remarks start in lower case, to follow a place. @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
