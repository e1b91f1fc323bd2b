// From the camera to the file: rays, samples, tone maps, encodings and passes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, count, differing, floats, glowing, matte, mean, pinpoint, seen, server, stored } from './support/lab.js';
import { randomScene } from './support/random_scenes.js';
import { add, scale, sum, unit } from './support/vectors.js';

/** Inside a huge ball the normal is the ray's direction reversed, so the normal pass shows the rays. */
async function assertRay(camera, [x, y], expected) {
  const objects = [{ type: 'sphere', center: camera.position ?? [0, 0, 5], radius: 50 }];
  const image = await floats({ image: { width: 4, height: 2 }, camera, objects }, 'pass=normal');
  assertNear(image.at(x, y).map((n) => 1 - 2 * n), unit(expected));
}

test("a perspective ray goes through its pixel's centre, and (0, 0) is top left", async () => {
  await assertRay({ fov: 90 }, [0, 0], [-1.5, 0.5, -1]);
  await assertRay({ fov: 90 }, [2, 1], [0.5, -0.5, -1]);
  await assertRay({}, [3, 0], [1.5, 0.5, -1 / Math.tan(Math.PI / 8)]);
  await assertRay({ fov: 90, fov_axis: 'horizontal' }, [0, 0], [-0.75, 0.25, -1]);
});

test('right is forward × up, and up need not be square to the view', async () => {
  await assertRay({ fov: 90, position: [-5, 0, 0], up: [3, 0, 2] }, [3, 0], [1, -1.5, 0.5]);
});

test('a camera that looks straight down or up has −z at the top', async () => {
  await assertRay({ fov: 90, position: [0, 5, 0] }, [3, 0], [1.5, -1, -0.5]);
  await assertRay({ fov: 90, position: [0, -5, 0] }, [3, 0], [-1.5, 1, -0.5]);
});

test('a written up along the view is an error, not a black image', async () => {
  const reply = await server.post('/v1/render', { camera: { position: [0, 5, 0], up: [0, 1, 0] } });
  assert.deepEqual([reply.status, reply.json.pointer], [422, '/camera/up']);
});

const card = (x, y, width, height, z = 0, color = 1) => ({ type: 'quad', corner: [x, y, z], u: [width, 0, 0], v: [0, height, 0], material: glowing(color) });
const reds = (image) => image.pixels.map(([r]) => r);

test('an orthographic camera sees `height` units at any distance', async () => {
  const objects = [card(-2.1, 0.9, 0.2, 0.2, -100), card(1.9, -1.1, 0.2, 0.2, 4, 0.5), card(-9, -9, 18, 18, 6)];
  const image = await floats({ image: { width: 3, height: 2 }, camera: { type: 'orthographic', height: 4 }, objects });
  assert.deepEqual(reds(image), [1, 0, 0, 0, 0, 0.5]);
});

/** One pixel, which is the square from (0, 0) to (1, 1). */
const pixelScene = (image, objects, more) => ({
  image: { width: 1, height: 1, ...image },
  camera: { type: 'orthographic', height: 1, position: [0.5, 0.5, 5], look_at: [0.5, 0.5, 0] },
  objects,
  ...more,
});

test('k² samples go through the centres of a k×k grid', async () => {
  for (const k of [1, 2, 3, 5]) {
    const spots = Array.from({ length: k * k }, (_, i) => card(((i % k) + 0.5) / k - 0.001, (Math.floor(i / k) + 0.5) / k - 0.001, 0.002, 0.002, 0, i + 1));
    assertNear(mean(await floats(pixelScene({ samples: k * k }, spots))), (k * k + 1) / 2);
  }
});

test('other counts, and paths, spread evenly over the pixel', async () => {
  for (const [samples, integrator] of [[200, 'whitted'], [256, 'path']]) {
    const cover = async (...edges) => mean(await floats(pixelScene({ samples }, [card(...edges)], { render: { integrator } })));
    assertNear(await cover(0, 0, 1, 1), 1);
    assertNear(await cover(0, 0, 0.3, 1), 0.3, 0.006);
    assertNear(await cover(0, 0.7, 1, 0.3), 0.3, 0.011);
    assertNear(await cover(0.2, 0.3, 0.5, 0.6), 0.3, 0.016);
  }
});

test('samples are averaged before they are clamped', async () => {
  assert.deepEqual((await stored(pixelScene({ samples: 4 }, [card(0, 0, 0.5, 0.5, 0, 3)]))).pixels, [[191, 191, 191]]);
});

test('a sample that is not finite does not spoil its pixel', async () => {
  // Infinite light on a material without red: ∞·0 in one channel, ∞ in the others.
  const lights = [{ type: 'spot', position: [0.25, 0.25, 1e-3], direction: [0, 0, -1], intensity: 1e38, attenuation: 'quadratic' }];
  const wall = { ...card(-1, -1, 3, 3), material: { diffuse: [0, 1, 1], ambient: 0.4 } };
  assertNear(mean(await floats(pixelScene({ samples: 4 }, [wall], { lights }))), 0.4);
  const alone = await floats(pinpoint({ lights, objects: [wall] }, [0.25, 0.25, 5], [0.25, 0.25, 0]));
  assert.ok(alone.at(0, 0).every(Number.isFinite));
});

