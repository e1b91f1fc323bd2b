import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { untilMetric } from './support/clients.js';
import { encodePng, serverFor, staff, startServer, until } from './support/harness.js';
import { form } from './support/mistakes.js';
import { endless } from './support/scenes.js';

const shared = await startServer();
after(() => shared.stop());

const asStaff = { headers: staff };
const plain = (background) => ({ image: { width: 8, height: 6 }, background });
const filled = (color) => encodePng(8, 6, () => color);
const [red, green, blue] = [filled([255, 0, 0]), filled([0, 255, 0]), filled([0, 0, 255])];
const homework = {
  title: 'Colours <& "co">',
  tests: [
    { name: 'red', scene: plain([1, 0, 0]), points: 0.1 },
    { name: 'grün', scene: plain([0, 1, 0]), points: 0.2, compare: { tolerance: 10 } },
    { name: 'secret', scene: { ...plain([0, 0, 1]), description: 'secret' }, points: 7, hidden: true },
  ],
};
const allRight = { red, grün: green, secret: blue };

function assignment(name, server = shared) {
  const route = `/v1/assignments/${name}`;
  return {
    route,
    put: (document = homework) => server.request('PUT', route, document, asStaff),
    practise: (fields, query = '') => server.post(`${route}/submissions?${query}`, form(fields)),
    submit: (student, fields, query = '') => server.post(`${route}/submissions?${query}`, form({ student, ...fields }), asStaff),
    csv: () => server.get(`${route}/grades.csv`, asStaff),
  };
}

test('a version is made only by a change, and a reply can be put back', async () => {
  const work = assignment('versions');
  const created = await work.put();
  assert.deepEqual([created.status, created.json.version, created.headers.get('location')], [201, 1, work.route]);
  const same = await work.put((await shared.get(work.route, asStaff)).json);
  assert.deepEqual([same.status, same.json.version], [200, 1]);
  assert.equal((await work.put({ ...homework, title: 'New' })).json.version, 2);
  assert.equal((await shared.get(`${work.route}?version=1`, asStaff)).json.title, homework.title);
});

test('a mistake in an assignment is refused with its place', async () => {
  const work = assignment('mistakes');
  const one = (changes) => ({ tests: [homework.tests[0], { name: 'b', scene: {}, ...changes }] });
  for (const [document, pointer, says] of [
    [{ tests: [] }, '/tests', /1 to/],
    [one({ hiden: true }), '/tests/1/hiden', /"hidden"/],
    [one({ compare: { fuzz: 1 } }), '/tests/1/compare/fuzz', /expected "tolerance", "forgive_edges", "max_bad", "max_bad_of", "block" or "accept"$/],
    [one({ hidden: 'yes' }), '/tests/1/hidden', /true or false/],
    [one({ points: -1 }), '/tests/1/points', /from 0/],
    [one({ name: 'RED' }), '/tests/1/name', /this name too/],
    [one({ name: '../b' }), '/tests/1/name', /without/],
    [one({ name: 'student' }), '/tests/1/name', /another name/],
    [one({ scene: undefined }), '/tests/1', /"scene" is missing/],
    [one({ scene: 'b.json' }), '/tests/1/scene', /opens no path/],
    [one({ scene: 'size 4 4\nshpere 0 0 0 1\n' }), '/tests/1/scene', /line 2/],
    [one({ scene: { camera: { fov: 200 } } }), '/tests/1/scene/camera/fov', /180/],
    [one({ scene: { objects: [{ type: 'mesh', src: `asset:${'0'.repeat(64)}` }] } }), '/tests/1/scene/objects/0/src', /asset/],
    [one({ compare: { block: 1.5 } }), '/tests/1/compare/block', /whole/],
  ]) {
    const { status, json } = await work.put(document);
    assert.deepEqual([status, json.pointer], [422, pointer]);
    assert.match(json.detail, says);
  }
  assert.equal((await shared.get(work.route)).status, 404);
  assert.equal((await work.csv()).status, 404);
  assert.equal((await assignment('a%20b').put()).status, 400);
});

test('without the token, a hidden test leaves no trace', async () => {
  const [work, twin] = [assignment('hiding'), assignment('open')];
  await work.put();
  await twin.put({ ...homework, tests: homework.tests.slice(0, 2) });
  const seen = async ({ route }) => ({ ...(await shared.get(route)).json, name: '' });
  assert.deepEqual(await seen(work), await seen(twin));
  for (const format of ['json', 'gradescope', 'prairielearn', 'junit', 'html', 'text']) {
    const [mine, other] = [await work.practise(allRight, `format=${format}`), await twin.practise(allRight, `format=${format}`)];
    assert.deepEqual([mine.status, mine.text], [200, other.text]);
  }
  for (const reply of [
    await work.practise({ student: 's001', ...allRight }),
    await shared.get(`${work.route}?version=1`),
    await shared.get(`${work.route}/grades.csv`),
    await shared.get(`${work.route}/submissions`),
    await shared.request('PUT', work.route, homework),
    await shared.request('DELETE', work.route),
  ]) {
    assert.equal(reply.status, 401);
  }
  assert.equal((await work.csv()).text.trim().split('\n').length, 1);
});

