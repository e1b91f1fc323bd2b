// What an assignment can say about how a test is judged. The images are 100 pixels, so that a pixel
// is one per cent.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { grade, outcomes } from './support/grading.js';
import { encodePng, renderPng } from './support/harness.js';

const [GREY, RED, WHITE, BLACK] = [[51, 51, 51], [255, 0, 0], [255, 255, 255], [0, 0, 0]];
const scene = { image: { width: 10, height: 10 }, background: 0.2 };
const firstPixels = (count, color, rest) => encodePng(10, 10, (x, y) => (10 * y + x < count ? color : rest));
const withBad = (count) => firstPixels(count, RED, GREY);

/** Grades one image for each of these tests, which are named t0, t1 and so on. */
async function gradeEach(common, cases, files = {}) {
  const tests = cases.map(([rules], i) => ({ name: `t${i}`, scene, points: 10, ...rules }));
  const images = Object.fromEntries(cases.map(([, image], i) => [`in/t${i}.png`, image]));
  const result = await grade({ 'a.json': { ...common, tests }, ...images, ...files }, 'in');
  return { ...result, scores: result.json?.tests.map((t) => t.score), flags: result.json?.tests.map((t) => 'review' in t) };
}

const ball = {
  image: { width: 64, height: 48 },
  camera: { position: [0, 2, 6], look_at: [0, 0.5, 0] },
  lights: [{ type: 'point', position: [4, 6, 2] }],
  objects: [{ type: 'plane', point: [0, 0, 0] }, { type: 'sphere', center: [0, 1, 0], radius: 1 }],
};
const unshadowed = () => renderPng({ ...ball, render: { shadows: false } });

test("a reference image takes the place of the scene's, or stands alone", async () => {
  const files = { 'ours.png': withBad(30) };
  const cases = [[{ reference: 'ours.png' }, withBad(30)], [{ reference: 'ours.png' }, withBad(0)], [{ reference: 'ours.png', scene: undefined }, withBad(30)]];
  assert.deepEqual((await gradeEach({}, cases, files)).scores, [10, 0, 10]);
});

test("a mask's light pixels do not count, for or against", async () => {
  const cases = [20, 24].map((count) => [{ mask: 'mask.png' }, withBad(count)]);
  const { json, scores } = await gradeEach({}, cases, { 'mask.png': firstPixels(20, WHITE, BLACK) });
  assert.deepEqual(scores, [10, 0]);
  assert.equal(json.tests[1].bad_share, 4 / 80);
});

test('partial credit goes by the best rule that holds, and a blank image earns none', async () => {
  const partial = [{ max_bad: 0.1, credit: 0.25 }, { max_bad: 0.02, credit: 0.8 }];
  const cases = [0, 2, 3, 10, 11].map((count) => [{}, withBad(count)]);
  cases.push([{ partial: [] }, withBad(2)], [{ reference: 'dot.png', compare: { forgive_edges: false } }, withBad(0)]);
  assert.deepEqual((await gradeEach({ partial }, cases, { 'dot.png': withBad(1) })).scores, [10, 8, 2.5, 2.5, 0, 0, 0]);
});

test('credit by code multiplies, and an accepted mistake costs nothing', async () => {
  const partial = [{ code: 'missing_shadows', credit: 0.5 }, { code: 'gamma_applied', credit: 0.6 }];
  const both = await renderPng({ ...ball, image: { ...ball.image, encoding: 2.2 }, render: { shadows: false } });
  const compare = { accept: ['missing_shadows'] };
  const cases = [[{}, await unshadowed()], [{}, both], [{ compare }, await unshadowed()], [{ compare }, both], [{ partial: partial.slice(0, 1) }, both]];
  const students = await Promise.all(cases.map(([rules, image]) => gradeEach({ partial }, [[{ scene: ball, ...rules }, image]])));
  assert.deepEqual(students.flatMap((s) => s.scores), [5, 3, 10, 6, 0]);
  assert.deepEqual(students.flatMap((s) => s.flags), Array(5).fill(false));
});

