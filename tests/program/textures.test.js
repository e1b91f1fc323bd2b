// Checkers, images, and where each shape puts u and v.
import { test } from 'node:test';
import { encodePng } from './support/harness.js';
import { assertNear, count, floats, glowing, seen, seenAt } from './support/lab.js';
import { solids } from './support/shapes.js';
import { scale } from './support/vectors.js';

const UP = [0, 1, 0];
const imageOf = (png, more) => ({ type: 'image', src: `data:image/png;base64,${png.toString('base64')}`, ...more });
const painted = (object, texture, more) => ({ objects: [{ ...object, material: glowing(texture) }], ...more });
const checker = (size) => ({ type: 'checker', colors: [0.25, 0.75], size });

test('a checker is its first colour where the sum of its cells is even', async () => {
  const at = (x, y, z, size) => seenAt(painted({ type: 'plane', point: [0, y, 0] }, checker(size)), [x, y, z], UP);
  assertNear(await at(0.5, 0, 0.5), 0.25);
  assertNear(await at(1.5, 0, 0.5), 0.75);
  assertNear(await at(-0.5, 0, 0.5), 0.75);
  assertNear(await at(-0.5, 0, -0.5), 0.25);
  assertNear(await at(0.5, 1, 0.5), 0.75);
  assertNear(await at(1.5, 0, 0.5, 2), 0.25);
  assertNear(await at(2.5, 0, 0.5, 2), 0.75);
});

test('stripes are their first colour where ⌊x/size⌋ is even, whatever y and z', async () => {
  const stripes = { type: 'stripes', colors: [0.25, 0.75], size: 2 };
  const at = (x, y, z) => seenAt(painted({ type: 'plane', point: [0, y, 0] }, stripes), [x, y, z], UP);
  for (const [x, color] of [[0.1, 0.25], [1.9, 0.25], [2.1, 0.75], [-0.1, 0.75], [-2.1, 0.25]]) {
    assertNear(await at(x, 0, 0.5), color);
    assertNear(await at(x, 3, 2.5), color);
  }
});

test("a checker moves with its object's transform, but not with its coordinates", async () => {
  const moved = { type: 'sphere', radius: 0.5, transform: [{ scale: 4 }, { translate: [1, 0, 0] }] };
  assertNear(await seenAt(painted(moved, checker()), [1.96, 1.28, 1.2], UP), 0.25);
  assertNear(await seenAt(painted({ type: 'sphere', center: [1, 0, 0], radius: 0.5 }, checker()), [1.24, 0.32, 0.3], UP), 0.75);
});

test('a face that lies between two cells does not flicker', async () => {
  const box = { type: 'box', min: [0, 0, 0], max: [3, 3, 3], transform: [{ rotate: { axis: UP, angle: 90 } }] };
  const view = { image: { width: 40, height: 40 }, camera: { position: [4, 9, 2], look_at: [1.5, 3, -1.5], fov: 9 } };
  assertNear(count(await floats(painted(box, checker(3), view)), ([r]) => r !== 0.75), 0, 0);
});

test('each of the five coefficients takes a texture', async () => {
  const plain = { ambient: 0, diffuse: 0, shininess: 0 };
  const lights = [{ type: 'directional', direction: [0, -1, 0] }];
  for (const key of ['color', 'ambient', 'diffuse', 'specular', 'emission']) {
    const material = { ...plain, diffuse: key === 'color' ? 1 : 0, [key]: checker() };
    assertNear(await seenAt({ lights, objects: [{ type: 'plane', material }] }, [1.5, 0, 0.5], UP), 0.75, 1e-5, key);
  }
});

