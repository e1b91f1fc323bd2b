// POST /v1/explain: the course exercises, and that the tree is the truth about the pixel.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exercises } from './support/exercises.js';
import { assertNear, explain, glowing, matte, server, stored } from './support/lab.js';
import { randomScene } from './support/random_scenes.js';
import { add, dice, dot, mul, radians, scale, sum } from './support/vectors.js';

test('exercise a: a light behind the surface leaves it black, and the reply says why', async () => {
  const { scene, material } = exercises.a;
  const reply = await explain(scene, { surface: { point: [3, 1, 3], normal: [0.6, 0, 0.8], material }, eye: [5, 4, 6] });
  const [light] = reply.ray.hit.lights;
  assertNear(light.n_dot_l, -0.98995, 5e-6);
  assertNear(light.attenuation, 1 / Math.sqrt(8));
  assert.deepEqual([reply.color, reply.bytes], [[0, 0, 0], [0, 0, 0]]);
  assert.match(light.dark, /light is behind the surface/);
});

test('exercise b: the ray misses, and reversed it hits (−64, 4, 60)', async () => {
  const along = (direction) => explain(exercises.b.scene, { ray: { origin: [8, 4, 6], direction }, eye: [0, 10, 0] });
  assert.equal((await along([0.8, 0, -0.6])).ray.hit, null);
  const { color, bytes, ray } = await along([-0.8, 0, 0.6]);
  assertNear(ray.hit.point, [-64, 4, 60]);
  assertNear(ray.hit.distance, 90);
  assertNear(color, [0.5239, 0.0273, 0], 5e-5);
  assert.deepEqual(bytes, [134, 7, 0]);
});

function* raysOf(ray) {
  yield ray;
  for (const child of ray.children) yield* raysOf(child);
}

/** Each ray's colour follows from its own numbers and its children's. */
function checkRay(ray, scene) {
  const { hit } = ray;
  const cut = (color) => (scene.render.clamp_rays ? color.map((x) => Math.min(x, 1)) : color);
  if (!hit) return assertNear(ray.color, cut(scene.background));
  const passedOn = ray.children.map((child) => mul(child.factor, child.color));
  const own = [hit.emission, hit.ambient, hit.diffuse, hit.specular, hit.emitter?.color ?? [0, 0, 0]];
  assertNear(ray.color, cut(mul(hit.transmittance, sum([...own, ...passedOn]))));
  assertNear(hit.point, add(ray.origin, scale(ray.direction, hit.distance)), 1e-4 * (1 + hit.distance));
  for (const term of ['diffuse', 'specular']) assertNear(hit[term], sum(hit.lights.map((light) => light[term])));
  for (const child of ray.children) assert.equal(child.level, ray.level + 1);
  assert.equal(ray.children.length + ray.skipped.length, scene.render.integrator === 'path' ? 1 : 2);
  if (hit.emitter) {
    const { color, radiance, scattering, weight, density, dark } = hit.emitter;
    assertNear(color, dark ? 0 : scale(mul(radiance, scattering), weight / density));
  }
  hit.lights.forEach((light, i) => checkLight(light, hit, scene.lights[i]));
}

function checkLight(light, hit, { diffuse = [1, 1, 1], specular = 1 }) {
  assert.equal(light.dark === null, add(light.diffuse, light.specular).some((x) => x > 0));
  if (light.samples > 1 || hit.gouraud) return;
  const { material, normal, view } = hit;
  const arriving = mul(light.visibility, light.energy);
  assertNear(light.n_dot_l, dot(normal, light.direction));
  assertNear(light.r_dot_v ?? light.n_dot_h, material.model === 'phong' ? dot(light.mirror, view) : dot(normal, light.halfway), 1e-4);
  assertNear(light.diffuse, scale([diffuse, material.diffuse, material.color].reduce(mul, arriving), light.n_dot_l));
  assertNear(light.specular, scale(mul(arriving, light.highlight ?? [0, 0, 0]), specular));
  if (light.d !== undefined && light.n_dot_l > 0 && hit.n_dot_v > 0) {
    assertNear(light.highlight, scale(light.f, (Math.PI * light.d * light.g) / (4 * hit.n_dot_v)), 1e-4);
  }
}

function checkTree({ ray, fog, color, samples }, scene) {
  for (const each of raysOf(ray)) checkRay(each, scene);
  const fogged = fog ? add(scale(ray.color, fog.scale), scale(fog.color, 1 - fog.scale)) : ray.color;
  if (samples === 1) assertNear(color, fogged);
}

test("on random scenes, bytes are the rendered pixel's and the tree adds up", async () => {
  const kinds = new Set();
  for (let seed = 100; seed < 140; seed++) {
    const scene = randomScene(seed);
    const image = await stored(scene);
    const { number } = dice(seed);
    for (let i = 0; i < 12; i++) {
      const pixel = [number(0, image.width), number(0, image.height)].map(Math.floor);
      const reply = await explain(scene, { pixel });
      assert.deepEqual(reply.bytes, image.at(...pixel).slice(0, 3), `seed ${seed}, pixel ${pixel}`);
      checkTree(reply, scene);
      for (const ray of raysOf(reply.ray)) kinds.add(ray.kind);
    }
  }
  assert.deepEqual([...kinds].sort(), ['camera', 'diffuse', 'glossy', 'reflection', 'refraction']);
});

test('bytes follow the pass', async () => {
  for (const pass of ['diffuse', 'reflection', 'normal', 'depth', 'albedo', 'object', 'shadow', 'occlusion']) {
    const scene = randomScene(2, { render: { pass }, image: { transparent: false } });
    assert.deepEqual((await explain(scene, { pixel: [18, 20] })).bytes, (await stored(scene)).at(18, 20), pass);
  }
});

