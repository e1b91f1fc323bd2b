// What one submission's tests say about each other, on the command line and over HTTP.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { formOf, run, staff, startServer, tempFolder } from './support/harness.js';
import { studentImage } from './support/student.js';
import { lowLamp, mirrorHall, stillLife } from './support/student_scenes.js';

const server = await startServer();
after(() => server.stop());

// With one bounce, no reflections and one bounce too few give the same image.
const scenes = { once: { ...stillLife(), render: { max_depth: 2 } }, hall: mirrorHall(), lamp: lowLamp() };
const assignment = (hidden) => ({ tests: Object.entries(scenes).map(([name, scene]) => ({ name, scene, hidden: name === hidden })) });
const codes = (entry) => entry.diagnosis.map(({ code }) => code);

/** A visible test's entry is the same by both ways. */
async function grade(images, hidden) {
  const files = Object.fromEntries(Object.entries(images).map(([name, png]) => [`images/${name}.png`, png]));
  const cwd = tempFolder({ 'a.json': assignment(hidden), ...files });
  const { tests } = JSON.parse((await run(['grade', 'a.json', 'images', '--format', 'json'], { cwd })).stdout);
  await server.request('PUT', '/v1/assignments/a', assignment(hidden), { headers: staff });
  const { json } = await server.post('/v1/assignments/a/submissions', formOf(images));
  assert.deepEqual(json.tests[0].diagnosis, tests[0].diagnosis);
  return { tests, text: (await run(['grade', 'a.json', 'images'], { cwd })).stdout };
}

const imagesWith = (...mistakes) => Object.fromEntries(Object.entries(scenes).map(([name, scene]) => [name, studentImage(scene, ...mistakes)]));
const right = imagesWith();

test('a mistake that fails several tests is told once', async () => {
  const { tests, text } = await grade(imagesWith('missing_ambient'));
  assert.deepEqual(tests.map((entry) => [codes(entry), entry.diagnosis[0].same_as]), [
    [['missing_ambient'], undefined],
    [['missing_ambient'], 'once'],
    [['missing_ambient'], 'once'],
  ]);
  assert.equal(text.match(/has no ambient term/g).length, 1);
  assert.equal(text.match(/The same mistake as in "once"\. Look at pixel/g).length, 2);
});

test('a passed test rules out what would have failed it', async () => {
  const once = studentImage(scenes.once, 'missing_reflection');
  const [entry] = (await grade({ ...right, once })).tests;
  assert.deepEqual([codes(entry), entry.diagnosis[0].where], [['unexplained'], 'reflections']);
  assert.match(entry.notes[0], /missing_reflection, but that mistake would have failed the test "hall"/);
});

test('a passed test that would not have shown the mistake rules nothing out', async () => {
  const [entry] = (await grade(imagesWith('texture_flipped'))).tests;
  assert.deepEqual([codes(entry), entry.notes], [['texture_flipped'], []]);
});

test("another test's image is named as that", async () => {
  const [entry] = (await grade({ ...right, once: right.hall })).tests;
  assert.deepEqual(codes(entry), ['other_scene']);
  assert.match(entry.diagnosis[0].message, /the test "hall"/);
});

test('a visible test learns nothing from a hidden one', async () => {
  for (const once of [right.hall, studentImage(scenes.once, 'missing_reflection')]) {
    const [entry] = (await grade({ ...right, once }, 'hall')).tests;
    assert.equal(entry.pass, false);
    assert.doesNotMatch(JSON.stringify(entry), /hall/);
  }
  const { tests } = await grade({ ...imagesWith('missing_ambient'), once: right.once }, 'hall');
  assert.equal(tests[2].diagnosis[0].same_as, undefined);
});