test('an assignment and a grade agree that 0.1 and 0.2 points make 0.3', async () => {
  const work = assignment('tenths');
  await work.put();
  assert.equal((await shared.get(work.route)).json.max_score, 0.3);
  assert.equal((await work.practise(allRight)).json.max_score, 0.3);
});

test('a bad or missing image fails its own test alone', async () => {
  const work = assignment('partial');
  await work.put();
  const { json } = await work.submit('s001', { red: red.subarray(0, 45), grün: filled([8, 250, 0]), secrte: blue });
  assert.deepEqual([json.score, json.max_score, json.ignored], [0.2, 7.3, ['secrte']]);
  assert.deepEqual(
    json.tests.map((t) => [t.name, t.pass, t.score, t.diagnosis[0]?.code]),
    [['red', false, 0, 'unreadable_image'], ['grün', true, 0.2, undefined], ['secret', false, 0, 'missing_image']],
  );
  assert.match(json.tests[0].diagnosis[0].message, /truncated/);
  assert.equal((await work.practise(allRight)).json.score, 0.3);
  assert.equal((await work.submit(' ', allRight)).status, 422);
  assert.equal((await work.submit('s\n1', allRight)).status, 422);
});

test("each grading system gets its own file, which keeps hidden tests from students", async () => {
  const work = assignment('systems');
  await work.put();
  const fields = { ...allRight, secret: red };
  const gradescope = (await work.submit('s001', { ...fields, format: 'gradescope' })).json;
  assert.equal(gradescope.score, 0.3);
  assert.deepEqual(gradescope.tests.map((t) => [t.status, t.visibility, t.max_score]), [
    ['passed', 'visible', 0.1], ['passed', 'visible', 0.2], ['failed', 'hidden', 7],
  ]);
  assert.match(gradescope.tests[2].output, /channels_swapped/);
  const prairie = await work.submit('s001', fields, 'format=prairielearn');
  assert.deepEqual([prairie.json.gradable, prairie.json.score], [true, 0.3 / 7.3]);
  assert.deepEqual(prairie.json.tests[2], { name: 'Hidden test 1', points: 0, max_points: 7, message: '' });
  assert.doesNotMatch(prairie.text, /secret/);
  const junit = (await work.submit('s001', fields, 'format=junit')).text;
  assert.match(junit, /<testsuite name="Colours &#60;&#38; &#34;co&#34;&#62;" tests="3" failures="1"/);
  assert.match(junit, /name="secret">\s*<failure type="channels_swapped"/);
});

test('names stay text in a spreadsheet', async () => {
  const work = assignment('names');
  await work.put();
  for (const student of ['=1+1', ' @s002', '学生-3', 's "4", b', 's5;-2']) await work.submit(student, {});
  const { bytes, text, headers } = await work.csv();
  assert.deepEqual([...bytes.subarray(0, 3)], [0xef, 0xbb, 0xbf]);
  assert.match(headers.get('content-type'), /^text\/csv; charset=utf-8/);
  const names = text.split('\r\n').slice(1, -1).map((row) => row.slice(0, row.lastIndexOf('"') + 1));
  assert.deepEqual(names, [`"'=1+1"`, `"'@s002"`, '"s ""4"", b"', `"s5;'-2"`, '"学生-3"']);
});

test('grades keep their version through a change, a crash and a deletion', async (t) => {
  const first = await startServer();
  const before = assignment('lasting', first);
  await before.put();
  await before.submit('s002', { red });
  await before.submit('s001', allRight);
  await before.put({ tests: [{ ...homework.tests[0], points: 20 }, { ...homework.tests[1], points: 20 }] });
  const last = await before.submit('s001', { red });
  assert.deepEqual([last.json.student, last.json.version, last.json.attempt], ['s001', 2, 3]);
  await first.kill();

  const second = await serverFor(t, [], { dataDir: first.dataDir });
  const work = assignment('lasting', second);
  assert.equal((await second.request('DELETE', work.route, undefined, asStaff)).status, 204);
  assert.equal((await work.submit('s001', allRight)).status, 404);
  assert.deepEqual((await work.csv()).text.replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, 'T').split('\r\n'), [
    '\ufeffstudent,attempts,best_score,best_max_score,best_version,best_time,latest_score,latest_max_score,latest_version,latest_time',
    '"s001",2,7.3,7.3,1,T,20,40,2,T',
    '"s002",1,0.1,7.3,1,T,0.1,7.3,1,T',
    '',
  ]);
  const { json } = await second.get(`${work.route}/submissions?student=s001`, asStaff);
  assert.deepEqual(json.submissions[1], last.json);
});

