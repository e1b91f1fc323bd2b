// A course's settings, from a profile, from --set or from an .ini file. Colours are worked by hand.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { decodePng, run, startServer, tempFolder } from './support/harness.js';
import { form } from './support/mistakes.js';

const server = await startServer();
after(() => server.stop());

const cube = (translate, scale, more) => ({ translate, scale, primitives: [{ type: 'cube', diffuse: [1, 1, 1], ambient: [1, 1, 1], ...more }] });

// The camera sees the middle of a wall, head on. A cube behind the camera hides the directional
// light, and a point light between the two is not hidden.
const wall = (more) => ({
  globalData: { ambientCoeff: 0.1, diffuseCoeff: 0.5, specularCoeff: 0.5 },
  cameraData: { position: [0, 0, 3], look: [0, 0, -1], up: [0, 1, 0], heightAngle: 10 },
  groups: [
    { lights: [{ type: 'directional', color: [0.6, 0.6, 0.6], direction: [0, 0, -1] }] },
    { translate: [0, 0, 4], lights: [{ type: 'point', color: [0.2, 0.2, 0.2], attenuationCoeff: [1, 0, 0] }] },
    cube([0, 0, -0.5], [4, 4, 1], more),
    cube([0, 0, 6], [4, 4, 1]),
  ],
});
const [AMBIENT, DIRECTIONAL, POINT] = [0.1, 0.3, 0.1];

const ini = (features, scene = 'scenes/wall.json') => `[IO]
    scene = ${scene}
    output = out/wall.png
[Canvas]
    width = 9
    height = 7
[Feature]
${features.map((feature) => `    ${feature} = true`).join('\n')}
    parallel = true
`;

const cwd = tempFolder({
  'scenes/wall.json': wall(),
  'scenes/textured.json': wall({ textureFile: 'textures/gone.png', blend: 1 }),
  'inis/a/intersect.ini': ini([]),
  'inis/a/shadows.ini': ini(['shadows']),
  'inis/a/mirrors.ini': ini(['reflect']),
  'inis/a/untextured.ini': ini([], 'scenes/textured.json'),
  'inis/a/windows.ini': `\ufeff${ini(['shadows'], '"scenes\\wall.json"').replaceAll('\n', '\r\n')}`,
  'inis/a/lost.ini': ini([], 'scenes/lost.json'),
  'inis/a/typo.ini': ini(['shadows']).replace('true', 'ture'),
  'ours.json': { set: { '/render/shadows': false }, compare: { tolerance: 80 } },
  'broken.json': { sett: {} },
});
const small = ['--width', '9', '--height', '7'];

function assertMiddle(png, light) {
  const image = decodePng(png);
  assert.deepEqual([image.width, image.height], [9, 7]);
  assert.ok(Math.abs(image.at(4, 3)[0] - 255 * light) <= 0.51, `${image.at(4, 3)} for ${255 * light}`);
}

for (const [args, light] of [
  [['scenes/wall.json', ...small], AMBIENT + POINT],
  [['scenes/wall.json', ...small, '--profile', 'cs1230-intersect'], AMBIENT + DIRECTIONAL],
  [['scenes/wall.json', ...small, '--profile', 'ours.json'], AMBIENT + DIRECTIONAL + POINT],
  [['scenes/wall.json', ...small, '--set', '/render/shadows=false', '--set', '/ambient=0'], DIRECTIONAL + POINT],
  [['scenes/wall.json', ...small, '--set', '/render/shadows=true', '--profile', 'cs1230-intersect'], AMBIENT],
  [['inis/a/intersect.ini'], AMBIENT + DIRECTIONAL],
  [['inis/a/shadows.ini'], AMBIENT + POINT],
  [['inis/a/windows.ini'], AMBIENT + POINT],
  [['inis/a/mirrors.ini'], AMBIENT + DIRECTIONAL + POINT],
  [['inis/a/untextured.ini'], AMBIENT + DIRECTIONAL],
]) {
  test(`render ${args.join(' ')}`, async () => {
    const result = await run(['render', ...args, '-o', '-'], { cwd });
    assert.equal(result.status, 0, result.stderr);
    assertMiddle(result.bytes, light);
  });
}

for (const [args, message] of [
  [['scenes/wall.json', '--profile', 'cs1230-intersct'], /did you mean "cs1230-intersect"/],
  [['scenes/wall.json', '--profile', 'broken.json'], /\/sett: unknown key; did you mean "set"/],
  [['scenes/wall.json', '--set', '/render/shadow=false'], /\/render\/shadow: unknown key; did you mean "shadows"/],
  [['scenes/wall.json', '--set', '/lights/7/color=1'], /\/lights\/7/],
  [['scenes/wall.json', '--set', 'shadows'], /POINTER=JSON/],
  [['inis/a/lost.ini'], /lost\.ini:2:\d+: there is no scenes\/lost\.json/],
  [['inis/a/typo.ini'], /typo\.ini:8:\d+: expected true or false/],
]) {
  test(`render ${args.join(' ')} is refused`, async () => {
    const result = await run(['render', ...args, '-o', '-'], { cwd });
    assert.notEqual(result.status, 0);
    assert.match(result.stderr, message);
  });
}

const render = (query) => server.post(`/v1/render?width=9&height=7&${query}`, wall());
const judge = async (image, query) => (await server.post(`/v1/compare?width=9&height=7&${query}`, form({ image, scene: wall() }))).json;

test('a profile and changes apply over HTTP, each with its own place in the cache', async () => {
  assertMiddle((await render('')).bytes, AMBIENT + POINT);
  assertMiddle((await render('profile=cs1230-intersect')).bytes, AMBIENT + DIRECTIONAL);
  assertMiddle((await render('set=/render/shadows=false&set=/ambient=0')).bytes, DIRECTIONAL + POINT);
});

test('the server opens no profile and no scene by its path', async () => {
  assert.equal((await render(`profile=${cwd}/ours.json`)).status, 400);
  assert.match((await server.post('/v1/render', ini([], `${cwd}/scenes/wall.json`))).json.detail, /opens no path/);
  const inline = ini([], `data:;base64,${Buffer.from(JSON.stringify(wall())).toString('base64')}`);
  assertMiddle((await server.post('/v1/render', inline)).bytes, AMBIENT + DIRECTIONAL);
});

test('an image that a profile would pass is told so', async () => {
  const { bytes } = await render('profile=cs1230-intersect');
  const { pass, diagnosis } = await judge(bytes, '');
  assert.deepEqual([pass, diagnosis.length, diagnosis[0].code, diagnosis[0].profile], [false, 1, 'course_settings', 'cs1230-intersect']);
  assert.equal((await judge(bytes, 'profile=cs1230-intersect')).pass, true);
});

test('Intersect accepts a program that has point lights already', async () => {
  const verdict = await judge((await render('set=/render/shadows=false')).bytes, 'profile=cs1230-intersect');
  assert.deepEqual([verdict.pass, verdict.accepted], [true, ['positional_lights']]);
});

test("a profile's options apply, and the command's own come after them", async () => {
  const input = (await render('')).bytes; // 0.3 × 255 levels darker than under the profile
  const status = async (...more) =>
    (await run(['compare', '-', '--scene', 'scenes/wall.json', ...small, ...more, '--profile', 'ours.json'], { cwd, input })).status;
  assert.deepEqual([await status(), await status('--tolerance', '70')], [0, 1]);
});
