import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodePng, until } from '../program/support/harness.js';
import { PHONE, assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES, pathTraced } from './support/scenes.js';

const { server, open } = await editorSuite();

const LAMP = '[aria-label^="Move Lamp"]';
const EMPTY_CORNER = [0.15, 0.7];
const camera = (editor) => editor.read('look');

/** Gives a function that lists the frames shown from now on. */
async function recordFrames(editor) {
  await editor.page.evaluate(async () => {
    const { state, watch } = await import('/model/store.js');
    window.shown = [];
    watch(['frame'], () => {
      const { quality, samples, image, scene } = state.frame;
      window.shown.push({ quality, samples, width: image.width, scene });
    });
  });
  return () => editor.page.evaluate(() => window.shown.slice(1));
}

test('a first visit shows the studio, whose light asks to be dragged, and the gallery', async (t) => {
  const editor = await open(t, { scene: null });
  await editor.assertShows((await server.get('/v1/examples/studio')).text);
  assert.equal(await editor.words('.handle.beckons:not(.away)'), 'Drag this light');

  const examples = (await server.get('/v1/examples')).json;
  assert.equal(await editor.page.locator('.card').count(), examples.length);
  await eventually(async () => (await editor.canvas('.card:first-child canvas')).width, 224);
  const thumbnail = await editor.canvas('.card:first-child canvas');
  assertNear(thumbnail.at(122, 62), (await editor.picture()).at(612, 312), 6);

  const { title } = examples.find(({ name }) => name === 'phong-grid');
  await editor.press(title);
  await eventually(editor.text, (await server.get('/v1/examples/phong-grid')).text);
  await editor.assertShows(await editor.text());
  await editor.press('Undo');
  assert.equal((await editor.scene()).name, 'Studio');
});

test('the studio shows every term, and lets in a light from outside', async () => {
  const studio = (await server.get('/v1/examples/studio')).json;
  const brightest = async (scene, pass) => {
    const { data } = decodePng(
      (await server.post(`/v1/render?width=160&pass=${pass}`, scene)).bytes,
    );
    return data.reduce((most, byte, i) => (i % 4 < 3 ? Math.max(most, byte) : most), 0);
  };
  for (const pass of ['ambient', 'diffuse', 'specular', 'reflection', 'refraction']) {
    assert.ok((await brightest(studio, pass)) > 50, pass);
  }
  const sunlit = { ...studio, lights: [{ type: 'directional', direction: [0, -1, 0] }] };
  assert.ok((await brightest(sunlit, 'diffuse')) > 100);
});

test('the mouse orbits, pans and zooms, and only Set camera edits the scene', async (t) => {
  const editor = await open(t);
  const { width, height } = await editor.read('shown');
  const from = await editor.place('#picture', EMPTY_CORNER);

  await editor.drag(from, [width / 2, 0]); // a quarter turn
  const { position } = await camera(editor);
  assertNear(position, [-3, 0, 0], 0.02);
  await editor.assertShows(BALL.replace('[0, 0, 3]', JSON.stringify(position)));
  assert.deepEqual(await editor.read('shown'), { width, height });
  await editor.page.keyboard.press('Escape');
  await editor.assertShows(BALL);

  await editor.drag(from, [height / 6, 0], { button: 'right' }); // the view is 6 high at the target
  assertNear((await camera(editor)).position, [-1, 0, 3], 0.02);
  assertNear((await camera(editor)).look_at, [-1, 0, 0], 0.02);
  assert.equal(await editor.text(), BALL);
  await editor.press('Set camera');
  assertNear((await editor.scene()).camera.look_at, [-1, 0, 0], 0.02);
  await editor.page.keyboard.press('Control+z');
  assert.equal(await editor.text(), BALL);
  await editor.page.keyboard.press('Control+Shift+z');
  assertNear((await editor.scene()).camera.position, [-1, 0, 3], 0.02);
});

test('one finger orbits or drags a light, and two pan and pinch', async (t) => {
  const editor = await open(t, PHONE);
  const session = await editor.page.context().newCDPSession(editor.page);
  async function touch(...steps) {
    for (const [i, fingers] of [...steps, []].entries()) {
      const type = i === 0 ? 'touchStart' : fingers.length ? 'touchMove' : 'touchEnd';
      await session.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
      });
    }
  }
  const { width, height } = await editor.read('shown');
  const [x, y] = await editor.place('#picture', EMPTY_CORNER);
  const undone = async (button = 'Go back') => {
    await editor.press(button);
    assert.equal(await editor.text(), BALL);
    await editor.settled();
  };

  await touch([[x, y]], [[x + 30, y]], [[x + width / 2, y]]);
  assertNear((await camera(editor)).position, [-3, 0, 0], 0.03);
  await undone();

  await touch(
    [
      [x, y],
      [x + 60, y],
    ],
    [
      [x - 30, y],
      [x + 90, y],
    ],
  );
  assertNear([(await camera(editor)).position[2]], [1.5], 0.02);
  await undone();

  await touch(
    [
      [x, y],
      [x + 60, y],
    ],
    [
      [x, y - height / 6],
      [x + 60, y - height / 6],
    ],
  );
  assertNear((await camera(editor)).look_at, [0, -1, 0], 0.15);
  await undone();

  const [u, v] = await editor.place(LAMP);
  await touch([[u, v]], [[u + 30, v]], [[u + height / 2, v]]);
  assertNear((await editor.scene()).lights[0].position, [1, 0.75, 2], 0.02);
  await undone('Undo');
});

