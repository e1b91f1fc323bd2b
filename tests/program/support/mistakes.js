// Varied scenes, and the image that a student's renderer would make of each with a given mistake.
import { PNG } from 'pngjs';
import { decodePng, encodePng } from './harness.js';
import { renderWithPovray } from './povray.js';

function chance(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return (least = 0, most = 1) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.round(1000 * (least + ((most - least) * state) / 2 ** 32)) / 1000;
  };
}

function variedObject(kind, [x, z], size) {
  const [base, top] = [[x, 0.01, z], [x, 2 * size, z]];
  return [
    { type: 'sphere', center: [x, size + 0.01, z], radius: size },
    { type: 'sphere', transform: [{ scale: [0.6 * size, 1.6 * size, size] }, { translate: [x, 1.6 * size + 0.01, z] }] },
    { type: 'cylinder', base, top, radius: 0.7 * size },
    { type: 'box', min: [x - 0.7 * size, 0.01, z - 0.7 * size], max: [x + 0.7 * size, 1.5 * size, z + 0.7 * size] },
    { type: 'cone', base, top, radius: size },
  ][kind % 5];
}

function variedLight(index, seed, random) {
  const color = [random(0.4, 0.9), random(0.4, 0.9), random(0.4, 0.9)];
  const position = [random(-6, 6), random(3, 7), random(1, 7)];
  if (index === 2) return { type: 'directional', direction: position.map((x) => -x), color };
  const attenuation = seed % 4 === 3 ? undefined : { constant: 0.6, quadratic: random(0.004, 0.015) };
  return { type: 'point', position, color, attenuation };
}

/** Scene `seed`: three to seven objects on a floor, under one to three lights. */
export function variedScene(seed, width = 320, height = 240) {
  const random = chance(seed);
  const color = () => [random(0.1, 1), random(0.1, 1), random(0.1, 1)];
  const model = seed % 2 ? 'blinn' : 'phong';
  const materials = { floor: { color: color(), ambient: random(0.1, 0.2), diffuse: 0.6, reflect: seed % 3 ? 0 : 0.3 } };
  const objects = [{ type: 'plane', name: 'floor', point: [0, 0, 0], material: 'floor' }];
  for (let i = 0, count = 3 + (seed % 5); i < count; i++) {
    const name = `thing ${i}`;
    const shine = { model, specular: random(0.4, 0.9), shininess: random(8, 60) };
    materials[name] =
      i === 0 && seed % 3 !== 2
        ? { ...shine, ambient: 0.01, diffuse: 0.05, transmit: 0.8, ior: random(1.2, 1.6) }
        : { ...shine, color: color(), diffuse: random(0.5, 0.9), reflect: i % 2 ? 0 : random(0.3, 0.6) };
    const turn = (2 * Math.PI * i) / count + 0.4;
    const place = [2.1 * Math.sin(turn), 2.1 * Math.cos(turn)];
    objects.push({ ...variedObject(i, place, random(0.6, 0.85)), name, material: name });
  }
  return {
    image: { width, height, encoding: seed % 4 === 2 ? 'srgb' : undefined },
    camera: { position: [random(-3, 3), random(2, 5), random(6, 8)], look_at: [0, 0.6, 0], fov: random(32, 45) },
    background: color().map((x) => x / 2),
    render: { max_depth: 3 + (seed % 2) },
    lights: Array.from({ length: 1 + ((seed + 1) % 3) }, (_, i) => variedLight(i, seed, random)),
    materials,
    objects,
  };
}

const eachMaterial = (scene, edit) => Object.values(scene.materials).forEach(edit);
const hasModel = (scene, model) => Object.values(scene.materials).some((m) => m.model === model);

function swapModel(from, to) {
  return (scene) => hasModel(scene, from) && eachMaterial(scene, (m) => (m.model = to));
}

function repaint(png, color) {
  const image = decodePng(png);
  return encodePng(image.width, image.height, (x, y) => color(image.at(x, y), x, y));
}

/** A sixteen-bit image made with a quarter of the light, as bytes that were never clamped. */
function wrap(png) {
  const { width, height, data } = PNG.sync.read(png, { skipRescale: true });
  const byte = (i) => Math.floor((data[i] / 65535) * 4 * 255) % 256;
  return encodePng(width, height, (x, y) => [0, 1, 2].map((c) => byte(4 * (y * width + x) + c)));
}

/** POV-Ray has no acne, so this takes three pixels in ten from its image without lights. */
async function speckle(png, scene, options) {
  const unlit = decodePng(await renderWithPovray({ ...scene, lights: [] }, options));
  const random = chance(1);
  return repaint(png, (color, x, y) => (random() < 0.3 ? unlit.at(x, y) : color));
}