// Red is u and green is v, to within half a texel.
const chart = imageOf(encodePng(256, 256, (x, y) => [x, 255 - y, 0]));
const S = Math.SQRT1_2;
const lying = { type: 'cylinder', transform: [{ scale: 2 }, { rotate: { axis: [0, 0, 1], angle: -90 } }] };
const wedge = { vertices: [[0, 0, 0], [1, 0, 0], [0, 0, -1]], uvs: [[0.1, 0.2], [0.9, 0.2], [0.5, 1]] };
const places = [
  ['a sphere, towards −z', solids.sphere, [0, 0, -1], [0, 0, -1], [0.25, 0.5]],
  ['a sphere, 45° north towards +z', solids.sphere, [0, S, S], [0, S, S], [0.75, 0.75]],
  ['a sphere, 30° south towards −x', solids.sphere, [-0.866025, -0.5, 0], [-1, 0, 0], [0.5, 1 / 3]],
  ['a sphere that is not at the origin', { type: 'sphere', center: [5, 5, 5], radius: 2 }, [5, 5, 3], [0, 0, -1], [0.25, 0.5]],
  ['a sphere of triangles', { type: 'sphere', segments: 64 }, [0, S, S], [0, S, S], [0.75, 0.75]],
  ["a cylinder's side", solids.cylinder, [S, 0.5, -S], [S, 0, -S], [0.125, 0.75]],
  ["a cylinder's top", solids.cylinder, [0.5, 1, 0.2], UP, [0.75, 0.4]],
  ["a cylinder's base", solids.cylinder, [0.5, -1, 0.2], [0, -1, 0], [0.75, 0.6]],
  ['a cylinder that is turned', lying, [0.5, 0, -1], [0, 0, -1], [0.25, 0.75]],
  ["a cone's side", solids.cone, [0, -0.5, 0.75], [0, 0, 1], [0.75, 0.25]],
  ["a cone's base", solids.cone, [0.5, -1, 0.2], [0, -1, 0], [0.75, 0.6]],
  ["a box's front", solids.box, [0.5, 0.2, 1], [0, 0, 1], [0.75, 0.6]],
  ["a box's back", solids.box, [0.5, 0.2, -1], [0, 0, -1], [0.25, 0.6]],
  ["a box's right", solids.box, [1, 0.2, 0.5], [1, 0, 0], [0.25, 0.6]],
  ["a box's left", solids.box, [-1, 0.2, 0.5], [-1, 0, 0], [0.75, 0.6]],
  ["a box's top", solids.box, [0.5, 1, 0.2], UP, [0.75, 0.4]],
  ["a box's underside", solids.box, [0.5, -1, 0.2], [0, -1, 0], [0.75, 0.6]],
  ['a slanted quad', { type: 'quad', corner: [1, 0, 1], u: [0, 0, 4], v: [2, 0, 2] }, [2.5, 0, 3.5], UP, [0.25, 0.75]],
  ['a plane', { type: 'plane' }, [7.25, 0, 3.4], UP, [0.25, 0.6]],
  ['a disc', { type: 'disc', radius: 2 }, [1, 0, 0.4], UP, [0.75, 0.4]],
  ['a triangle', { type: 'triangle', ...wedge }, [0.25, 0, -0.5], UP, [0.5, 0.6]],
  ['a mesh', { type: 'mesh', ...wedge, faces: [[1, 2, 0]] }, [0.25, 0, -0.5], UP, [0.5, 0.6]],
];
for (const [name, object, point, normal, uv] of places) {
  test(`uv on ${name}`, async () => assertNear(await seenAt(painted(object, chart), point, normal), [...uv, 0], 0.003));
}

// 0.2 and 0.4 over 0.6 and 1.
const tiles = encodePng(2, 2, (x, y) => scale([1, 1, 1], [[51, 102], [153, 255]][y][x]));
const tileAt = (u, v, texture, more) => seen(painted({ type: 'plane' }, imageOf(tiles, texture), more), [u, 1, -v], [u, 0, -v]);

test('the nearest filter gives whole texels, with (0, 0) at the bottom left', async () => {
  assertNear(await tileAt(0.01, 0.49, { filter: 'nearest' }), 0.6);
  assertNear(await tileAt(0.51, 0.01, { filter: 'nearest' }), 1);
  assertNear(await tileAt(0.49, 0.99, { filter: 'nearest' }), 0.2);
});

test("the bilinear filter blends between texels' centres, and round the edges", async () => {
  assertNear(await tileAt(0.25, 0.25), 0.6);
  assertNear(await tileAt(0.375, 0.25), 0.7);
  assertNear(await tileAt(0.5, 0.5), 0.55);
  assertNear(await tileAt(0.125, 0.25), 0.7);
  assertNear(await tileAt(0.25, 0.875), 0.3);
});

test('repeat tiles the image along each axis', async () => {
  assertNear(await tileAt(0.375, 0.25, { repeat: [2, 1] }), 1);
  assertNear(await tileAt(0.25, 0.25, { repeat: [1, 3] }), 0.2);
});

test('blend mixes the texel with base', async () => {
  assertNear(await tileAt(0.25, 0.25, { blend: 0.25, base: [1, 0, 0.2] }), [0.9, 0.15, 0.3]);
});

test("texels are decoded by the image's encoding, or their own, before they are filtered", async () => {
  const srgb = { image: { encoding: 'srgb' } };
  assertNear(await tileAt(0.25, 0.25, {}, srgb), 0.318547);
  assertNear(await tileAt(0.25, 0.25, { encoding: 'linear' }, srgb), 0.6);
  assertNear(await tileAt(0.5, 0.25, { encoding: 2 }), 0.68);
});