test('a light follows its handle, and the picture follows the light', async (t) => {
  const editor = await open(t);
  const { height } = await editor.read('shown');
  assert.deepEqual((await editor.picture()).at(...MIDDLE), MIDDLE_BYTES);
  assertNear(await editor.place(LAMP), await editor.place('#picture', [0.5, 0.125]), 1);

  await editor.drag(await editor.place(LAMP), [0, 0.375 * height]);
  assertNear((await editor.scene()).lights[0].position, [0, 0, 2], 0.005);
  assertNear(await editor.place(LAMP), await editor.place(), 1.5);
  assertNear((await editor.picture()).at(...MIDDLE), [217, 140, 102], 1); // 0.6·Od + 0.25
  assert.match(await editor.text(), /2\]\} \/\/ above the eye/);
  await editor.press('Undo');
  assert.equal(await editor.text(), BALL);
});

test('a click selects an object, which moves by its handle or along an axis', async (t) => {
  const editor = await open(t);
  const { height } = await editor.read('shown');
  await editor.page.mouse.click(...(await editor.place('#picture', [0.76, 0.5])));
  await eventually(() => editor.input('Name').inputValue(), 'Crate');
  await editor.page.mouse.click(...(await editor.place('#picture', EMPTY_CORNER)));
  await eventually(() => editor.read('selection'), '');
  await editor.page.mouse.click(...(await editor.place()));
  await eventually(() => editor.words('#outline .selected'), 'Ball');
  assert.equal(await editor.text(), BALL);

  await editor.drag(await editor.place('[data-axis="y"] circle'), [80, -height / 3]);
  assertNear((await editor.scene()).objects[0].center, [0, 2, 0], 0.02);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [0, 0, 0]);
  await editor.press('Undo');
  await editor.drag(await editor.place('[aria-label="Move Ball"]'), [-height / 3, 0]);
  assertNear((await editor.scene()).objects[0].center, [-2, 0, 0], 0.02);
});

test('a drag shows small drafts, and then the whole picture', async (t) => {
  const editor = await open(t, {
    scene: BALL.replace('161, "height": 101', '1200, "height": 750'),
  });
  const frames = await recordFrames(editor);
  await editor.drag(await editor.place(LAMP), [90, 30]);
  await editor.assertShows(await editor.text());
  const shown = await frames();
  assert.equal(shown[0].quality, 'draft');
  assert.ok(
    shown.every(({ quality, width }) => (quality === 'draft' ? width <= 800 : width === 1200)),
  );
});

test('a stale request is aborted, and its picture never shown', async (t) => {
  const editor = await open(t);
  const frames = await recordFrames(editor);
  const [held, aborted] = [[], []];
  // One scene gets no picture, however it is asked for. Another waits at a request with no deadline.
  const holds = { 0.5: /render|jobs/, 0.25: /validate/ };
  await editor.page.route('**/v1/**', (route) => {
    const intensity = /"intensity": ([\d.]+)/.exec(route.request().postData())?.[1];
    return holds[intensity]?.test(route.request().url())
      ? held.push(route.request())
      : route.continue();
  });
  editor.page.on('requestfailed', (request) => aborted.push(request));

  await editor.enter('Intensity value', 0.5);
  await until(() => held.length > 0);
  await editor.enter('Intensity value', 0.25);
  await until(() => held.at(-1).url().includes('validate'));
  await editor.enter('Intensity value', 0);
  await until(() => aborted.includes(held[0]) && aborted.includes(held.at(-1)));
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [26, 13, 6]); // 0.1·Od
  const shown = (await frames()).map(({ scene }) => scene.lights[0].intensity);
  assert.deepEqual(shown, [0.25, 0, 0]);
});

test('a path-traced scene refines in steps', async (t) => {
  const editor = await open(t);
  const frames = await recordFrames(editor);
  await editor.drop('path.json', pathTraced(64));
  await eventually(editor.text, pathTraced(64));
  await editor.assertShows(pathTraced(64));
  assert.deepEqual(
    (await frames()).map(({ samples }) => samples),
    [1, 4, 16, 64],
  );
});

test('a long render shows its progress, and Cancel stops it on the server', async (t) => {
  const editor = await open(t);
  const slow = JSON.stringify({
    image: { width: 640, height: 400 },
    lights: [{ type: 'sphere', position: [0, 3, 3], radius: 1, samples: 65536 }],
    objects: [{ type: 'plane', normal: [0, 0, 1] }],
  });
  const accepted = editor.page.waitForResponse((reply) => reply.url().includes('/v1/jobs?'));
  await editor.drop('slow.json', slow);
  const job = (await accepted).headers().location;
  await until(() => editor.page.getByRole('progressbar').evaluate((bar) => bar.value > 0));
  await editor.press('Cancel');
  await eventually(async () => (await server.get(job)).json.state, 'cancelled');
  await eventually(() => editor.words('#caption'), /^Stopped/);
  assert.equal(await editor.page.getByRole('progressbar').count(), 0);
});
