// Where new things land, and how they turn. The renderer is asked what it sees.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { valueAt } from '../../web/json/pointer.js';
import { addLight, addMesh, addObject } from '../../web/model/adding.js';
import { Camera } from '../../web/model/camera.js';
import { open } from '../../web/model/document.js';
import { middleOf } from '../../web/model/grips.js';
import { placeLabels } from '../../web/model/labels.js';
import { useSchema } from '../../web/model/schema.js';
import { NEW_SCENE, starter } from '../../web/model/starters.js';
import { state, update } from '../../web/model/store.js';
import { transformed, withStep } from '../../web/model/transform.js';
import { add, length, rotate, scale, subtract, unit } from '../../web/model/vector.js';
import { decodePng, startServer } from '../program/support/harness.js';
import { dice } from '../program/support/vectors.js';

const server = await startServer();
after(() => server.stop());
useSchema((await server.get('/v1/schema')).json);

const example = async (name) => (await server.get(`/v1/examples/${name}`)).json;
const render = async (scene, pass) =>
  decodePng((await server.post(`/v1/render?width=200&samples=1&pass=${pass}`, scene)).bytes);
const hitAlong = async (scene, origin, direction) =>
  (await server.post('/v1/explain', { scene, ray: { origin, direction } })).json.ray.hit;

/** How many pixels show one object, and whether any is at the picture's edge. */
async function pixelsOf(scene, index, { alone = false } = {}) {
  const objects = scene.objects.flatMap((object, i) =>
    alone && i !== index ? [] : { ...object, material: { emission: Number(i === index) } },
  );
  const { data, width, height } = await render({ ...scene, objects, background: 0 }, 'emission');
  const lit = Array.from({ length: width * height }, (_, i) => i).filter((i) => data[4 * i] > 128);
  const isCut = lit.some((i) => (i + 1) % width < 2 || i < width || i >= width * (height - 1));
  return { count: lit.length, isCut };
}

async function assertInFullView(scene, index, least = 0.9) {
  const [seen, whole] = [
    await pixelsOf(scene, index),
    await pixelsOf(scene, index, { alone: true }),
  ];
  const what = `${scene.name} ${index}: ${seen.count} of ${whole.count} pixels`;
  assert.ok(whole.count > 60 && seen.count >= least * whole.count && !whole.isCut, what);
}

test('from an empty scene, a sphere, a light, a plane and a box make a lit picture', async () => {
  open('{}');
  addObject('sphere');
  addLight('point');
  addObject('plane');
  addObject('box');
  const [sphere, plane, box] = state.scene.objects;
  assert.equal(sphere.center[1] - sphere.radius, plane.point[1]);
  assert.equal(box.min[1], plane.point[1]);
  for (const index of [0, 2]) await assertInFullView(state.scene, index);
  assert.ok((await pixelsOf(state.scene, 1)).count > (200 * 150) / 3, 'the floor is seen edge on');
  assert.ok((await render(state.scene, 'diffuse')).at(100, 140)[0] > 80);
});

test('new shapes stand on the floor, apart and in view, at any scale and with any axis up', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const d = dice(seed);
    const [up, size] = [
      d.pick([
        [0, 1, 0],
        [0, 0, 1],
      ]),
      d.pick([0.01, 1, 500]),
    ];
    const position = scale(rotate(add([9, 0, 0], up, d.number(2, 6)), up, d.number(0, 6.28)), size);
    const floor = { type: 'plane', point: scale(up, -0.5 * size), normal: up };
    open(JSON.stringify({ name: `seed ${seed}`, camera: { position, up }, objects: [floor] }));
    for (const type of ['sphere', 'box', 'cone', 'cylinder']) addObject(type);
    const { scene } = state;
    for (const index of [1, 2, 3, 4]) {
      await assertInFullView(scene, index);
      const alone = { objects: [scene.objects[index]] };
      const { point } = await hitAlong(
        alone,
        add(middleOf('object', alone.objects[0]), up, -9 * size),
        up,
      );
      assert.ok(Math.abs(point[up.indexOf(1)] / size + 0.5) < 0.02, `seed ${seed}: ${point}`);
    }
  }
});