test('a light on the very point that is seen, and a view along a surface, leave no NaN', async () => {
  const lights = [{ type: 'point', position: [0, 0, 0], attenuation: 'quadratic' }];
  const objects = [{ type: 'plane', material: { model: 'cook_torrance', emission: 0.25, roughness: 0.01 } }];
  for (const integrator of ['whitted', 'path']) {
    const scene = { lights, objects, background: 0.25, render: { integrator } };
    for (const eye of [[0, 1, 0], [0, 0, 1], [0, 1e-7, 1]]) {
      assert.ok((await seen(scene, eye)).every((x) => x >= 0.249 && x < Infinity), `${integrator} from ${eye}`);
    }
  }
});

test('a lens keeps its focal plane sharp, and blurs the rest by its radius', async () => {
  // The pixel looks at (0, 0, 0). At depth z its rays fill a disc of radius aperture·|1 − z/focus|.
  const through = async (camera, object) => {
    const scene = { image: { width: 1, height: 1, samples: 1024 }, camera: { fov: 0.001, aperture: 0.5, ...camera } };
    return mean(await floats({ ...scene, objects: [{ type: 'disc', normal: [0, 0, 1], material: glowing(1), ...object }] }));
  };
  assertNear(await through({}, { radius: 0.001 }), 1);
  assertNear(await through({}, { center: [0, 0, -5], radius: 0.25 }), 0.25, 0.002);
  assertNear(await through({}, { center: [0, 0, 2.5], radius: 0.2 }), 0.64, 0.002);
  assertNear(await through({ focus_distance: 10 }, { center: [0, 0, -5], radius: 0.001 }), 1);
  assertNear(await through({}, { center: [100, 0, -5], radius: 100 }), 0.5, 0.01);
});

const films = [
  ['a value is stored as floor(255·v + 0.5)', {}, [0.5, 100.49 / 255, 100.51 / 255], [128, 100, 101]],
  ['values above 1 are clamped', {}, [0, 1, 1e30], [0, 255, 255]],
  ['exposure is a factor', { exposure: 4 }, [0.05, 0.1, 0.3], [51, 102, 255]],
  ['reinhard is v/(1 + v), after exposure', { tonemap: 'reinhard', exposure: 2 }, [0.125, 2, 1e30], [51, 204, 255]],
  ["aces is Narkowicz's curve", { tonemap: 'aces' }, [0.18, 1, 1e30], [68, 205, 255]],
  ['srgb has a linear toe', { encoding: 'srgb' }, [0.002, 0.18, 0.5], [7, 118, 188]],
  ['a gamma is v^(1/gamma), after the tone map', { encoding: 2, tonemap: 'reinhard' }, [0, 1 / 24, 0.5625], [0, 51, 153]],
  ['16 bits store floor(65535·v + 0.5)', { bits: 16 }, [0.2, 0.001, 2], [13107, 66, 65535]],
  ['16 bits of srgb', { bits: 16, encoding: 'srgb' }, [0.002, 0.18, 0.5], [1693, 30235, 48192]],
];
for (const [name, image, background, expected] of films) {
  test(name, async () => assert.deepEqual((await stored(pixelScene(image, [], { background }))).pixels, [expected]));
}

test('the path integrator encodes as srgb unless told otherwise', async () => {
  const at = async (image) => reds(await stored(pixelScene(image, [], { background: 0.5, render: { integrator: 'path' } })));
  assert.deepEqual([await at({}), await at({ encoding: 'linear' })], [[188], [128]]);
});

test('every byte of a hex colour comes back as itself, in every encoding', async () => {
  const bytes = Array.from({ length: 256 }, (_, i) => i);
  const objects = bytes.map((i) => card(i - 128, -1, 1, 2, 0, `#${i.toString(16).padStart(2, '0')}0000`));
  for (const encoding of ['linear', 'srgb', 2.2]) {
    const scene = { image: { width: 256, height: 1, encoding }, camera: { type: 'orthographic', height: 1 }, objects };
    assert.deepEqual(reds(await stored(scene)), bytes);
  }
});

test('PFM is after exposure, and before the tone map and the encoding', async () => {
  const scene = pixelScene({ exposure: 2, tonemap: 'aces', encoding: 'srgb' }, [], { background: [0.25, 1, 50] });
  assert.deepEqual((await floats(scene)).pixels, [[0.5, 2, 100]]);
});

