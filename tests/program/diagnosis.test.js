// The faulty images here are POV-Ray's. bench/diagnosis.js tries many more scenes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, describe, test } from 'node:test';
import { renderPng, root, startServer } from './support/harness.js';
import { faultyImage, form, mistakes, unknownMistakes, variedScene } from './support/mistakes.js';
import { renderWithPovray } from './support/povray.js';

const server = await startServer();
after(() => server.stop());

const sceneOf = (seed) => variedScene(seed, 160, 120);
const judge = async (scene, image, query = '') => (await server.post(`/v1/compare?${query}`, form({ image, scene }))).json;
const codes = (verdict) => verdict.diagnosis.map(({ code }) => code);

describe("POV-Ray's images", { concurrency: 6 }, () => {
  for (const flags of [[], ['+A0.0', '+R3', '-J']]) {
    test(`pass when right${flags.length ? ' and anti-aliased' : ''}`, async () => {
      const scene = variedScene(1);
      const verdict = await judge(scene, await renderWithPovray(scene, { flags }));
      assert.deepEqual([verdict.pass, verdict.diagnosis], [true, []]);
    });
  }

  for (const [code, mistake] of Object.entries(mistakes)) {
    test(`show ${code}`, async () => {
      const scene = sceneOf({ gamma_missing: 2, phong_for_blinn: 1, overflow_not_clamped: 1 }[code] ?? 0);
      const verdict = await judge(scene, await faultyImage(scene, mistake));
      assert.equal(verdict.pass, false);
      assert.equal(verdict.diagnosis[0].code, code);
      assert.ok(verdict.diagnosis[0].explains > 0.5);
    });
  }

  for (const pair of [
    ['flipped_vertically', 'blinn_for_phong'],
    ['missing_ambient', 'missing_shadows'],
    ['fov_axis', 'missing_specular'],
    ['flipped_vertically', 'fov_axis'],
    ['gamma_applied', 'shadow_acne'],
  ]) {
    test(`show ${pair.join(' and ')} at once`, async () => {
      const verdict = await judge(sceneOf(0), await faultyImage(sceneOf(0), ...pair.map((code) => mistakes[code])));
      assert.deepEqual(codes(verdict), pair);
      assert.equal(verdict.diagnosis[0].together_with, pair[1]);
    });
  }

  test('show two mistakes that nearly cancel', async () => {
    const image = await faultyImage(sceneOf(12), mistakes.missing_ambient, mistakes.missing_attenuation);
    assert.deepEqual(codes(await judge(sceneOf(12), image)), ['missing_ambient', 'missing_attenuation']);
  });

  for (const [what, mistake] of Object.entries(unknownMistakes)) {
    test(`get no guess for ${what}`, async () => {
      const verdict = await judge(sceneOf(0), await faultyImage(sceneOf(0), mistake));
      assert.deepEqual(codes(verdict), ['unexplained']);
      if (what !== 'an object in the wrong colour') return;
      assert.deepEqual([verdict.diagnosis[0].object, verdict.diagnosis[0].name], ['/objects/2', 'thing 1']);
      assert.match(verdict.diagnosis[0].message, /"thing 1"/);
    });
  }
});

const ball = (material) => ({
  image: { width: 64, height: 48 },
  lights: [
    { type: 'point', position: [4, 4, 4], color: 0.5 },
    { type: 'directional', name: 'fill', direction: [1, 0, -1], color: 0.4 },
  ],
  objects: [{ type: 'plane', point: [0, -1, 0] }, { type: 'group', material, children: [{ type: 'sphere' }] }],
});

test('a missing light is named', async () => {
  const scene = ball({});
  const verdict = await judge(scene, await renderPng({ ...scene, lights: scene.lights.slice(0, 1) }));
  assert.match(verdict.diagnosis[0].message, /^Light 2 of 2 \(directional, fill\)/);
});

test('mistakes that give the same image are all offered', async () => {
  const scene = { ...ball({ reflect: 0.6 }), render: { max_depth: 2 } };
  const verdict = await judge(scene, await renderPng(ball({})));
  // With no specular colour, a reflection weighed by it is missing too.
  assert.deepEqual(codes(verdict), ['missing_reflection', 'depth_off_by_one', 'reflection_weight']);
  assert.deepEqual(verdict.diagnosis.map(({ alternative }) => alternative), [undefined, true, true]);
});

test('anti-aliasing is named where it alone fails an image', async () => {
  const image = await renderWithPovray(sceneOf(13), { flags: ['+A0.0', '+R3', '-J'] });
  const verdict = await judge(sceneOf(13), image);
  assert.deepEqual(codes(verdict), ['anti_aliased']);
});

test('a mistake in one material of several is not patched up with acne', async () => {
  const scene = JSON.parse(fs.readFileSync(path.join(root, 'examples/studio.json')));
  const partly = structuredClone(scene);
  partly.materials.lacquer.model = 'blinn';
  const verdict = await judge(scene, await renderPng(partly, ['--width', '120']), 'width=120');
  assert.deepEqual(codes(verdict), ['unexplained']);
});

test('blocks are diagnosed too', async () => {
  const scene = ball({});
  const verdict = await judge(scene, await renderPng({ ...scene, ambient: 0 }), 'block=5&forgive_edges=false');
  assert.deepEqual(codes(verdict), ['missing_ambient']);
});

test('a second student with the same mistake costs no render', async () => {
  const scene = ball({ specular: 0.7 });
  const image = await renderPng({ ...scene, ambient: 0 });
  const renders = () => server.metric('candela_renders_total');
  const before = await renders();
  await judge(scene, image);
  const between = await renders();
  assert.deepEqual(codes(await judge(scene, image)), ['missing_ambient']);
  assert.ok(between > before);
  assert.equal(await renders(), between);
});
