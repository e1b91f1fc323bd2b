// Who can use the editor: by keyboard, screen reader or phone, and with a server in trouble.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodePng, startServer } from '../program/support/harness.js';
import { PHONE, assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

const { server, open } = await editorSuite();

const VIEWS = ['Scene', 'Terms', 'Explain', 'Check'];
const UNLIT = [26, 13, 6];

const focused = (editor) =>
  editor.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.innerText);

/** Buttons that voice control cannot find by the words that they show. */
const misnamed = () =>
  [...document.querySelectorAll('button[aria-label]')]
    .filter((button) => !button.ariaLabel.toLowerCase().includes(button.innerText.toLowerCase()))
    .map(({ ariaLabel }) => ariaLabel);

async function tabTo(editor, name, key = 'Tab') {
  for (let presses = 0; (await focused(editor)) !== name; presses++) {
    assert.ok(presses < 120, `${key} does not reach ${name}`);
    await editor.page.keyboard.press(key);
  }
}

test('the keyboard alone moves the camera and a light, and edits a material', async (t) => {
  const editor = await open(t);
  const { keyboard } = editor.page;
  await tabTo(editor, 'The rendered scene');
  await keyboard.press('+');
  assert.deepEqual((await editor.read('look')).position, [0, 0, 2.727]);
  await keyboard.press('ArrowRight');
  assert.ok((await editor.read('look')).position[0] < -0.1);
  await keyboard.press('Escape');
  assert.equal(await editor.text(), BALL);

  await editor.settled();
  await tabTo(editor, 'Move Lamp. Drag this light');
  const step = (12 * 2) / (await editor.read('shown')).height;
  for (const key of ['ArrowRight', 'ArrowRight', 'PageUp']) await keyboard.press(key);
  assertNear((await editor.scene()).lights[0].position, [2 * step, 0.75, 2 - step], 0.003);
  await editor.enter('Position x', 0);
  await editor.enter('Position z', 2);

  await tabTo(editor, 'Lamp', 'Shift+Tab');
  await keyboard.press('End');
  assert.equal(await focused(editor), 'clay');
  await tabTo(editor, 'Diffuse');
  await keyboard.press('Home');
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [66, 54, 47]);

  await tabTo(editor, 'The scene as JSON');
  await keyboard.press('Tab');
  assert.equal(await focused(editor), 'JSON text');
  await keyboard.press('3');
  assert.equal(await editor.button('Explain').getAttribute('aria-pressed'), 'true');
});

test('every control has a name for a screen reader, and every field a description', async (t) => {
  const editor = await open(t);
  const session = await editor.page.context().newCDPSession(editor.page);
  const roles = /^(button|slider|spinbutton|textbox|combobox|switch|radio|ColorWell|application)$/;
  async function controls() {
    const { nodes } = await session.send('Accessibility.getFullAXTree');
    return nodes.filter(({ ignored, role }) => !ignored && roles.test(role?.value));
  }
  await editor.select('Ball');
  const slider = (await controls()).find(({ name }) => name.value === 'Shininess');
  assert.match(slider.description.value, /exponent/);
  for (const view of VIEWS) {
    await editor.press(view);
    const found = await controls();
    assert.ok(found.length > 20);
    assert.deepEqual(
      found.filter(({ name }) => !name?.value).map(({ role }) => role.value),
      [],
    );
    assert.deepEqual(await editor.page.evaluate(misnamed), []);
  }
});

test('the theme follows the system until it is switched, and the choice is kept', async (t) => {
  const editor = await open(t, { colorScheme: 'dark' });
  const clip = { x: 2, y: 2, width: 1, height: 1 };
  const isDark = async () => decodePng(await editor.page.screenshot({ clip })).at(0, 0)[0] < 64;
  assert.equal(await isDark(), true);
  await editor.page.emulateMedia({ colorScheme: 'light' });
  assert.equal(await isDark(), false);
  await editor.press('Light or dark');
  await editor.page.reload();
  await editor.settled();
  assert.equal(await isDark(), true);
});

test('on a phone, every view and panel is in reach and nothing sticks out', async (t) => {
  const editor = await open(t, PHONE);
  const stickingOut = () =>
    editor.page
      .locator('button:visible, select:visible, input:visible, canvas:visible')
      .evaluateAll((elements) =>
        elements
          .filter((element) => {
            const { left, right } = element.getBoundingClientRect();
            return left < 0 || right > 390.5;
          })
          .map((element) => element.outerHTML),
      );
  assert.equal((await editor.read('shown')).width, PHONE.viewport.width);
  for (const name of [...VIEWS.toReversed(), 'Examples', 'JSON', 'Outline', 'clay', 'Details']) {
    await editor.button(name).tap();
    assert.deepEqual(await stickingOut(), [], name);
  }
  await editor.enter('Diffuse value', 0);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [66, 54, 47]);
  assert.equal(
    (await editor.download(() => editor.choose('More', 'Save the scene'))).name,
    'ball.json',
  );
});