test('a score that rests on a diagnosis that the other tests changed is flagged', async () => {
  const partial = [{ code: 'missing_shadows', credit: 0.5 }];
  const cases = [[{ scene: ball }, await renderPng(ball)], [{ scene: ball }, await unshadowed()]];
  const { json, scores } = await gradeEach({ partial }, cases);
  assert.deepEqual([scores, outcomes(json)], [[10, 5], ['pass', 'unexplained']]);
  assert.match(json.tests[1].review[0], /would now score 0\./);
});

test('a page tells a mistake once', async () => {
  const files = { 'a.json': { tests: ['<a>', 'b'].map((name) => ({ name, scene: ball })) }, '<a>.png': await unshadowed(), 'b.png': await unshadowed() };
  const { stdout } = await grade(files, '.', '--format', 'html');
  assert.deepEqual(stdout.match(/The same mistake as in .*?<\/i>/g), ['The same mistake as in <i>&#60;a&#62;</i>']);
});

test('near misses are flagged for review, or else the band that the assignment names', async () => {
  const cases = [2, 3, 6, 7].map((count) => [{}, withBad(count)]);
  const compare = { max_bad: 0.02 };
  assert.deepEqual((await gradeEach({ compare }, cases)).flags, [false, true, true, false]);
  assert.deepEqual((await gradeEach({ compare, review: { from: 0.01, to: 0.03 } }, cases)).flags, [true, true, false, false]);
});

test('with max_bad_of objects, credit and review go by the share of the objects', async () => {
  const object = (bad) => encodePng(10, 10, (x, y) => (x < 3 || x > 7 || y < 3 || y > 6 ? BLACK : y === 4 && x < 3 + bad ? RED : GREY));
  const common = { compare: { max_bad: 0.06, forgive_edges: false }, partial: [{ max_bad: 0.1, credit: 0.5 }] };
  const rules = (of) => ({ scene: undefined, reference: 'ours.png', compare: { max_bad_of: of } });
  const cases = [[rules('image'), object(4)], [rules('objects'), object(2)], [rules('objects'), object(4)]];
  const { json, scores, flags } = await gradeEach(common, cases, { 'ours.png': object(0) });
  assert.deepEqual(json.tests.map((t) => t.bad_share), [4 / 100, 2 / 20, 4 / 20]);
  assert.deepEqual([scores, flags], [[10, 5, 0], [false, true, false]]);
});

test("a test's changes come after the assignment's, and those after the profile's", async () => {
  const files = { 'course.json': { set: { '/render/shadows': false, '/background': 1 } } };
  const shadows = { '/render/shadows': true };
  const cases = [[{ scene: ball }, await unshadowed()], [{ scene: ball, set: shadows }, await unshadowed()], [{ scene: ball, profile: {} }, await unshadowed()]];
  const { json } = await gradeEach({ profile: 'course.json', set: { '/background': 0 } }, cases, files);
  assert.deepEqual(outcomes(json), ['pass', 'missing_shadows', 'missing_shadows']);
});

test('a rule that could never work is refused, with its place', async () => {
  const files = { 'all.png': firstPixels(100, WHITE, BLACK), 'small.png': encodePng(2, 2, () => BLACK) };
  for (const [rules, says] of [
    [{ partial: [{ code: 'missing_shadow', credit: 0.5 }] }, /\/tests\/0\/partial\/0\/code: .*did you mean "missing_shadows"/],
    [{ partial: [{ credit: 0.5 }] }, /\/tests\/0\/partial\/0: /],
    [{ review: { from: 0.2, to: 0.1 } }, /\/tests\/0\/review: /],
    [{ mask: 'all.png' }, /\/tests\/0\/mask: .*ignores every pixel/],
    [{ mask: 'small.png' }, /\/tests\/0\/mask: .*2x2/],
    [{ reference: 'small.png' }, /\/tests\/0\/reference: .*2x2/],
  ]) {
    const { status, stderr } = await gradeEach({}, [[rules, withBad(0)]], files);
    assert.equal(status, 2);
    assert.match(stderr, says);
  }
});
