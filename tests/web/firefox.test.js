// The main paths, in Firefox: editing, each view, checking an image, a lesson, a figure, the manual.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { decodePng, renderPng, startServer } from '../program/support/harness.js';
import { launchFirefox } from './support/browser.js';
import { assertNear, drop, eventually } from './support/editor.js';
import { textFaults } from './support/layout.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

const [server, browser] = await Promise.all([startServer(), launchFirefox()]);
after(() => browser.close().then(() => server.stop()));
const { id } = (await server.post('/v1/scenes', BALL)).json;

async function open(test, address) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(String(error)));
  test.after(() => page.close().then(() => assert.deepEqual(errors, [])));
  await page.setViewport({ width: 1366, height: 650 });
  await page.goto(server.url + address);
  return page;
}

const words = (page, selector) =>
  page.$$eval(selector, (all) => all.map((element) => element.textContent).join('\n'));

async function press(page, label) {
  await (await page.waitForSelector(`button::-p-text(${label})`)).click();
}

async function place(page, selector) {
  let box;
  await eventually(
    async () =>
      (box = await page.evaluate(
        (s) => document.querySelector(s)?.getBoundingClientRect().toJSON(),
        selector,
      ))?.width > 0,
    true,
  );
  return [box.x + box.width / 2, box.y + box.height / 2];
}

async function showsMiddle(page, canvas, bytes) {
  await page.waitForSelector(canvas);
  await eventually(async () => {
    const url = await page.$eval(canvas, (element) => element.toDataURL());
    const picture = decodePng(Buffer.from(url.split(',')[1], 'base64'));
    return picture.width === 161 && picture.at(...MIDDLE);
  }, bytes);
}

async function assertLegible(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/firefox-${name}.png` });
  assert.deepEqual(await textFaults({ page }), [], name);
}

test('a shared scene is edited, kept, explained, compared and checked', async (t) => {
  const page = await open(t, `/#scene=${id}`);
  await showsMiddle(page, '#frame', MIDDLE_BYTES);
  await page.focus('[aria-label="Intensity"]');
  await page.keyboard.press('Home');
  await showsMiddle(page, '#frame', [26, 13, 6]); // 0.1·Od
  await page.reload();
  await showsMiddle(page, '#frame', [26, 13, 6]);
  await assertLegible(page, 'scene');
  await press(page, 'Revert');
  await press(page, 'Terms');
  await showsMiddle(page, '[data-pass=specular] canvas', [41, 41, 41]); // 0.25·0.8²
  await assertLegible(page, 'terms');
  await press(page, 'Compare');
  await showsMiddle(page, '#other', [185, 121, 89]);
  await press(page, 'Explain');
  await press(page, 'Try the middle pixel');
  await eventually(() => words(page, '.bytes'), MIDDLE_BYTES.join(' '));
  await assertLegible(page, 'explain');

  const image = await renderPng(BALL.replace('"diffuse"', '"model": "blinn", "diffuse"'));
  await press(page, 'Check');
  await drop(page, 'mine.png', image);
  await eventually(() => words(page, '.finding h3'), 'Blinn for Phong');
  await assertLegible(page, 'check');
});

test('a lesson shows its rays, and while presenting a handle follows the mouse', async (t) => {
  const page = await open(t, '/#lesson=glass');
  await eventually(() => words(page, '#rays text'), /28\.1°/);
  await assertLegible(page, 'lesson');
  await page.evaluate(() => document.body.classList.add('presenting'));
  await page.screenshot(); // waits for the new layout
  await assertLegible(page, 'presenting');
  const [x, y] = await place(page, '.handle.light');
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 100, y + 60, { steps: 3 });
  await page.mouse.up();
  assertNear(await place(page, '.handle.light'), [x + 100, y + 60], 8);
});

test('a figure follows its slider, and the manual shows', async (t) => {
  const page = await open(t, `/embed/${id}#slider=/materials/clay/diffuse`);
  await showsMiddle(page, '#frame', MIDDLE_BYTES);
  await page.focus('[type=range]');
  await page.keyboard.press('Home');
  await showsMiddle(page, '#frame', [66, 54, 47]); // 0.1·Od + 0.16
  await assertLegible(page, 'figure');
  await page.goto(`${server.url}/docs/tutorial`);
  await eventually(() => words(page, 'h1'), 'Your first ten minutes');
});
