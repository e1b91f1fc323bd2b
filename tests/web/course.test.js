// A course's files, which come several at a time, and a course's settings in the Check view.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodePng, encodePng, renderPng } from '../program/support/harness.js';
import { assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE } from './support/scenes.js';

const { open } = await editorSuite();

const GREEN = encodePng(2, 2, () => [0, 255, 0]);

/**
 * A cube that faces the camera. A directional and a point light each give it 0.4 head on, times its
 * texture, or times white without one.
 */
const cube = (textureFile) =>
  JSON.stringify({
    name: 'root',
    globalData: { ambientCoeff: 0, diffuseCoeff: 1, specularCoeff: 0 },
    cameraData: { position: [0, 0, 3], up: [0, 1, 0], look: [0, 0, -1], heightAngle: 30 },
    groups: [
      { lights: [{ type: 'directional', color: [0.4, 0.4, 0.4], direction: [0, 0, -1] }] },
      {
        translate: [0, 0, 50],
        lights: [{ type: 'point', color: [0.4, 0.4, 0.4], attenuationCoeff: [1, 0, 0] }],
      },
      {
        primitives: [
          { type: 'cube', diffuse: [1, 1, 1], ...(textureFile && { textureFile, blend: 1 }) },
        ],
      },
    ],
  });

const ini = (isOn) => `[IO]\r
    scene = "scenefiles\\required\\Würfel.json" ; the first test\r
[Canvas]\r
    width = 80\r
    height = 60\r
[Feature]\r
    shadows = ${isOn}\r
    texture = ${isOn}\r
`;

async function middle(editor) {
  const picture = await editor.picture();
  return picture.at(picture.width / 2, picture.height / 2);
}

const opened = (editor, name) => eventually(() => editor.words('#scene-name'), name);
const verdict = (editor, title) => eventually(() => editor.words('#verdict .title'), title);

test('a textured scene opens with its image, which may come with it or later', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  await editor.drop(
    'grass.png',
    GREEN,
    'lawn.json',
    cube('old/folder/Grass.PNG'),
    'spare.png',
    GREEN,
  );
  await opened(editor, 'lawn');
  assert.equal(await editor.words('#notice'), 'Opened lawn.json, which does not use spare.png.');
  assert.deepEqual(await middle(editor), [0, 204, 0]);

  await editor.drop('later.json', cube('textures/moss.png'));
  await eventually(() => editor.words('dialog .missing'), 'moss.png');
  await editor.drop('moss.png', GREEN.subarray(0, 40));
  await eventually(() => editor.words('dialog .problem'), /^moss\.png: /);
  await editor.pickFile(() => editor.press('Choose files…'), 'moss.png', GREEN);
  await opened(editor, 'later');

  await editor.drop('dead.json', cube('image/mars.png'));
  await editor.press('Open without textures');
  await opened(editor, 'dead');
  assert.deepEqual(await middle(editor), [204, 204, 204]);

  await editor.drop(
    'ours.json',
    BALL.replace('[1, 0.5, 0.25]', '{"type": "image", "src": "maps/grass.png"}'),
  );
  await eventually(() => editor.words('#notice'), /^ours\.json needs grass\.png/);
  await editor.drop('grass.png', GREEN);
  await eventually(editor.text, /"src": "asset:[^]*"Crate"/);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [41, 168, 41]);
  assert.equal(await editor.words('#changed:visible'), '');
});

test('an .ini file opens with its scene, and asks for only the files that it needs', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  await editor.drop('Würfel.json', cube('grass.png'), 'plain.ini', ini(false));
  await opened(editor, 'plain');
  assert.deepEqual(await middle(editor), [102, 102, 102]);
  assert.equal((await editor.picture()).width, 80);

  await editor.drop('full.ini', Buffer.from(`\ufeff${ini(true)}`, 'utf16le'));
  await eventually(() => editor.words('dialog .missing'), 'Würfel.json');
  await editor.drop('Würfel.json'.normalize('NFD'), cube('grass.png'));
  await eventually(() => editor.words('dialog .missing'), 'grass.png');
  await editor.drop(
    'grass.png',
    GREEN,
    'full.png',
    encodePng(80, 60, () => [0, 0, 0]),
  );
  await opened(editor, 'full');
  assert.deepEqual(await middle(editor), [0, 204, 0]);
  await verdict(editor, 'It does not match');
});

