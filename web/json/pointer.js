// JSON pointers (RFC 6901): how the editor and the server both name a place in a scene.

/** @typedef {any} Json */

/** @param {Json} value */
export const isRecord = (value) =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The value if it is a list, else an empty one. @param {Json} value @returns {Json[]} */
export const asList = (value) => (Array.isArray(value) ? value : []);

/** The value if it is an object, else an empty one.
 * @param {Json} value @returns {Record<string, Json>} */
export const asRecord = (value) => (isRecord(value) ? value : {});

/** @param {string} pointer */
export const keysOf = (pointer) =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

/** @param {string} pointer @param {string | number} key */
export const childOf = (pointer, key) =>
  `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;

/** @param {string} pointer */
export const parentOf = (pointer) => pointer.slice(0, Math.max(0, pointer.lastIndexOf('/')));

/** @param {string} pointer */
export const lastKeyOf = (pointer) => keysOf(pointer).at(-1) ?? '';

/** @param {string} pointer @param {string} outer */
export const isWithin = (pointer, outer) => pointer === outer || pointer.startsWith(`${outer}/`);

/** Undefined if there is no such place.
 * @param {Json} root @param {string} pointer @returns {Json} */
export const valueAt = (root, pointer) =>
  keysOf(pointer).reduce(
    (value, key) =>
      typeof value === 'object' && value && Object.hasOwn(value, key) ? value[key] : undefined,
    root,
  );