test('a diagnosis that would outlast the request is cut short, and the grade is recorded', async (t) => {
  // The glass, in which no pixel ever ends, is out of view until a mistake widens the angle.
  const { objects, ...rest } = endless(0, { width: 8, height: 6 });
  const camera = { position: [0, 0, 100], look_at: [13, 0, 0], fov: 6 };
  const scene = { ...rest, camera, objects: objects.slice(1) };
  const work = assignment('slow', await serverFor(t, ['--request-timeout', '4s']));
  await work.put({ tests: [{ name: 'one', scene }] });
  const { status, json } = await work.submit('s001', { one: encodePng(8, 6, (x, y) => [30 * x, 40 * y, 99]) });
  assert.deepEqual([status, json.attempt], [200, 1]);
  assert.match(json.tests[0].diagnosis.at(-1).message, /not time to try them all/);
});

test('a submission that runs out of time is not sent to the jobs', async (t) => {
  const work = assignment('endless', await serverFor(t, ['--request-timeout', '1s']));
  await until(async () => (await work.put({ tests: [{ name: 'one', scene: endless(0, { width: 8, height: 6 }) }] })).status < 300);
  const { status, json } = await work.practise({ one: red });
  assert.equal(status, 503);
  assert.match(json.detail, /\(--request-timeout\); if the references are slow[^/]*$/);
});

test("a comparison that fills everyone else's memory does not hold up staff", async (t) => {
  const server = await serverFor(t, ['--max-render-memory', '64M']);
  const work = assignment('busy', server);
  await work.put();
  await until(() => server.log.includes('are ready'));
  const leaving = new AbortController();
  const scene = JSON.stringify(endless(0, { width: 1000, height: 1000 })).padEnd(300000);
  const image = encodePng(1000, 1000, () => [0, 0, 0]);
  const hog = server.post('/v1/compare', form({ image, scene }), { signal: leaving.signal }).catch(() => 'left');
  await untilMetric(server, 'candela_renders_running', 1);
  assert.equal((await work.submit('s001', allRight)).json.score, 7.3);
  leaving.abort();
  assert.equal(await hog, 'left');
});

test('a comparison that could never fit in memory is refused', async (t) => {
  const server = await serverFor(t, ['--max-render-memory', '1M']);
  const compare = (image) => server.post('/v1/compare', form({ image, reference: image }));
  assert.equal((await compare(encodePng(200, 200, () => [0, 0, 0]))).json.pass, true);
  const { status, json } = await compare(encodePng(250, 200, () => [0, 0, 0]));
  assert.equal(status, 413);
  assert.match(json.detail, /1050000 bytes.*--max-render-memory/);
});

test("an error gives a student the test's name, and not its place among the hidden ones", async (t) => {
  const first = await startServer();
  const lights = Array(2).fill({ type: 'point', position: [0, 9, 0] });
  await assignment('place', first).put({ tests: [homework.tests[2], { name: 'lit', scene: { ...plain(0), lights } }] });
  await first.stop();
  const work = assignment('place', await serverFor(t, ['--max-lights', '1'], { dataDir: first.dataDir }));
  const { status, json } = await work.practise({ lit: red });
  assert.equal(status, 422);
  assert.match(json.pointer, /^\/scene\/lights/);
  assert.match(json.detail, /^in the test "lit": /);
  assert.match((await work.submit('s001', { lit: red })).json.pointer, /^\/tests\/1\/scene\/lights/);
});

test('a refusal says which part of the request is at fault', async () => {
  const work = assignment('refusals');
  await work.put();
  for (const [reply, status, says] of [
    [await shared.get(`${work.route}?version=9`, asStaff), 404, /no version 9 of "refusals"/],
    [await work.practise({ format: 'pdf' }), 400, /^in the form, unknown format/],
    [await work.practise({ red }, 'format=pdf'), 400, /^in the query, unknown format/],
    [await shared.post('/v1/compare?width=5', form({ image: red, reference: red })), 400, /need a "scene"/],
    [await shared.post('/v1/scenes?width=5', {}), 400, /unknown parameter "width"/],
    [await shared.post('/v1/assets?width=5', red), 400, /unknown parameter "width"/],
    [await shared.request('DELETE', `${work.route}?version=1`, undefined, asStaff), 400, /unknown parameter/],
  ]) {
    assert.equal(reply.status, status);
    assert.match(reply.json.detail, says);
  }
});
