// Files that the user brings: scenes in any format that the server reads, meshes and images.
import { format } from '../json/format.js';
import { addMesh, addTexture } from '../model/adding.js';
import { open, write } from '../model/document.js';
import { lessonIn } from '../model/lesson.js';
import { viewInLink } from '../model/link.js';
import { isSameName, stemOf } from '../model/sources.js';
import { complain, state, tell, update } from '../model/store.js';
import { onRefusal, request, requestJson } from './api.js';
import { startLesson } from './lessons.js';
import { INI, openScene, supply, upload } from './opening.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Query } from './api.js' */
/** A course's scene that cannot open until more of its files come.
 * @typedef {{main: File, files: File[], missing: string[], problem?: string}} Waiting */

// With the files that cannot be read, since the server says what to bring instead.
const ASSET = /\.(obj|ply|stl|png|jpe?g|gif|glb|gltf|fbx|blend|mtl|zip)$/i;
const PICTURE = /\.(png|jpe?g)$/i;
const RENDERING = /\.(p[gnp]m|bmp|tga)$/i; // mostly, only a student's renderer writes these

const refused = onRefusal(({ message }) => complain(message));

/** Undefined, once the user is told, if the server refuses it. @param {File} file
 * @returns {Promise<Json>} */
export const uploadAsset = (file) => upload(file).catch(refused);

/** @param {File} file */
const isSubmission = ({ name }) =>
  RENDERING.test(name) || (state.view === 'check' && PICTURE.test(name));

/** Of the files that came with a scene and are not part of it, one may be an image to check.
 * @param {File} main @param {File[]} rest */
function takeRest(main, rest) {
  const isNamesake = (/** @type {File} */ { name }) =>
    (PICTURE.test(name) || RENDERING.test(name)) && isSameName(stemOf(name), stemOf(main.name));
  const submission = rest.find(isNamesake) ?? (rest.length === 1 ? rest.find(isSubmission) : null);
  if (submission) update({ view: 'check', submission });
  const unused = rest.filter((file) => file !== submission).map(({ name }) => name);
  if (unused.length > 0) tell(`Opened ${main.name}, which does not use ${unused.join(', ')}.`);
}

/** @param {File} main @param {File[]} files @param {Query} [query] */
async function takeScene(main, files, query) {
  const { waiting } = state;
  const outcome = await openScene(main, files, query).catch(
    waiting?.main === main
      ? onRefusal(({ message }) => update({ waiting: { ...waiting, problem: message } }))
      : refused,
  );
  if (!outcome) return;
  const { isOpen, used, missing } = outcome;
  update({ waiting: isOpen ? null : { main, files, missing } });
  if (!isOpen) return;
  takeRest(
    main,
    files.filter((file) => !used.includes(file)),
  );
  if (missing.length > 0)
    complain(`${main.name} needs ${missing.join(', ')}. Drop each on this page.`);
}

export async function openWithoutTextures() {
  const { waiting } = state;
  if (waiting) await takeScene(waiting.main, waiting.files, { set: ['/render/textures=false'] });
}

/** Gives the present scene any of the files that it names, and returns the others.
 * @param {File[]} files */
async function complete(files) {
  const { rewrite, used } = await supply(state.text, files);
  const text = rewrite(state.text);
  if (used.length > 0) write(text, { original: rewrite(state.original) });
  return files.filter((file) => !used.includes(file));
}

/** Does what the files' kinds, and the present view, suggest. @param {File[]} files */
export async function takeFiles(files) {
  if (files.length === 0) return;
  const { waiting } = state;
  const scenes = files.filter(({ name }) => !ASSET.test(name) && !RENDERING.test(name));
  const isAwaited = (/** @type {File} */ file) =>
    waiting?.missing.some((name) => isSameName(name, file.name));
  if (waiting && (scenes.length === 0 || files.some(isAwaited))) {
    return takeScene(waiting.main, [...waiting.files, ...files]);
  }
  const main = scenes.find(({ name }) => INI.test(name)) ?? scenes.at(-1);
  if (main) return takeScene(main, files);
  for (const file of (await complete(files).catch(refused)) ?? []) {
    if (isSubmission(file)) {
      update({ view: 'check', submission: file });
      continue;
    }
    const asset = await uploadAsset(file);
    if (asset) (asset.kind === 'mesh' ? addMesh : addTexture)(file.name, asset);
  }
}

/** @param {string} name */
export const fetchExample = async (name) =>
  (await request(`v1/examples/${encodeURIComponent(name)}`)).text();

/** Opens the scene or the lesson that a link names, and takes the name out of the address: a reload should
 * bring back the user's edits, and not the link's scene. */
export async function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const id = link.get('scene') ?? '';
  if (!link.has('scene') && link.has('lesson')) {
    await startLesson(link.get('lesson') ?? '');
    return history.replaceState(null, '', location.pathname);
  }
  if (!/^\w+$/.test(id)) return;
  const isLost = () => complain('This server does not have the scene that the link names.');
  const scene = await requestJson(`v1/scenes/${id}`).catch(onRefusal(isLost));
  if (scene) {
    open(`${format(scene)}\n`);
    update({ ...viewInLink(link, scene), lesson: lessonIn(link.get('lesson')) });
  }
  history.replaceState(null, '', location.pathname);
}