test('the page loads nothing from elsewhere, under a policy that forbids inline code', async (t) => {
  const policy = (await server.get('/')).headers.get('content-security-policy');
  assert.match(policy, /default-src 'self'/);
  assert.doesNotMatch(policy, /unsafe/);
  const { page } = await open(t);
  const origins = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => new URL(name).origin),
  );
  assert.deepEqual([...new Set(origins)], [server.url]);
});

test('a server that is down is said so, and edits made meanwhile show when it is back', async (t) => {
  const first = await startServer();
  const editor = await open(t, { url: first.url });
  editor.expected.push(/net::ERR_/);
  await first.kill();
  await editor.enter('Intensity value', 0);
  await eventually(() => editor.words('[role=alert]'), /not answering.*edits are kept/);
  assert.deepEqual((await editor.canvas('#frame')).at(...MIDDLE), MIDDLE_BYTES);

  const second = await startServer(['--listen', `127.0.0.1:${first.port}`]);
  t.after(() => second.stop());
  assert.deepEqual((await editor.picture()).at(...MIDDLE), UNLIT);
  assert.equal(await editor.page.getByRole('alert').count(), 0);
});

test('a busy server is said so, and asked again', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 429/);
  await editor.page.route('**/v1/**', (route) =>
    route.fulfill({ status: 429, headers: { 'retry-after': '1' } }),
  );
  await editor.enter('Intensity value', 0);
  await eventually(() => editor.words('[role=alert]'), /busy/);
  await editor.page.unrouteAll();
  assert.deepEqual((await editor.picture()).at(...MIDDLE), UNLIT);
  await eventually(() => editor.page.getByRole('alert').count(), 0);
});

test('edits made during Retry-After wait for its end', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 429/);
  const times = [];
  await editor.page.route('**/v1/render?*', (route) =>
    times.push(performance.now()) > 1
      ? route.continue()
      : route.fulfill({ status: 429, headers: { 'retry-after': '2' } }),
  );
  await editor.enter('Intensity value', 0.5);
  await eventually(() => editor.words('[role=alert]'), /busy/);
  await editor.enter('Intensity value', 0);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), UNLIT);
  assert.ok(times[1] - times[0] >= 2000, 'it asked too soon');
});

test('a job keeps one Idempotency-Key through its retries, and can be cancelled as it waits', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 429|net::ERR_/);
  const keys = [];
  const answers = [
    (route) => route.abort(),
    (route) => route.fulfill({ status: 429, headers: { 'retry-after': '1' } }),
    (route) => route.continue(),
    (route) => route.fulfill({ status: 429, headers: { 'retry-after': '200' } }),
  ];
  await editor.page.route('**/v1/jobs', (route) =>
    answers[keys.push(route.request().headers()['idempotency-key']) - 1](route),
  );
  const renderAsJob = () =>
    editor.page.evaluate(async (body) => {
      const { render } = await import('/net/render.js');
      const order = { body, query: {}, signal: new AbortController().signal };
      return (await render(order, 'A job', true))?.type;
    }, BALL);
  assert.equal(await renderAsJob(), 'image/png');
  assert.match(keys[0], /^[\da-f]{32}$/);
  assert.deepEqual(keys, Array(3).fill(keys[0]));

  const second = renderAsJob();
  await eventually(() => editor.words('[role=alert]'), /busy/);
  await editor.enter('Intensity value', 0);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), UNLIT, 'pictures do not wait for jobs');
  assert.match(await editor.words('[role=alert]'), /busy/);
  await editor.press('Cancel');
  assert.equal(await second, undefined);
  assert.notEqual(keys[3], keys[0]);
  await eventually(() => editor.page.getByRole('alert').count(), 0);
});

test('a server that wants a token asks for it once, and curl is not given it', async (t) => {
  const guarded = await startServer([], { env: { CANDELA_API_TOKEN: 'open-sesame' } });
  const editor = await open(t, { url: guarded.url, waits: false });
  t.after(() => guarded.stop());
  editor.expected.push(/status of 401/);
  await eventually(() => editor.words('[role=alert] p'), 'This server wants a token.');
  await editor.enter('Token', 'wrong');
  await eventually(() => editor.words('[role=alert] p'), 'The server refused that token.');
  await editor.enter('Token', 'open-sesame');
  await editor.assertShows(BALL);
  await editor.page.reload();
  await editor.assertShows(BALL);
  await editor.choose('Export', 'Copy as curl');
  const command = await editor.page.locator('dialog textarea').inputValue();
  assert.ok(command.includes('Bearer $CANDELA_API_TOKEN') && !command.includes('sesame'));
});
