// The scene that the pictures show, which is not always the one that is written.
import { isRecord } from '../json/pointer.js';
import { put } from '../json/rewrite.js';
import { seenFromLook } from '../model/look.js';
import { state } from '../model/store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { State } from '../model/store.js' */

/** What it depends on. @type {(keyof State)[]} */
export const VIEWED = ['text', 'look'];

/** The text must parse. @returns {Promise<{text: string, scene: Json}>} */
export async function viewedScene() {
  const { text, tree, look } = state;
  const scene = seenFromLook(state.scene);
  return {
    scene,
    text: look && tree && isRecord(scene) ? put(text, tree, '/camera', scene.camera) : text,
  };
}
