// Ambient occlusion and the path integrator against closed forms. Every seed is fixed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, count, differing, floats, glowing, matte, mean, pinpoint, seen, server } from './support/lab.js';
import { mirrored, planeWalls, quadWalls, sheared, solids, uneven } from './support/shapes.js';
import { add, cross, dot, scale, sub, unit } from './support/vectors.js';

const path = (scene, samples, render) => ({ ...scene, image: { samples, ...scene.image }, render: { integrator: 'path', ...render } });
const floor = (material) => ({ type: 'plane', material });

/** The mean of 131,072 paths from the eye to the origin. */
const traced = async (scene, render, eye = [4, 0.5, 0]) => mean(await floats(path(pinpoint(scene, eye, [0, 0, 0], 4), 8192, render)));

const rooms = { ...solids, quads: { type: 'group', children: quadWalls }, planes: { type: 'group', children: planeWalls } };
const inside = (room, material, transform) => ({
  image: { width: 16, height: 16 },
  camera: { position: [0, -0.1, 0.1], look_at: [1, 0, 0], fov: 120 },
  objects: [{ ...room, material, transform }],
});

for (const [name, room] of Object.entries(rooms)) {
  test(`inside a glowing ${name}, however it is stretched, radiance is e/(1 − a)`, async () => {
    for (const transform of [undefined, uneven, mirrored, sheared]) {
      const scene = inside(room, matte([0.2, 0.5, 0.7], { emission: [0.8, 0.5, 0.3] }), transform);
      assertNear(mean(await floats(path(scene, 64, { max_depth: 40 }))), 1, 0.01, JSON.stringify(transform));
    }
  });
}

test('max_depth counts the hits that are lit', async () => {
  const scene = inside(solids.box, matte(0.5, { emission: 1 }));
  for (const [render, expected] of [
    [{ max_depth: 1 }, 1.5],
    [{ max_depth: 2 }, 1.75],
    [{ max_depth: 3 }, 1.875],
    [{ pass: 'direct' }, 1.5],
    [{ pass: 'indirect' }, 0.5],
  ]) {
    assertNear(mean(await floats(path(scene, 64, render))), expected, 0.005, JSON.stringify(render));
  }
});

test('a mirror lobe counts in the albedo, and absorption dims what is seen from inside', async () => {
  assertNear(mean(await floats(path(inside(solids.box, matte(0.3, { reflect: 0.45, emission: 1 })), 64, { max_depth: 64 }))), 4, 0.01);
  const murky = { objects: [{ type: 'sphere', radius: 2, material: glowing(1, { absorption: 0.5 }) }] };
  assertNear(await seen(path(murky, 1), [0, 0, 0], [1, 0, 0]), Math.exp(-1));
});

const ball = (radius, height, material) => ({ type: 'sphere', center: [0, height, 0], radius, material });

test('a ball over a floor leaves A = 1 − (r/h)²', async () => {
  for (const [r, h] of [[1, 2], [0.9, 1.5], [0.3, 3]]) {
    const scene = { ambient: 2, objects: [floor({ ambient: 0.25 }), ball(r, h)] };
    const ambient_occlusion = { samples: 4096 };
    assertNear(await seen({ ...scene, render: { ambient_occlusion, pass: 'occlusion' } }, [4, 0.5, 0]), 1 - (r / h) ** 2, 5e-4);
    assertNear(await seen({ ...scene, render: { ambient_occlusion } }, [4, 0.5, 0]), 0.5 * (1 - (r / h) ** 2), 5e-4);
  }
});

test("occlusion counts only what is within its distance, and spares the lights' own ambient", async () => {
  // A ceiling at height 1 is within 2 for cos θ > 1/2, which leaves 1/4 of the weight open.
  const objects = [floor({ ambient: 1, diffuse: 0 }), { type: 'plane', point: [0, 1, 0] }];
  const render = { ambient_occlusion: { samples: 1024, distance: 2 } };
  assertNear(await seen({ objects, render }, [4, 0.5, 0]), 0.25, 0.001);
  const lights = [{ type: 'directional', direction: [0, -1, 0], ambient: 0.5 }];
  assertNear(await seen({ objects, render, lights }, [4, 0.5, 0]), 0.75, 0.001);
});

test('under a glowing ball, a floor shows kd·L·(r/h)²', async () => {
  for (const [r, h] of [[1, 2], [0.9, 1.5], [0.003, 3]]) {
    const radiance = (h / r) ** 2;
    assertNear(await traced({ objects: [floor(matte([0.8, 0.4, 0.1])), ball(r, h, glowing(radiance))] }), [0.8, 0.4, 0.1], 0.001);
  }
});

/** Lambert's formula: the cosine-weighted share of the origin's sky that a polygon fills. */
function skyShare(outline) {
  const edges = outline.map((point, i) => [unit(point), unit(outline[(i + 1) % outline.length])]);
  return Math.abs(edges.reduce((total, [a, b]) => total + Math.acos(dot(a, b)) * unit(cross(a, b))[1], 0)) / (2 * Math.PI);
}