test('alpha is the share of camera rays that hit, and the background does not fringe', async () => {
  const at = async (image, objects) => (await stored(pixelScene({ transparent: true, ...image }, objects, { background: [0, 1, 0] }))).at(0, 0);
  const quarter = [card(0, 0, 0.5, 0.5, 0, [0.2, 0, 0])];
  assert.deepEqual(await at({ samples: 4 }, quarter), [51, 0, 0, 64]);
  assert.deepEqual(await at({ samples: 4, bits: 16 }, quarter), [13107, 0, 0, 16384]);
  assert.equal((await at({}, [card(0, 0, 1, 1)]))[3], 255);
  assert.equal((await at({}, []))[3], 0);
});

// The geometry of lights.test.js: N·L = 0.8 and R·V = 0.64, at depth 5.
const material = { color: [1, 0.5, 0], emission: 0.01, specular: 0.5, shininess: 1, reflect: 0.2, transmit: 0.3 };
const stage = { background: 0.5, lights: [{ type: 'point', position: [3, 4, 0] }], objects: [{ type: 'plane', material }] };
const passes = {
  emission: 0.01,
  ambient: [0.1, 0.05, 0],
  diffuse: [0.56, 0.28, 0],
  specular: 0.32,
  reflection: 0.1,
  refraction: 0.15,
  color: [1.24, 0.91, 0.58],
  normal: [0.5, 1, 0.5],
  depth: 5,
  albedo: [0.7, 0.35, 0],
  shadow: 1,
  occlusion: 1,
};
for (const [pass, expected] of Object.entries(passes)) {
  test(`the ${pass} pass`, async () => assertNear(await seen({ ...stage, render: { pass } }, [0, 4, 3]), expected));
}

test('data passes skip exposure, tone map and fog, and only albedo is encoded', async () => {
  const image = { exposure: 3, tonemap: 'aces', encoding: 2 };
  const scene = pinpoint({ ...stage, image, fog: { near: 0, far: 1, color: 1 } }, [0, 4, 3], [0, -8, -6]);
  assert.deepEqual((await stored(scene, 'pass=normal')).pixels, [[128, 255, 128]]);
  assert.deepEqual((await stored(scene, 'pass=albedo')).pixels, [[213, 151, 0]]);
  assert.deepEqual(reds(await stored(scene, 'pass=depth')), [191]); // 15/(15 + 5)
});

test('the shadow pass is the mean of T over the lights', async () => {
  const pane = { type: 'disc', center: [0, 1, 0], radius: 0.1, material: matte(0, { transmit: [0, 0.5, 1] }) };
  const lights = [...stage.lights, { type: 'point', position: [0, 2, 0] }];
  assertNear(await seen({ lights, objects: [...stage.objects, pane], render: { pass: 'shadow' } }, [0, 4, 3]), [0.5, 0.75, 1]);
});

test('the object pass gives each object one colour of its own, and the background black', async () => {
  const objects = Array.from({ length: 99 }, (_, i) => card(2 * i - 100, -1, 2, 2));
  const image = await stored({ image: { width: 200, height: 1 }, camera: { type: 'orthographic', height: 1 }, objects }, 'pass=object');
  assert.equal(new Set(image.pixels.map(String)).size, 100);
  assert.equal(count(image, (pixel, i) => String(pixel) !== String(image.pixels[i ^ 1])), 0);
  assert.deepEqual(image.at(199, 0), [0, 0, 0]);
});

test('the parts add up to color in every pixel of random scenes', async () => {
  for (let seed = 0; seed < 24; seed++) {
    const scene = randomScene(seed, { render: { clamp_rays: false } });
    const names = seed % 2 ? ['direct', 'indirect'] : Object.keys(passes).slice(0, 6);
    const [whole, ...parts] = await Promise.all(['color', ...names].map((pass) => floats(scene, `pass=${pass}`)));
    const relative = (pixel, i) => pixel.map((x, c) => x / (1 + whole.pixels[i][c]));
    const added = whole.pixels.map((_, i) => relative(sum(parts.map((part) => part.pixels[i])), i));
    assert.equal(differing({ pixels: added }, { pixels: whole.pixels.map(relative) }, 1e-5), 0, `seed ${seed}`);
  }
});

test("asking an integrator for the other's parts is an error", async () => {
  for (const render of [{ pass: 'direct' }, { integrator: 'path', pass: 'ambient' }]) {
    const reply = await server.post('/v1/render', { render });
    assert.deepEqual([reply.status, reply.json.pointer], [422, '/render/pass']);
  }
});

test('transforms apply first to last, a child before its group, and turn counter-clockwise', async () => {
  const bead = { type: 'sphere', radius: 0.01, transform: [{ translate: [1, 0, 0] }, { scale: [2, 1, 1] }] };
  const shift = { matrix: [1, 0, 0, 3, 0, 1, 0, 0, 0, 0, 1, -1, 0, 0, 0, 1] };
  const group = { type: 'group', material: glowing(0.5), children: [bead], transform: [{ rotate: { axis: [0, 0, 7], angle: 90 } }, shift] };
  const place = [3, 2, -1];
  assertNear(await seen({ objects: [group] }, add(place, scale([1, 1, 1], 2)), place), 0.5);
});
