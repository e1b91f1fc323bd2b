// The editor's camera and handles must agree with the renderer, which these tests ask.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { setValue } from '../../web/json/rewrite.js';
import { Camera } from '../../web/model/camera.js';
import { gripsOf } from '../../web/model/grips.js';
import { useSchema } from '../../web/model/schema.js';
import { add, length, subtract, unit } from '../../web/model/vector.js';
import { startServer } from '../program/support/harness.js';
import { dice } from '../program/support/vectors.js';

const server = await startServer();
after(() => server.stop());
useSchema((await server.get('/v1/schema')).json);

const image = { width: 300, height: 200 };
const explain = async (question) => (await server.post('/v1/explain', question)).json.ray;
const assertClose = (a, b, most, what) =>
  assert.ok(length(subtract(a, b)) <= most, `${what}: ${a} is not ${b}`);
const edited = (scene, changes) =>
  JSON.parse(
    Object.entries(changes).reduce(
      (text, change) => setValue(text, ...change),
      JSON.stringify(scene),
    ),
  );

const randomCamera = (d) => ({
  type: d.pick(['perspective', 'orthographic']),
  position: d.pick([d.vector(-9, 9), [0, 7, 0]]),
  fov: d.number(20, 100),
  fov_axis: d.pick(['vertical', 'horizontal']),
  height: d.number(1, 9),
  ...d.pick([{}, { up: d.vector(0.1, 1) }]),
});

const randomSteps = (d) =>
  [
    { scale: d.pick([d.number(0.5, 2), d.vector(0.5, 2)]) },
    { rotate: { axis: d.vector(0.1, 1), angle: d.number(-180, 180) } },
    { matrix: [1, 0.5, 0, 1, 0, -1, 0, 2, 0, 0.3, 1, 3, 0, 0, 0, 1] },
    { translate: d.vector(-2, 2) },
  ].filter(() => d.number(0, 1) < 0.5);

test('a point is drawn on the pixel whose ray hits it, with any camera', async () => {
  for (let seed = 0; seed < 40; seed++) {
    const d = dice(seed);
    const scene = { image, camera: randomCamera(d), objects: [{ type: 'sphere', radius: 30 }] };
    const pixel = [image.width, image.height].map((side) => Math.floor(d.number(0, side - 1)));
    const { hit } = await explain({ scene, pixel });
    assertClose(new Camera(scene, image).project(hit.point), add(pixel, [0.5, 0.5]), 0.01, seed);
  }
});

test('no orbit, however far, leaves a camera that the server refuses', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const d = dice(seed);
    let scene = { image, camera: randomCamera(d) };
    const distance = length(scene.camera.position);
    for (const dy of [900, 50, -2000]) {
      const look = new Camera(scene, image).orbit([d.number(-300, 300), dy]);
      scene = edited(scene, { '/camera/position': look.position });
      assert.equal((await server.post('/v1/validate', scene)).status, 200);
      assertClose([length(scene.camera.position)], [distance], distance / 500, seed);
    }
  }
});

test('an object in any groups and transforms lies at its handle, and goes where that is moved', async () => {
  const shapes = [
    { type: 'sphere', center: [1, 2, 3], radius: 0.1 },
    { type: 'box', min: [1, 1, 1], max: [1.1, 1.1, 1.1] },
    { type: 'cone', base: [1, 0, 0], top: [1, 0.1, 0], radius: 0.1 },
    { type: 'quad', corner: [0, 1, 0], u: [0.1, 0, 0], v: [0, 0.1, 0.1] },
    {
      type: 'triangle',
      vertices: [
        [2, 0, 0],
        [2.1, 0, 0],
        [2, 0.1, 0.1],
      ],
    },
  ];
  const part = '/objects/0/children/0/children/0';
  const gripIn = (scene) => gripsOf(scene, part, new Camera(scene, image))[0];
  for (let seed = 0; seed < 40; seed++) {
    const d = dice(seed);
    const group = (child) => ({ type: 'group', transform: randomSteps(d), children: [child] });
    const scene = {
      objects: [group(group({ ...d.pick(shapes), transform: d.pick([[], randomSteps(d)]) }))],
    };
    const [grip, by] = [gripIn(scene), d.vector(-3, 3)];
    const moved = edited(scene, grip.move(by, 1e-4));
    const goal = add(grip.point, by);
    assertClose(gripIn(moved).point, goal, 0.005, seed);
    const direction = unit(d.vector(0.1, 1));
    const { hit } = await explain({
      scene: moved,
      ray: { origin: add(goal, direction, -5), direction },
    });
    assert.equal(hit?.object, part, `seed ${seed}`);
  }
});

test('an object slides over the floor under the pointer, and a light turns with its grip', () => {
  const scene = {
    camera: { position: [3, 6, 8] },
    lights: [{ type: 'directional', direction: [0, -2, 0] }],
  };
  const camera = new Camera(scene, image);
  const slide = camera.slide([1, 0.5, 0], [40, -25]);
  assert.ok(Math.abs(slide[1]) < 1e-9);
  assertClose(
    camera.project(add([1, 0.5, 0], slide)),
    add(camera.project([1, 0.5, 0]), [40, -25]),
    0.01,
    'slide',
  );

  const [sun] = gripsOf(scene, '', camera);
  assert.deepEqual(sun.move([sun.point[1], 0, 0], 0.01), {
    '/lights/0/direction': [-0.707, -0.707, 0],
  });
});
