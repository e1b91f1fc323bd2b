// The one shape that is not convex. tests/kernel/shape_test.c checks its area and that it is closed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, count, differing, explain, floats, glowing, matte, server } from './support/lab.js';
import { form } from './support/mistakes.js';
import { renderWithPovray } from './support/povray.js';
import { uneven } from './support/shapes.js';

const ring = { type: 'torus', center: [1, 2, 3], normal: [0, 0, 1], radius: 2, tube_radius: 0.5 };

test('a ray meets a torus where hand calculation says', async () => {
  const hit = async (origin, direction) => (await explain({ objects: [ring] }, { ray: { origin, direction } })).ray.hit;
  assertNear((await hit([11, 2, 3], [-1, 0, 0])).point, [3.5, 2, 3]);
  assertNear((await hit([1, 2, 3], [0, 1, 0])).point, [1, 3.5, 3]);
  assert.equal(await hit([1, 2, 9], [0, 0, -1]), null);
  const slope = await hit([3.3, 2, 9], [0, 0, -1]); // 0.3² + 0.4² = 0.5²
  assertNear([...slope.point, ...slope.normal], [3.3, 2, 3.4, 0.6, 0, 0.8]);
  assert.equal(slope.type, 'torus');
});

test('a tube that is thicker than its ring is refused', async () => {
  const { json } = await server.post('/v1/render', { objects: [{ ...ring, tube_radius: 3 }] });
  assert.equal(json.pointer, '/objects/0/tube_radius');
});

test("POV-Ray's tori pass, with their shadows, reflections and refractions", async () => {
  const torus = (material, tube_radius, scale, translate) => ({ type: 'torus', material, radius: 1, tube_radius, transform: [{ scale }, { translate }] });
  const scene = {
    image: { width: 320, height: 240 },
    camera: { position: [0, 4, 6], look_at: [0, 0.5, 0], fov: 45 },
    background: [0.2, 0.3, 0.4],
    render: { max_depth: 3 },
    lights: [{ type: 'point', position: [-4, 3, 4], color: 1 }],
    materials: { plain: { color: [1, 0.6, 0.3], specular: 0.5 }, mirror: { color: 0.3, reflect: 0.6 }, glass: { ambient: 0.01, diffuse: 0.05, transmit: 0.8, ior: 1.3 } },
    objects: [
      { type: 'plane', point: [0, 0, 0], material: 'plain' },
      torus('mirror', 0.9, [0.6, 0.6, 0.6], [-1.7, 0.8, -1]),
      torus('plain', 0.05, [1.2, 3, 0.8], [1.5, 1.5, -1]),
      torus('glass', 0.35, [1, 1, 1], [0.3, 0.5, 1.5]),
    ],
  };
  const { json } = await server.post('/v1/compare', form({ image: await renderWithPovray(scene), scene }));
  assert.equal(json.pass, true, JSON.stringify(json));
});

for (const tube_radius of [0.01, 0.3, 1]) {
  for (const offset of [0, 1000]) {
    const view = (material) => ({
      image: { width: 96, height: 96 },
      camera: { position: [offset, 0, 5], look_at: [offset, 0, 0] },
      objects: [{ type: 'torus', tube_radius, material, transform: [...uneven, { translate: [offset, 0, 0] }] }],
    });

    test(`a torus with a tube of ${tube_radius}, ${offset} from the origin, has no acne`, async () => {
      const lit = { ...view(matte(1)), lights: [{ type: 'point', position: [offset, 0, 5] }] };
      const image = await floats(lit);
      assert.ok(count(image, ([red]) => red > 0) > 30);
      assert.equal(differing(image, await floats({ ...lit, render: { shadows: false } }), 0.01), 0);
    });
  }
}

test('a glowing torus lights a point on its axis by the share of the sky that it fills', async () => {
  // From 2 below the centre, the tube fills the angles within asin(r/d) of atan(1/2) from the axis.
  const [middle, half] = [Math.atan(1 / 2), Math.asin(0.3 / Math.hypot(1, 2))];
  const { pixels } = await floats({
    image: { width: 8, height: 8, samples: 256 },
    camera: { position: [0, 0.5, 0.5], look_at: [0, 0, 0], fov: 0.001 },
    render: { integrator: 'path', max_depth: 1 },
    objects: [{ type: 'plane', material: matte(1) }, { type: 'torus', center: [0, 2, 0], tube_radius: 0.3, material: glowing(1) }],
  });
  const mean = pixels.reduce((sum, [red]) => sum + red, 0) / pixels.length;
  assertNear([mean], Math.sin(middle + half) ** 2 - Math.sin(middle - half) ** 2, 0.004);
});
