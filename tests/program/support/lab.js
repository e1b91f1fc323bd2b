// Measures light through a live server, which lasts as long as the test file that imports this.
import assert from 'node:assert/strict';
import { after } from 'node:test';
import { PNG } from 'pngjs';
import { startServer } from './harness.js';
import { add, scale, sum } from './vectors.js';

export const server = await startServer();
after(() => server.stop());

async function post(route, body) {
  const reply = await server.post(route, body);
  if (reply.status !== 200) assert.fail(reply.text);
  return reply;
}

const picture = (width, height, pixels) => ({ width, height, pixels, at: (x, y) => pixels[y * width + x] });

/** {width, height, pixels, at(x, y)}: each pixel is linear [r, g, b], and the top row is first. */
export async function floats(scene, query = '') {
  const { bytes } = await post(`/v1/render?format=pfm${query && '&'}${query}`, scene);
  const [header, ...size] = /^PF\n(\d+) (\d+)\n-1(?:\.0*)?\n/.exec(bytes.toString('latin1', 0, 40));
  const [width, height] = size.map(Number);
  assert.equal(bytes.length, header.length + 12 * width * height);
  const pixels = Array.from({ length: width * height }, (_, i) => {
    const start = header.length + 12 * ((height - 1 - Math.floor(i / width)) * width + (i % width));
    return [0, 4, 8].map((offset) => bytes.readFloatLE(start + offset));
  });
  return picture(width, height, pixels);
}

/** Likewise, with the PNG's stored values, and a fourth if it has alpha. */
export async function stored(scene, query = '') {
  const { bytes } = await post(`/v1/render${query && '?'}${query}`, scene);
  const { width, height, data, alpha } = PNG.sync.read(bytes, { skipRescale: true });
  const pixel = (_, i) => [...data.subarray(4 * i, 4 * i + (alpha ? 4 : 3))];
  return picture(width, height, Array.from({ length: width * height }, pixel));
}

export const explain = async (scene, question) => (await post('/v1/explain', { scene, ...question })).json;

export const mean = ({ pixels }) => scale(sum(pixels), 1 / pixels.length);

/** A scene whose pixels all look from `eye` at the one point `target`. */
export const pinpoint = (scene, eye, target, side = 1) => ({
  ...scene,
  image: { width: side, height: side, ...scene.image },
  camera: { position: eye, look_at: target, fov: 0.001 },
});

/** The linear colour that is seen from `eye` in the direction of `target`. */
export const seen = async (scene, eye, target = [0, 0, 0]) => mean(await floats(pinpoint(scene, eye, target)));

/** The colour of a surface's point, from a little way along `normal`. */
export const seenAt = (scene, point, normal) => seen(scene, add(point, scale(normal, 0.25)), point);

/** Each component is within `tolerance`, which is relative above 1. A number stands for a grey. */
export function assertNear(actual, expected, tolerance = 2e-5, what = '') {
  const isNear = (x, i) => {
    const wanted = expected[i] ?? expected;
    return x !== null && Math.abs(x - wanted) <= tolerance * Math.max(1, Math.abs(wanted));
  };
  assert.ok([actual].flat().every(isNear), `${what} got ${actual}, expected ${expected} ± ${tolerance}`);
}

export const count = (image, matches) => image.pixels.filter(matches).length;

/** How many pixels have a channel that differs by more than `tolerance`. */
export const differing = (a, b, tolerance) =>
  count(a, (pixel, i) => pixel.some((x, c) => !(Math.abs(x - b.pixels[i][c]) <= tolerance)));

/** A material that shows `emission` and nothing else. */
export const glowing = (emission, more) => ({ ambient: 0, diffuse: 0, emission, ...more });

/** A material that has only the diffuse term. */
export const matte = (diffuse, more) => ({ ambient: 0, diffuse, ...more });
