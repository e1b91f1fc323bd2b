// Files that the user brings: scenes in any format that the server reads, meshes and images.
import { format } from '../json/format.js';
import { addMesh, addTexture } from '../model/adding.js';
import { open } from '../model/document.js';
import { complain, state, tell, update } from '../model/store.js';
import { onRefusal, request, requestJson } from './api.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Refusal } from './api.js' */

// With the models that cannot be read, since the server says what to bring instead.
const ASSET = /\.(obj|ply|stl|png|jpe?g|glb|gltf|fbx|blend|mtl|zip)$/i;
const PICTURE = /\.(png|jpe?g)$/i;
const RENDERING = /\.(p[gnp]m|bmp|tga)$/i; // only a student's renderer writes these

/** @param {File} file */
const complainOf = (file) => (/** @type {Refusal} */ refusal) =>
  complain(`${file.name}${refusal.line ? `, line ${refusal.line}` : ''}: ${refusal.message}`);

/** Undefined, once the user is told, if the server refuses it. @param {File} file
 * @returns {Promise<Json>} */
export const uploadAsset = (file) =>
  requestJson('v1/assets', { body: file }).catch(onRefusal(complainOf(file)));

/** UTF-8, or UTF-16 as Windows writes it. @param {File} file */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isLittleEndian = bytes[0] === 0xff || bytes[1] === 0;
  return new TextDecoder(isBigEndian ? 'utf-16be' : isLittleEndian ? 'utf-16le' : 'utf-8').decode(
    bytes,
  );
}

/** One of our own scenes keeps its text, and opens even with mistakes, to be put right here.
 * @param {File} file */
async function openScene(file) {
  const text = await textOf(file);
  const isOurs = /^\s*[{/]/.test(text) && !text.includes('"globalData"');
  if (isOurs) return open(text);
  const scene = await requestJson('v1/convert', { body: file });
  open(`${format(scene)}\n`);
  tell(`Converted ${file.name} to a Candela scene.`);
}

/** Does what the file's kind, and the present view, suggest. @param {File} file */
export async function takeFile(file) {
  if (RENDERING.test(file.name) || (state.view === 'check' && PICTURE.test(file.name))) {
    return update({ view: 'check', submission: file });
  }
  if (!ASSET.test(file.name)) return openScene(file).catch(onRefusal(complainOf(file)));
  const asset = await uploadAsset(file);
  if (asset) (asset.kind === 'mesh' ? addMesh : addTexture)(file.name, asset);
}

/** @param {string} name */
export const fetchExample = async (name) =>
  (await request(`v1/examples/${encodeURIComponent(name)}`)).text();

/** Opens the scene that a share link names, and takes the name out of the address: a reload should
 * bring back the user's edits, and not the link's scene. */
export async function followLink() {
  const id = /^#scene=(\w+)$/.exec(location.hash)?.[1];
  if (!id) return;
  const refused = () => complain('This server does not have the scene that the link names.');
  const scene = await requestJson(`v1/scenes/${id}`).catch(onRefusal(refused));
  if (scene) open(`${format(scene)}\n`);
  history.replaceState(null, '', location.pathname);
}