// Each edits a copy of the scene and POV-Ray's options, or gives false if the scene has no room for
// it. `options.afterwards` lists what happens to the image afterwards.
export const mistakes = {
  blank: (_, options) => void options.afterwards.push((png) => repaint(png, () => [0, 0, 0])),
  wrong_size: (scene) => void (scene.image.height += 1),
  flipped_vertically: (_, options) => void (options.mirror[1] = -1),
  flipped_horizontally: (_, options) => void (options.mirror[0] = -1),
  channels_swapped: (_, options) => void options.afterwards.push((png) => repaint(png, (c) => c.reverse())),
  gamma_applied: (scene) => !scene.image.encoding && void (scene.image.encoding = 2.2),
  gamma_missing: (scene) => scene.image.encoding === 'srgb' && void delete scene.image.encoding,
  blinn_for_phong: swapModel('phong', 'blinn'),
  phong_for_blinn: swapModel('blinn', 'phong'),
  missing_ambient: (scene) => void (scene.ambient = 0),
  missing_specular: (scene) => eachMaterial(scene, (m) => (m.specular = 0)),
  missing_shadows: (scene) => void (scene.render.shadows = false),
  shadow_acne: (_, options) => void options.afterwards.unshift(speckle),
  missing_reflection: (scene) => eachMaterial(scene, (m) => (m.reflect = 0)),
  missing_refraction: (scene) => eachMaterial(scene, (m) => (m.transmit = 0)),
  missing_attenuation: (scene) => scene.lights.forEach((light) => delete light.attenuation),
  missing_light: (scene) => void scene.lights.pop(),
  missing_object: (scene) => void scene.objects.splice(2, 1),
  fov_axis: (scene) => void (scene.camera.fov_axis = 'horizontal'),
  fov_half_angle: (scene) => void (scene.camera.fov *= 2),
  depth_off_by_one: (scene) => void (scene.render.max_depth -= 1),
  overflow_not_clamped: (scene, options) => {
    if (scene.image.encoding) return false;
    Object.assign(options, { gain: 1 / 4, flags: ['+FN16'] }).afterwards.unshift(wrap);
  },
  normals_not_inverse_transposed: (_, options) => void (options.naiveNormals = true),
};

/** Differences that no code stands for. */
export const unknownMistakes = {
  'an object in the wrong colour': (scene) => void (scene.materials['thing 1'].color = [0.9, 0.5, 0.05]),
  'a light moved': (scene) => void (scene.lights[0].position[0] += 3),
  'a darker floor': (scene) => void (scene.materials.floor.diffuse *= 0.6),
  'the camera moved': (scene) => void (scene.camera.position[1] += 0.5),
  'a darker image': (_, options) => void options.afterwards.push((png) => repaint(png, (c) => c.map((v) => 0.8 * v))),
  'a brighter image': (_, options) =>
    void options.afterwards.push((png) => repaint(png, (c) => c.map((v) => Math.min(1.15 * v, 255)))),
  'a black square': (_, options) =>
    void options.afterwards.push((png) => repaint(png, (c, x, y) => (x >> 5 === 2 && y >> 5 === 2 ? [0, 0, 0] : c))),
  'noise added': (_, options) => {
    const random = chance(2);
    const shake = (value) => Math.min(Math.max(value + random(-20, 20), 0), 255);
    options.afterwards.push((png) => repaint(png, (color) => color.map(shake)));
  },
};

/** POV-Ray's image of the scene with these mistakes, or null if it has no room for one of them. */
export async function faultyImage(original, ...edits) {
  const scene = structuredClone(original);
  const options = { mirror: [1, 1], afterwards: [] };
  if (edits.some((edit) => edit(scene, options) === false)) return null;
  let png = await renderWithPovray(scene, options);
  for (const step of options.afterwards) png = await step(png, scene, options);
  return png;
}

/** A multipart form: text stays a plain field, and bytes and JSON values become files. */
export function form(fields) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === 'string') data.append(name, value);
    else data.append(name, new Blob([value instanceof Uint8Array ? value : JSON.stringify(value)]), 'file');
  }
  return data;
}

/** Maps `items` through an async function, `width` at a time. */
export async function inParallel(items, width, work) {
  const results = [];
  let next = 0;
  const worker = async () => {
    for (let i; (i = next++) < items.length; ) results[i] = await work(items[i], i);
  };
  await Promise.all(Array.from({ length: width }, worker));
  return results;
}
