// The scene that the pictures show: the written one, under the course's settings, and seen from
// where the user is looking.
import { asRecord, isRecord } from '../json/pointer.js';
import { put } from '../json/rewrite.js';
import { imageSize } from '../model/camera.js';
import { changesScene, courseQuery } from '../model/course.js';
import { seenFromLook, viewpoint } from '../model/look.js';
import { withDefaults } from '../model/schema.js';
import { state } from '../model/store.js';
import { OPENED, versionNamed } from '../model/versions.js';
import { requestJson } from './api.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { State } from '../model/store.js' */

/** A picture to render: the name of its version, its scene's text, and that scene's samples.
 * @typedef {{name: string, text: string, samples: number}} Side */

/** What it depends on. @type {(keyof State)[]} */
export const VIEWED = ['text', 'look', 'side', 'course'];

/** Gives a function that has the server apply the course's settings to a text, as it does for the
 * verdict. It remembers its last answer. */
function converter() {
  /** @type {{text: string, course: State['course'], scene: Json} | null} */
  let latest = null;
  return async (/** @type {string} */ text, /** @type {AbortSignal | undefined} */ signal) => {
    const { course } = state;
    if (latest?.text === text && latest.course === course) return latest.scene;
    const scene = await requestJson('v1/convert', { body: text, query: courseQuery(), signal });
    latest = { text, course, scene };
    return scene;
  };
}

const [presentScene, openedScene] = [converter(), converter()];

/** The text must parse.
 * @param {AbortSignal} [signal] @returns {Promise<{text: string, scene: Json}>} */
export async function viewedScene(signal, look = viewpoint()) {
  const { text, tree } = state;
  const isSet = changesScene();
  const scene = seenFromLook(isSet ? await presentScene(text, signal) : state.scene, look);
  if (isSet) return { scene, text: JSON.stringify(scene) };
  const isMoved = look && tree && isRecord(scene);
  return { scene, text: isMoved ? put(text, tree, '/camera', scene.camera) : text };
}

/** @param {string} name @param {Json} scene @returns {Side} */
const sideOf = (name, scene, text = JSON.stringify(scene)) => ({
  name,
  text,
  samples: withDefaults('image', scene?.image).samples,
});

/** Every version has the viewed scene's camera and size.
 * @param {string} name @param {Json} scene @param {AbortSignal} signal */
async function versionOf(name, scene, signal) {
  if (name !== OPENED) return sideOf(name, versionNamed(name)?.make(scene));
  const opened = await openedScene(state.original, signal);
  const image = { ...asRecord(opened.image), ...imageSize(scene) };
  return sideOf(name, { ...opened, camera: scene.camera, image });
}

/** The viewed scene, and what the viewport shows of it: itself, or in Compare two versions.
 * @param {AbortSignal} signal */
export async function viewedSides(signal) {
  const { scene, text } = await viewedScene(signal);
  const sides =
    state.view === 'compare' && isRecord(scene)
      ? await Promise.all(state.versus.map((name) => versionOf(name, scene, signal)))
      : [sideOf('now', scene, text)];
  return { scene, sides };
}
