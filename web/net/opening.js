// Opens a scene file together with the files that it names: textures, meshes, and for a CS 1230
// .ini file, its JSON scene.
import { format } from '../json/format.js';
import { clearCourse } from '../model/course.js';
import { open } from '../model/document.js';
import { isLessonFile, openLessonFile } from '../model/lesson.js';
import {
  iniHolding,
  isSameName,
  sceneInIni,
  sourcesIn,
  stemOf,
  withSource,
} from '../model/sources.js';
import { tell } from '../model/store.js';
import { Refusal, requestJson } from './api.js';

/** @import { Query } from './api.js' */
/** What came of it. If `missing` names any files, a course's scene is still not open.
 * @typedef {{isOpen: boolean, used: File[], missing: string[]}} Outcome */

export const INI = /\.ini$/i;

/** UTF-8, or UTF-16 as Windows writes it. @param {File} file */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  return new TextDecoder(isBigEndian ? 'utf-16be' : isLittleEndian ? 'utf-16le' : 'utf-8').decode(
    bytes,
  );
}

/** For `catch`: makes a refusal say which file it is about. @param {File} file */
const blame = (file) => (/** @type {unknown} */ error) => {
  if (error instanceof Refusal) {
    const place = error.line ? `, line ${error.line}` : '';
    error.message = `${file.name}${place}: ${error.message}`;
  }
  throw error;
};

/** @param {File} file */
export const upload = (file) => requestJson('v1/assets', { body: file }).catch(blame(file));

/** @param {File[]} files @param {string} name */
const fileNamed = (files, name) => files.findLast((file) => isSameName(file.name, name));

/** Uploads those of `files` that a scene names, and writes the uploads into its text.
 * @param {string} text @param {File[]} files */
export async function supply(text, files) {
  const names = [...new Set(sourcesIn(text).map(({ name }) => name))];
  const used = [...new Set(names.flatMap((name) => fileNamed(files, name) ?? []))];
  /** @type {[string, string][]} */
  const uploads = [];
  for (const file of used) uploads.push([file.name, (await upload(file)).src]);
  /** @param {string} old */
  const rewrite = (old) => uploads.reduce((rest, each) => withSource(rest, ...each), old);
  return { rewrite, used, missing: names.filter((name) => !fileNamed(files, name)) };
}

/** One of our own scenes keeps its text, and opens even with mistakes, to be put right here. A
 * course's is converted, and named after its file. Throws a Refusal.
 * @param {File} main @param {File[]} files @param {Query} query for the conversion
 * @returns {Promise<Outcome>} */
export async function openScene(main, files, query = {}) {
  const mainText = await textOf(main);
  const inner = INI.test(main.name) ? sceneInIni(mainText) : '';
  const file = inner ? fileNamed(files, inner) : main;
  if (!file) return { isOpen: false, used: [main], missing: [inner] };
  const written = inner ? await textOf(file) : mainText;
  const { rewrite, used, missing } = await supply(written, files);
  const text = rewrite(written);
  used.push(main, file);
  if (isLessonFile(text)) {
    openLessonFile(text, main.name);
    return { isOpen: true, used, missing };
  }
  if (!inner && /^\s*[{/]/.test(text) && !text.includes('"globalData"')) {
    open(text);
    return { isOpen: true, used, missing };
  }
  try {
    const body = inner ? iniHolding(mainText, text) : text;
    const scene = await requestJson('v1/convert', { body, query }).catch(blame(main));
    if (inner) clearCourse(); // the .ini file has the settings
    open(`${format({ ...scene, name: stemOf(main.name) })}\n`);
    tell(`Converted ${main.name} to a Candela scene.`);
    return { isOpen: true, used, missing: [] };
  } catch (error) {
    const lacksFile =
      error instanceof Refusal && error.pointer.endsWith('/src') && missing.length > 0;
    if (!lacksFile) throw error;
    return { isOpen: false, used, missing };
  }
}
