// Scenes that are unusual in size or in number, yet have a plain answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, differing, explain, floats, glowing, matte, mean, pinpoint, server } from './support/lab.js';

test('a very distant orthographic camera sees the same light as a near one', async () => {
  const from = (z) => ({
    image: { width: 48, height: 48 },
    camera: { type: 'orthographic', position: [0, 0, z], height: 2.5 },
    lights: [{ type: 'point', position: [1, 1, 2], attenuation: 'quadratic' }],
    objects: [{ type: 'plane', normal: [0, 0, 1] }],
  });
  assert.equal(differing(await floats(from(10)), await floats(from(1e5)), 1 / 255), 0);
});

test('the top of a vast ball is lit as a plane is', async () => {
  const on = (ground) => ({
    image: { width: 48, height: 48 },
    camera: { position: [0, 6, 1], fov: 30 },
    lights: [{ type: 'point', position: [-3, 4, 0] }],
    objects: [ground],
  });
  const ball = { type: 'sphere', center: [0, -1e5, 0], radius: 1e5 };
  assert.equal(differing(await floats(on(ball)), await floats(on({ type: 'plane' })), 1 / 255), 0);
});

test('a vast, dim dome does not starve a small lamp of samples', async () => {
  const objects = [
    { type: 'plane', material: matte(0.5) },
    { type: 'sphere', center: [0, 2, 0], radius: 0.1, material: glowing(100) },
    { type: 'sphere', radius: 1000, material: glowing(0.05) },
  ];
  const scene = pinpoint({ objects, render: { integrator: 'path' } }, [4, 0.5, 0], [0, 0, 0], 4);
  const { pixels } = await floats({ ...scene, image: { ...scene.image, samples: 64 } });
  const share = (0.1 / 2) ** 2;
  const expected = 0.5 * (100 * share + 0.05 * (1 - share));
  for (const [red] of pixels) assert.ok(Math.abs(red / expected - 1) < 0.05, `${red} for ${expected}`);
});

test('a highlight of any sharpness gives back its light', async () => {
  const objects = [{ type: 'plane', material: matte(0, { specular: 1, shininess: 1e10 }) }];
  const scene = pinpoint({ objects, background: 1, render: { integrator: 'path' } }, [0.01, 4, 0], [0, 0, 0], 4);
  assertNear(mean(await floats({ ...scene, image: { ...scene.image, samples: 256 } })), [1, 1, 1], 0.01);
});

test('a convex mesh with smooth normals does not occlude itself', async () => {
  const scene = { image: { width: 32, height: 32 }, objects: [{ type: 'sphere', segments: 8 }] };
  assertNear(mean(await floats(scene, 'pass=occlusion')), [1, 1, 1], 1e-4);
});

test("a ray of one's own owes nothing to the camera", async () => {
  const scene = { render: { local_viewer: false }, fog: { near: 0, far: 10 }, objects: [{ type: 'plane' }] };
  const { ray, fog } = await explain(scene, { ray: { origin: [3, 4, 0], direction: [-3, -4, 0] } });
  assertNear(ray.hit.view, [0.6, 0.8, 0]);
  assertNear([fog.scale], [0.5]);
});

test('files and mesh parts have limits', async () => {
  const corners = (z) => `data:,v 0 0 ${z}\nv 1 0 0\nv 0 1 0\n`;
  const parts = corners(0) + Array.from({ length: 1000 }, (_, i) => `usemtl m${i}\nf 1 2 3\n`).join('');
  const scenes = {
    '1024 files': Array.from({ length: 1025 }, (_, i) => ({ type: 'mesh', src: `${corners(i)}f 1 2 3` })),
    '200000 parts': Array.from({ length: 201 }, () => ({ type: 'mesh', src: parts })),
  };
  for (const [limit, objects] of Object.entries(scenes)) {
    const { json } = await server.post('/v1/validate', { objects });
    assert.match(json.detail, new RegExp(limit));
    assert.ok(json.pointer.startsWith(`/objects/${objects.length - 1}`));
  }
});
