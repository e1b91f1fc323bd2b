// The faulty images here come from a separate ray tracer, support/student.js.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { encodePng, root, startServer } from './support/harness.js';
import { form, mistakes as madeByPovray } from './support/mistakes.js';
import { studentImage } from './support/student.js';
import { backlit, lowLamp, mirrorHall, stillLife } from './support/student_scenes.js';

const server = await startServer();
after(() => server.stop());

const judge = async (scene, image, query = '') => (await server.post(`/v1/compare?${query}`, form({ image, scene }))).json;
const named = (verdict) => verdict.diagnosis.filter(({ alternative }) => !alternative).map(({ code }) => code);

const cases = [
  [stillLife(), `fov_axis fov_half_angle fov_times_aspect fov_in_degrees wrong_aspect eye_minus_center
    up_not_perpendicular transforms_ignored transform_order wrong_rotation missing_object missing_shadows
    directional_unshadowed shadow_past_light shadow_carries_over
    spot_shadow_direction offset_too_large shadow_acne shadowed_ambient missing_light missing_attenuation
    attenuation_inverted light_direction_unnormalized
    spot_falloff blinn_for_phong missing_ambient ambient_for_each_light missing_specular
    normals_not_inverse_transposed debug_normals
    overflow_not_clamped missing_texture texture_blend texture_flipped texture_not_repeated
    missing_reflection reflection_weight reflection_acne`],
  [stillLife('blinn', true), 'phong_for_blinn half_vector_unnormalized attenuation_not_clamped'],
  [mirrorHall(), 'depth_off_by_one wrong_depth clamp_every_ray view_from_camera view_reversed'],
  [backlit(), `directional_as_point light_direction_reversed negative_cosine no_self_shadow normal_in_wrong_space
    normal_unnormalized`],
  [lowLamp(), 'shadow_distance_unnormalized shadow_limited_by_hit'],
  [mirrorHall(true), 'clamp_final_only'],
].map(([scene, codes]) => [scene, codes.split(/\s+/)]);

for (const [index, [scene, codes]] of cases.entries()) {
  test(`a correct program passes scene ${index}, with no remark`, async () => {
    const verdict = await judge(scene, studentImage(scene));
    assert.deepEqual([verdict.pass, verdict.diagnosis, verdict.notes], [true, [], []]);
  });

  for (const code of codes) {
    test(`${code} is named, and nothing else`, async () => {
      assert.deepEqual(named(await judge(scene, studentImage(scene, code))), [code]);
    });
  }
}

test('every code is made on purpose by some test', async () => {
  const elsewhere = ['shifted', 'anti_aliased', 'positional_lights', 'texture_filter'];
  const tried = new Set([...cases.flatMap(([, codes]) => codes), ...Object.keys(madeByPovray), ...elsewhere]);
  const { json } = await server.get('/v1/mistakes');
  assert.deepEqual(json.map(({ code }) => code).filter((code) => !tried.has(code)), []);
});

test('the manual lists every code', async () => {
  const manual = fs.readFileSync(path.join(root, 'docs/grading.md'), 'utf8');
  const { json } = await server.get('/v1/mistakes');
  assert.deepEqual(json.filter(({ code }) => !manual.includes(`\`${code}\``)), []);
});

for (const codes of [
  ['fov_times_aspect', 'shadow_past_light', 'blinn_for_phong'],
  ['eye_minus_center', 'shadow_carries_over', 'missing_reflection'],
  ['missing_object', 'missing_texture', 'directional_unshadowed'],
  ['shifted', 'missing_ambient'],
]) {
  test(`${codes.join(', ')} are named together`, async () => {
    const scene = stillLife();
    assert.deepEqual(named(await judge(scene, studentImage(scene, ...codes))).sort(), codes.toSorted());
  });
}

test('the distance of a large offset is found', async () => {
  const verdict = await judge(stillLife(), studentImage(stillLife(), 'offset_too_large'));
  assert.match(verdict.diagnosis[0].message, /start about 0\.2 from the surface/);
});

test('a shift of one row, which passes, gets a note', async () => {
  const verdict = await judge(stillLife(), studentImage(stillLife(), 'shifted'), 'max_bad=0.01');
  assert.equal(verdict.pass, true);
  assert.match(verdict.notes[0], /^This image passes, but .* 1 pixel too high/);
});

test('a saturated colour is not taken for a dark one', async () => {
  const scene = { image: { width: 8, height: 8 }, background: [0, 0, 0.9] };
  const { diagnosis } = await judge({ ...scene, objects: [{ type: 'sphere' }] }, encodePng(8, 8, (x) => [255, x % 2 ? 255 : 0, 0]));
  assert.doesNotMatch(diagnosis[0].message, /black|too dim|missing/);
});

test('the other texture filter is named', async () => {
  const scene = stillLife();
  scene.objects[1].material.diffuse = { ...scene.objects[1].material.diffuse, filter: 'bilinear' };
  assert.deepEqual(named(await judge(scene, studentImage(scene), 'forgive_edges=false')), ['texture_filter']);
});

test('an accepted variant passes with a note, and hides no other mistake', async () => {
  const scene = mirrorHall(true);
  const verdict = await judge(scene, studentImage(scene, 'clamp_final_only'), 'accept=clamp_final_only');
  assert.deepEqual([verdict.pass, verdict.accepted], [true, ['clamp_final_only']]);
  assert.match(verdict.notes[0], /^This is accepted: /);
  const both = await judge(scene, studentImage(scene, 'clamp_final_only', 'missing_ambient'), 'accept=clamp_final_only');
  assert.deepEqual([both.pass, named(both)], [false, ['missing_ambient']]);
});

for (const [what, edit, where, says] of [
  ['dim highlights', (s) => s.objects.forEach((o) => (o.material.specular *= 0.6)), 'highlights', /Highlights are (39|40|41)% too dim/],
  ['a bright light', (s) => (s.lights[1].color = s.lights[1].color.map((c) => 1.3 * c)), 'diffuse', /light at \/lights\/1 is (2[89]|3[0-2])% too bright/],
  ['a moved camera', (s) => (s.camera.position[0] += 1.5), 'outline', /look at your camera/],
  ['a narrower view', (s) => (s.camera.fov = 37), 'outline', /1\.(08|09|1) times as wide/], // tan 20° / tan 18.5°
  ['a turned texture', (s) => (s.objects[1].material.diffuse = { ...s.objects[1].material.diffuse, repeat: [3, 2] }), 'textures', /"globe"/],
]) {
  test(`there is no code for ${what}, but a measurement`, async () => {
    const theirs = stillLife();
    edit(theirs);
    const { diagnosis } = await judge(stillLife(), studentImage(theirs));
    assert.deepEqual(diagnosis.map((finding) => [finding.code, finding.where]), [['unexplained', where]]);
    assert.match(diagnosis[0].message, says);
  });
}
