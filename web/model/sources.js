// The files that a scene names by their paths. A browser tells only a file's own name, and the
// paths in course files are often out of date, so they are matched by that name alone.
import { JsonError, parse } from '../json/parse.js';
import { childOf } from '../json/pointer.js';
import { setEach } from '../json/rewrite.js';

/** @import { Json } from '../json/pointer.js' */
/** @typedef {{pointer: string, name: string}} Source */

/** Ours, and those of CS 1230. */
const KEYS = ['src', 'textureFile', 'meshFile'];
const INI_SCENE = /^([ \t]*scene[ \t]*=[ \t]*)(?:"([^"\r\n]*)"|([^;\r\n]*)).*/im;

/** @param {string} path */
const nameIn = (path) => path.trim().replace(/.*[/\\]/, '');

/** Windows and macOS do not tell capitals apart, or two ways to write an accent.
 * @param {string} a @param {string} b */
export const isSameName = (a, b) => a.normalize().toLowerCase() === b.normalize().toLowerCase();

/** @param {string} name */
export const stemOf = (name) => name.replace(/(.)\.[^.]*$/, '$1');

/** @param {Json} value @param {string} pointer @returns {Source[]} */
function search(value, pointer) {
  return Object.entries(value ?? {}).flatMap(([key, inner]) => {
    if (typeof inner === 'object') return search(inner, childOf(pointer, key));
    const isPath =
      KEYS.includes(key) && typeof inner === 'string' && !/^(asset:|data:|$)/.test(inner);
    return isPath ? [{ pointer: childOf(pointer, key), name: nameIn(inner) }] : [];
  });
}

/** None if the text is not JSON. @param {string} text */
export function sourcesIn(text) {
  try {
    return search(parse(text).value, '');
  } catch (error) {
    if (error instanceof JsonError) return [];
    throw error;
  }
}

/** The text, with `src` wherever it named a file.
 * @param {string} text @param {string} name @param {string} src */
export function withSource(text, name, src) {
  const uses = sourcesIn(text).filter((source) => isSameName(source.name, name));
  return uses.length > 0
    ? setEach(
        text,
        uses.map(({ pointer }) => pointer),
        src,
      )
    : text;
}

/** The name of the JSON scene that a CS 1230 .ini file asks for, or ''. @param {string} ini */
export function sceneInIni(ini) {
  const [, , quoted, plain] = INI_SCENE.exec(ini) ?? [];
  const path = quoted ?? plain ?? '';
  return /^data(:|$)/.test(path) ? '' : nameIn(path);
}

/** The .ini file with that scene written into it, since the server opens no paths.
 * @param {string} ini @param {string} scene */
export function iniHolding(ini, scene) {
  const bytes = Array.from(new TextEncoder().encode(scene), (byte) => String.fromCharCode(byte));
  return ini.replace(INI_SCENE, `$1data:;base64,${btoa(bytes.join(''))}`);
}