test('a new object can be seen in a furnished scene, and a mesh stands on the floor', async () => {
  for (const scene of [NEW_SCENE, await example('studio'), await example('cornell-whitted')]) {
    open(JSON.stringify(scene));
    addObject('sphere');
    addObject('cone');
    for (const index of [0, 1])
      await assertInFullView(state.scene, scene.objects.length + index, 0.7);
  }
  open(JSON.stringify(NEW_SCENE));
  const wedge = 'v 900 50 0\nv 1000 50 0\nv 950 50 -60\nv 950 90 -20\nf 1 2 3\nf 1 2 4\n';
  addMesh('wedge.obj', (await server.post('/v1/assets', wedge)).json);
  await assertInFullView(state.scene, 1);
  assert.ok(Math.abs(transformed(state.scene.objects[1].transform, [900, 50, 0])[1]) < 0.02);
});

test('a torus stands on its rim, in view, and a small ball can become one', async () => {
  open(JSON.stringify(NEW_SCENE));
  addObject('torus');
  const [, { center, radius, tube_radius, normal }] = state.scene.objects;
  await assertInFullView(state.scene, 1);
  assert.ok(Math.abs(center[1] - radius - tube_radius) < 0.02 && normal[1] === 0);
  const ring = starter('object', 'torus', { type: 'sphere', radius: 0.1 });
  assert.deepEqual(ring, { type: 'torus', radius: 0.1, tube_radius: 0.025 });
});

test('with a group or one of its objects selected, a new object goes inside it', async () => {
  const transform = [
    { scale: 3 },
    { rotate: { axis: [0, 1, 0], angle: 70 } },
    { translate: [40, 5, 0] },
  ];
  const group = { type: 'group', transform, children: [] };
  open(JSON.stringify({ ...NEW_SCENE, objects: [...NEW_SCENE.objects, group] }));
  update({ selection: '/objects/1' });
  addObject('sphere');
  addObject('box');
  assert.equal(state.scene.objects.length, 2);
  assert.equal(state.selection, '/objects/1/children/1');
  const camera = new Camera(state.scene, NEW_SCENE.image);
  for (const part of ['/objects/1/children/0', '/objects/1/children/1']) {
    const middle = transformed(transform, middleOf('object', valueAt(state.scene, part)));
    const pixel = camera.project(middle).map(Math.floor);
    const { ray } = (await server.post('/v1/explain', { scene: state.scene, pixel })).json;
    assert.equal(ray.hit.object, part);
    const { point } = await hitAlong(
      { objects: [state.scene.objects[1]] },
      add(middle, [0, -9, 0]),
      [0, 1, 0],
    );
    assert.ok(Math.abs(point[1]) < 0.03, `its underside is at ${point}`);
  }
});

test('a new rotation or scaling keeps an object’s middle where it is', () => {
  const turn = { rotate: { axis: [0, 0, 1], angle: 90 } };
  const cone = withStep([], turn, [-2, 1, 0]);
  assert.ok(length(subtract(transformed(cone, [-2, 2, 0]), [-3, 1, 0])) < 1e-9);
  assert.deepEqual(withStep([{ translate: [4, 0, 0] }], turn, [4, 0, 0]), [
    turn,
    { translate: [4, 0, 0] },
  ]);
  for (let seed = 0; seed < 50; seed++) {
    const d = dice(seed);
    const center = d.vector(-5, 5);
    let steps = [];
    for (let i = 0; i < 4; i++) {
      const step = d.pick([
        { scale: d.vector(0.5, 2) },
        { rotate: { axis: d.vector(0.1, 1), angle: d.number(-180, 180) } },
        { translate: d.vector(-3, 3) },
      ]);
      const middle = transformed(steps, center);
      steps = withStep(steps, step, middle);
      const goal = add(middle, step.translate ?? [0, 0, 0]);
      assert.ok(length(subtract(transformed(steps, center), goal)) < 1e-4, `seed ${seed}`);
    }
  }
});

test('labels of vectors that nearly coincide stay apart, and inside the picture', () => {
  const picture = { width: 390, height: 240 };
  for (let seed = 0; seed < 200; seed++) {
    const d = dice(seed);
    const [tip, towards] = [
      [d.number(-60, 450), d.number(-60, 300)],
      unit(d.vector(-1, 1).slice(1)),
    ];
    const labels = Array.from({ length: 6 }, () => ({
      from: add(tip, d.vector(-4, 4)),
      towards,
      width: 28,
    }));
    const places = placeLabels(labels, [], picture);
    places.forEach(([x, y], i) => {
      assert.ok(x >= 14 && x <= 376 && y >= 11 && y <= 229, `seed ${seed}`);
      const isClear = ([u, v]) => Math.abs(x - u) >= 27.99 || Math.abs(y - v) >= 21.99;
      assert.ok(places.slice(0, i).every(isClear), `seed ${seed}`);
    });
  }
});