/** The outline of a convex shape's points as the origin sees them, by Andrew's monotone chain. */
function silhouette(points) {
  const flat = points.map((p) => scale(p, 1 / p[1])).sort((a, b) => a[0] - b[0] || a[2] - b[2]);
  const half = (list) => {
    const chain = [];
    for (const point of list) {
      while (chain.length > 1 && cross(sub(chain.at(-1), chain.at(-2)), sub(point, chain.at(-1)))[1] <= 1e-12) chain.pop();
      chain.push(point);
    }
    return chain.slice(1);
  };
  return [...half(flat), ...half([...flat].reverse())];
}

const ring = (y, radius = 1) => Array.from({ length: 180 }, (_, i) => [radius * Math.cos((i * Math.PI) / 90), y, radius * Math.sin((i * Math.PI) / 90)]);
const globe = Array.from({ length: 91 }, (_, i) => ring(Math.cos((i * Math.PI) / 90), Math.sin((i * Math.PI) / 90))).flat();
const wedge = [[-1, 0, 1], [1, 0.5, 1], [0, 0, -1]];
const emitters = {
  sphere: [solids.sphere, globe],
  box: [solids.box, solids['cube mesh'].vertices],
  mesh: [solids['cube mesh'], solids['cube mesh'].vertices],
  cylinder: [solids.cylinder, [...ring(-1), ...ring(1)]],
  'open cylinder': [{ ...solids.cylinder, open: true }, [...ring(-1), ...ring(1)]],
  cone: [solids.cone, [...ring(-1), [0, 1, 0]]],
  'open cone': [{ ...solids.cone, open: true }, [...ring(-1), [0, 1, 0]]],
  disc: [{ type: 'disc' }, ring(0)],
  quad: [{ type: 'quad', corner: [-1, 0, -1], u: [2, 0, 0], v: [0.5, 0, 2] }, [[-1, 0, -1], [1, 0, -1], [1.5, 0, 1], [-0.5, 0, 1]]],
  triangle: [{ type: 'triangle', vertices: wedge }, wedge],
};
// Stretched, sheared, mirrored, and laid on its side so that the tube cannot be seen through.
const rows = [[-0.9, 0.3, 0, 0.6], [0.2, 0.25, 0.5, 2.5], [0, 1.4, -0.2, -0.3]];
const warp = (p) => rows.map((row) => dot([...p, 1], row));

for (const [name, [shape, points]] of Object.entries(emitters)) {
  test(`a stretched glowing ${name} lights a floor by the share of the sky that it fills`, async () => {
    const share = skyShare(silhouette(points.map(warp)));
    const lamp = { ...shape, material: glowing(1 / share), transform: [{ matrix: [...rows.flat(), 0, 0, 0, 1] }] };
    assertNear(await traced({ objects: [floor(matte(1)), lamp] }), 1, 0.006);
  });
}

const panel = (material, x = 0) => ({ type: 'disc', center: [x, 1, 0], radius: 1, material }); // faces up

test('a surface glows from both sides, unless two_sided is false', async () => {
  const under = (lamp) => traced({ objects: [floor(matte(1)), lamp] });
  assertNear(await under(panel(glowing(2))), 1, 0.003);
  assertNear(await under(panel(glowing(2, { two_sided: false }))), 0, 0);
  assertNear(await under({ ...panel(glowing(2, { two_sided: false })), normal: [0, -1, 0] }), 1, 0.003);
});

test('a textured emitter, a hidden one and the background each give their share', async () => {
  // The disc fills half the sky, and half of it is each colour.
  const quarters = { type: 'checker', colors: [[4, 0, 0], [0, 2, 0]], size: 5 };
  const objects = [floor(matte(1)), panel(glowing(quarters)), ball(1, 3, glowing(10))];
  assertNear(await traced({ objects, background: [0, 0, 1] }), [1, 0.5, 0.5], 0.015);
});

test('a glowing plane lights a floor like a sky', async () => {
  assertNear(await traced({ objects: [floor(matte(0.5)), { type: 'plane', point: [0, 1, 0], material: glowing(1) }] }), 0.5, 0.003);
});

const lossless = {
  'white paint': matte(1),
  'a mirror': matte(0, { reflect: 1 }),
  glass: matte(0, { transmit: 1 }),
  'Fresnel glass': matte(0, { transmit: 1, fresnel: true }),
  'a mix of all three': matte(0.3, { reflect: 0.2, transmit: 0.5, fresnel: true }),
};
for (const [name, material] of Object.entries(lossless)) {
  test(`in a white furnace, shapes of ${name} vanish`, async () => {
    const objects = [solids.sphere, solids.cylinder].map((solid, i) => ({ ...solid, material, transform: [{ translate: [2.05 * i - 1, 0, 0] }] }));
    const scene = { image: { width: 16, height: 8 }, camera: { position: [0, 2, 5], fov: 22 }, background: 1, objects };
    assertNear(mean(await floats(path(scene, 128, { max_depth: 64 }))), 1, 0.005);
  });
}