test('one click takes the profile that fits, and every view then agrees with the verdict', async (t) => {
  const editor = await open(t);
  const size = ['/image/width=80', '/image/height=60'];
  const args = ['--profile', 'cs1230-intersect', ...size.flatMap((change) => ['--set', change])];
  const image = await renderPng(cube(), args);
  await editor.drop('cube.json', cube());
  await opened(editor, 'cube');
  const text = await editor.text();
  await editor.press('Check');
  await editor.page.getByText('More settings').click();
  await editor.enter('Changes', size.join('\n'));
  await eventually(() => editor.words('#dropzone p'), /^80 × 60/);
  await editor.drop('mine.png', image);
  await editor.press('Use cs1230-intersect');
  await verdict(editor, 'It matches');
  assert.equal(await editor.input('Profile').inputValue(), 'cs1230-intersect');
  assert.ok((await editor.canvas('#reference')).data.equals(decodePng(image).data));
  assert.equal(await editor.text(), text);

  await editor.page.reload();
  await editor.assertShows(cube(), args);
  assert.equal(await editor.words('#course-mark'), 'cs1230-intersect + 2 settings');
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await eventually(() => editor.words('.bytes'), '102 102 102');
  const saved = await editor.download(() => editor.choose('Export', 'Download the PNG'));
  assert.deepEqual(decodePng(saved.bytes).at(40, 30), [102, 102, 102]);
  await editor.press('Terms');
  await eventually(
    async () => (await editor.canvas('[data-pass=diffuse] canvas')).at(40, 30),
    [102, 102, 102],
  );

  await editor.press('Scene');
  await editor.drop('next.json', cube());
  await opened(editor, 'next');
  assert.deepEqual(await middle(editor), [102, 102, 102], 'the same course keeps its settings');
  await editor.drop('ball.json', BALL);
  await opened(editor, 'Ball');
  await editor.assertShows(BALL);
});

test('a wrong setting says what is wrong', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  await editor.press('Check');
  await editor.drop(
    'mine.png',
    await renderPng(BALL.replace('"diffuse"', '"model": "blinn", "diffuse"')),
  );
  await verdict(editor, 'It does not match');
  await editor.page.getByText('More settings').click();
  await editor.enter('Changes', '/render/shadow = false');
  await verdict(editor, 'It could not be checked');
  assert.match(await editor.words('.report p'), /did you mean "shadows"/);
  await editor.press('Scene');
  await editor.press('Turn off the course’s settings');
  await eventually(() => editor.words('#fault'), '');
});

test('a variant that the course allows is accepted, and can be taken back', async (t) => {
  const editor = await open(t);
  await editor.press('Check');
  await editor.drop(
    'mine.png',
    await renderPng(BALL.replace('"diffuse"', '"model": "blinn", "diffuse"')),
  );
  await eventually(() => editor.words('.finding h3'), 'Blinn for Phong');
  const pixel = (await editor.words('.evidence .button')).match(/\d+/g).map(Number);
  const pin = await editor.place('#pins .spot');
  assertNear(
    pin,
    await editor.place('#wiper', [(pixel[0] + 0.5) / 161, (pixel[1] + 0.5) / 101]),
    1,
  );
  await editor.press('My course allows this');
  await verdict(editor, 'It is accepted');
  assert.equal(await editor.words('.finding h3'), 'Accepted: Blinn for Phong');
  await editor.press('Stop accepting Blinn for Phong');
  await verdict(editor, 'It does not match');
  await editor.page.getByText('More settings').click();
  await editor.input('Accept').selectOption('blinn_for_phong');
  await verdict(editor, 'It is accepted');
});

test('the share of bad pixels can count only the pixels that show an object', async (t) => {
  const editor = await open(t);
  const right = decodePng(await renderPng(BALL));
  const isBlot = (x, y) => Math.abs(x - MIDDLE[0]) < 5 && Math.abs(y - MIDDLE[1]) < 5;
  await editor.press('Check');
  await editor.page.getByText('More settings').click();
  // 81 pixels are 0.5% of the image, and about 6% of the ball and the crate.
  await editor.enter('Share of bad pixels', 0.01);
  await editor.drop(
    'blot.png',
    encodePng(161, 101, (x, y) => (isBlot(x, y) ? [0, 255, 0] : right.at(x, y))),
  );
  await verdict(editor, 'It matches');
  await editor.input('Share of what').selectOption('objects');
  await verdict(editor, 'It does not match');
});

test('each kind of finding has its own heading, and the server’s words stay text', async (t) => {
  const editor = await open(t);
  const at = (x) => ({ pixel: [x, 9], found: [0, 0, 0], expected: [9, 9, 9], explains: 0.8 });
  const diagnosis = [
    { code: 'shifted', message: '<b>One</b>', ...at(1) },
    { code: 'shadow_past_light', message: 'Two', ...at(2) },
    { code: 'shadow_carries_over', message: 'Three', alternative: true, ...at(2) },
    { code: 'unexplained', message: 'Four', where: 'highlights', ...at(3), explains: 0.2 },
  ];
  await editor.page.route(
    (url) => url.pathname === '/v1/compare' && !url.searchParams.has('format'),
    (route) =>
      route.fulfill({
        json: { pass: false, rmse: null, accepted: [], notes: ['A JPEG.'], diagnosis },
      }),
  );
  await editor.press('Check');
  await editor.drop('mine.png', await renderPng(BALL));
  await eventually(
    () => editor.words('.finding h3'),
    'Shifted\nShadow past light\nOr: Shadow carries over\nThe highlights differ',
  );
  assert.equal(
    await editor.words('.gist'),
    'These 2 mistakes together explain 80% of the wrong pixels.',
  );
  assert.equal(await editor.words('.finding p'), '<b>One</b>\nTwo\nThree\nFour');
  assert.equal(await editor.words('.finding .pin'), '1\n2\n2\n3');
  assert.equal(await editor.words('#pins .pin'), '1\n2\n3');
  assert.equal(await editor.words('.aside'), 'A JPEG.');
});