const DOWN = { ray: { origin: [0, 4, 3], direction: [0, -4, -3] } };
const floor = (material) => ({ type: 'plane', material });

test('a dark light says why', async () => {
  const lights = [
    { type: 'point', position: [3, 4, 0] },
    { type: 'point', position: [0, -1, 0] },
    { type: 'spot', position: [3, 4, 0], direction: [0, -1, 0] },
    { type: 'point', position: [-3, 4, 0] },
    { type: 'point', position: [0, 4, 0], intensity: 0 },
  ];
  const group = { type: 'group', children: [{ type: 'sphere', name: 'moon', center: [-1.5, 2, 0], radius: 0.1 }] };
  const { hit } = (await explain({ lights, objects: [floor(), group] }, DOWN)).ray;
  assert.deepEqual(hit.lights.map((light) => light.dark), [
    null,
    'the light is behind the surface',
    'the point is outside the cone of the spot',
    'blocked by /objects/1/children/0 (moon)',
    'the light is black',
  ]);
  assertNear(hit.lights[2].spot_angle, 36.8699);
  assert.equal(hit.lights[3].blocked_by, '/objects/1/children/0');
});

test('a ray that is not traced says why', async () => {
  const reasons = async (material, render, question = DOWN) =>
    (await explain({ objects: [floor(material)], render }, question)).ray.skipped.map(({ kind, reason }) => `${kind}: ${reason}`).join('\n');
  assert.equal(await reasons({}), 'reflection: kr is 0\nrefraction: kt is 0');
  assert.match(await reasons({ reflect: 1 }, { max_depth: 1 }), /^reflection: level 2 would pass max_depth 1\n/);
  assert.match(await reasons({ transmit: 0.25 }, { min_weight: 0.5 }), /refraction: its weight 0.25 is not above min_weight 0.5/);
  assert.match(await reasons({ transmit: 1 }, {}, { ray: { origin: [0, -1, 3], direction: [0, 1, -3] } }), /^refraction: total internal/);
});

test("a refracted ray's angle obeys Snell's law", async () => {
  const { ray } = await explain({ objects: [floor({ transmit: 1 })] }, DOWN);
  assertNear([ray.hit.incidence, ray.children[0].angle].map((angle) => Math.sin(radians(angle))), [0.6, 0.4]);
});

test('a huge tree is cut, but its colour is whole', async () => {
  // Between 25 panes, every ray splits in two down to level 12: 4,095 rays that each add 1.
  const objects = Array.from({ length: 25 }, (_, i) => ({ type: 'plane', point: [0, i - 12, 0], material: glowing(1, { reflect: 1, transmit: 1, ior: 1 }) }));
  const reply = await explain({ objects, render: { max_depth: 12 } }, { ray: { origin: [0, 0.5, 0], direction: [0, -1, 0] } });
  const rays = [...raysOf(reply.ray)];
  assertNear(reply.color, 4095);
  assert.deepEqual([reply.truncated, rays.length, reply.ray.children.length], [true, 255, 2]);
  assert.ok(rays.every((ray) => ray.children.length === 2 || ray.truncated || ray.level === 12));
});

test('a bare surface takes a named material, and lies in the shadows of the scene', async () => {
  const scene = { materials: { paper: matte(0.5) }, lights: [{ type: 'point', position: [0, 9, 0] }], objects: [{ type: 'sphere', center: [0, 4, 0] }] };
  const at = async (point) => (await explain(scene, { surface: { point, normal: [0, 7, 0], material: 'paper' }, eye: [0, 9, 9] })).color;
  assertNear(await at([0, 0, 0]), 0, 0);
  assertNear(await at([12, 0, 0]), 0.3);
});

test('a mistake in the question names its place', async () => {
  const surface = { point: [0, 0, 0], normal: [0, 1, 0] };
  for (const [question, pointer] of [
    [{ pixel: [800, 0] }, '/pixel'],
    [{ pixel: [0.5, 0] }, '/pixel'],
    [{ pixle: [0, 0] }, '/pixle'],
    [{ ray: { origin: [0, 0, 0], direction: [0, 0, 0] } }, '/ray/direction'],
    [{ ray: { direction: [0, 0, 1] } }, '/ray/origin'],
    [{ surface: { ...surface, material: 'absent' } }, '/surface/material'],
    [{ surface, eye: [0, 0, 0] }, '/surface/point'],
    [{ surface, eye: 'here' }, '/eye'],
    [{ surface, pixel: [0, 0] }, ''],
    [{}, ''],
  ]) {
    const { status, json } = await server.post('/v1/explain', { scene: {}, ...question });
    assert.deepEqual([status, json.pointer ?? ''], [422, pointer], JSON.stringify(question));
  }
});

test('every model reports factors whose product is its highlight', async () => {
  const { $defs } = (await server.get('/v1/schema')).json;
  for (const integrator of ['whitted', 'path']) {
    for (const model of $defs.material.properties.model.enum) {
      const scene = { render: { integrator }, lights: [{ type: 'point', position: [3, 4, 0] }] };
      const surface = { point: [0, 0, 0], normal: [0, 1, 0], material: { model, diffuse: 0.2, specular: [0.5, 0.3, 0.1], shininess: 2 } };
      const [light] = (await explain(scene, { surface, eye: [0, 4, 3] })).ray.hit.lights;
      assert.equal(light.formulas === undefined, model === 'lambert');
      if (model === 'lambert') continue;
      const { factors, value } = light.formulas.highlight;
      const product = factors.reduce((all, factor) => all.map((x, i) => x * (factor.value[i] ?? factor.value)), [1, 1, 1]);
      assertNear(product, light.specular);
      assert.deepEqual(value, light.highlight);
      if (model === 'phong') assertNear([factors[1].value], 0.64 ** 2);
    }
  }
});