test('a slab of absorbing glass passes (1 − F)²·t / (1 − F²t²)', async () => {
  const slab = { type: 'box', material: matte(0, { transmit: 1, fresnel: true, ior: 3, absorption: [0, 0.5, 2] }) };
  const passed = [0, 0.5, 2].map((a) => (0.5625 * Math.exp(-a)) / (1 - 0.0625 * Math.exp(-2 * a)));
  assertNear(await traced({ objects: [slab, { type: 'plane', point: [0, -1, 0], material: glowing(1) }] }, {}, [0, 4, 0]), passed, 0.004);
});

test("Phong's and Blinn's lobes return exactly ks of a white sky, head on", async () => {
  for (const model of ['phong', 'blinn']) {
    for (const shininess of [0, 1, 20, 2000]) {
      const scene = { background: 1, objects: [floor(matte(0.25, { model, shininess, specular: 0.5 }))] };
      assertNear(await traced(scene, {}, [0, 4, 0]), 0.75, 0.004, `${model} ${shininess}:`);
    }
  }
});

test('an entry of lights delivers π·E·(N·L) to each lobe', async () => {
  // The geometry and the Cook-Torrance value of lights.test.js.
  const lit = (more) => {
    const objects = [floor(matte(0, { specular: 0.5, shininess: 2, ambient: 1, ...more }))];
    return seen(path({ lights: [{ type: 'point', position: [3, 4, 0] }], objects }, 1), [0, 4, 3]);
  };
  assertNear(await lit({ model: 'lambert', diffuse: 0.5 }), 0.4);
  assertNear(await lit({ model: 'phong' }), 0.8 * 0.5 * (4 / 2) * 0.64 ** 2);
  assertNear(await lit({ model: 'blinn' }), 0.8 * 0.5 * (24 / 20) * (2.56 / 3.28));
  assertNear(await lit({ model: 'cook_torrance' }), 0.133337);
});

test('aiming at a lamp and drawing from a lobe agree: a glowing dome equals the background', async () => {
  const glosses = [{ model: 'phong' }, { model: 'blinn' }, ...['ggx', 'beckmann'].map((distribution) => ({ model: 'cook_torrance', distribution }))];
  for (const gloss of glosses) {
    const surface = { type: 'disc', material: matte(0.2, { specular: 0.6, shininess: 8, roughness: 0.6, ...gloss }) };
    const dome = { type: 'box', min: [-6, -1, -5], max: [5, 3, 7], material: glowing(1) };
    assertNear(await traced({ objects: [surface, dome] }, {}, [3, 1, 0]), await traced({ objects: [surface], background: 1 }, {}, [3, 1, 0]), 0.006, gloss.model);
  }
});

test("a matte scene's direct pass is its Whitted diffuse pass", async () => {
  const objects = Object.values(solids).map((solid, i) => ({
    ...solid,
    material: { color: [0.9, 0.15 * i, 0.4] },
    transform: [...uneven, { translate: add([-3, 1, -1], [3 * (i % 3), 0, i < 3 ? 0 : 3]) }],
  }));
  const lights = [
    { type: 'point', position: [-3, 6, 2], attenuation: 'linear', intensity: 3 },
    { type: 'spot', position: [3, 7, 3], direction: [-3, -7, -3], penumbra: 9, exponent: 4 },
    { type: 'directional', direction: [1, -1, -1], color: [0, 0.2, 0.4] },
    { type: 'rect', position: [0, 6, 0], u: [3, 0, 0], v: [0, 0, 3] },
  ];
  const scene = { image: { width: 64, height: 48 }, camera: { position: [0, 6, 9] }, lights, objects: [floor(), ...objects] };
  const diffuse = await floats(scene, 'pass=diffuse');
  assert.ok(count(diffuse, ([r]) => r > 0.1) > 2000);
  assert.equal(differing(await floats(path(scene, 1, { pass: 'direct' })), diffuse, 1e-6), 0);
});

test('another seed gives other noise, and four times the samples less than half as much', async () => {
  const scene = pinpoint({ objects: [floor(matte(1)), panel(glowing(2))] }, [4, 0.5, 0], [0, 0, 0], 16);
  const [first, second, finer] = await Promise.all([[16, 0], [16, 1], [64, 0]].map(([samples, seed]) => floats(path(scene, samples, { seed }))));
  const noise = ({ pixels }) => Math.hypot(...pixels.map(([r]) => r - 1));
  assert.ok(differing(first, second, 0) > 250);
  assert.ok(noise(finer) < noise(first) / 2, `${noise(first)} became ${noise(finer)}`);
});

test('lobes that sum to more than 1 get a warning', async () => {
  const warned = async (reflect) => {
    const { json } = await server.post('/v1/validate', path({ background: 1, objects: [{ type: 'sphere', material: { diffuse: 0.5, specular: 0.25, reflect } }] }, 4));
    return json.warnings.map(({ pointer }) => pointer);
  };
  assert.deepEqual([await warned(0.25), await warned(0.3)], [[], ['/objects/0/material']]);
});
