// The scene that the pictures show: the written one, under the course's settings, and seen from
// where the user is looking.
import { isRecord } from '../json/pointer.js';
import { put } from '../json/rewrite.js';
import { changesScene, courseQuery } from '../model/course.js';
import { seenFromLook, viewpoint } from '../model/look.js';
import { state } from '../model/store.js';
import { requestJson } from './api.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { State } from '../model/store.js' */

/** What it depends on. @type {(keyof State)[]} */
export const VIEWED = ['text', 'look', 'side', 'course'];

/** @type {{text: string, course: State['course'], scene: Json} | null} */
let latest = null;

/** The server applies the settings, as it does for the verdict. @param {AbortSignal} [signal] */
export async function underCourse(signal) {
  const { text, course } = state;
  if (latest?.text === text && latest.course === course) return latest.scene;
  const scene = await requestJson('v1/convert', { body: text, query: courseQuery(), signal });
  latest = { text, course, scene };
  return scene;
}

/** The text must parse.
 * @param {AbortSignal} [signal] @returns {Promise<{text: string, scene: Json}>} */
export async function viewedScene(signal, look = viewpoint()) {
  const { text, tree } = state;
  const isSet = changesScene();
  const scene = seenFromLook(isSet ? await underCourse(signal) : state.scene, look);
  if (isSet) return { scene, text: JSON.stringify(scene) };
  const isMoved = look && tree && isRecord(scene);
  return { scene, text: isMoved ? put(text, tree, '/camera', scene.camera) : text };
}
