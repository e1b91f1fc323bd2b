// Every view and dialog, on a laptop, a large screen and a phone: no text overlaps or is cut off,
// and axe finds nothing. SCREENSHOTS=FOLDER also saves a picture of each.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { renderPng } from '../program/support/harness.js';
import { editorSuite, eventually } from './support/editor.js';
import { SIZES, resize, textFaults } from './support/layout.js';
import { BALL, SLAB } from './support/scenes.js';

const { server, open } = await editorSuite();

async function axeFindings({ page }) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    window.axe.run({ iframes: false, resultTypes: ['violations'] }),
  );
  return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`));
}

/** Gives `look`, which inspects the page as it is now. The test fails at its end, with all faults.
 * Axe sees the laptop in the light theme, and the phone in the dark one. */
function inspector(editor) {
  const faults = [];
  async function look(name) {
    for (const size of SIZES) {
      const isPhone = size.width < 640;
      await editor.page.emulateMedia({ colorScheme: isPhone ? 'dark' : 'light' });
      await resize(editor, size);
      const found = await textFaults(editor);
      if (isPhone || size === SIZES[0]) found.push(...(await axeFindings(editor)));
      faults.push(...found.map((fault) => `${name} at ${size.width}: ${fault}`));
      const folder = process.env.SCREENSHOTS;
      if (folder) await editor.page.screenshot({ path: `${folder}/${name}-${size.width}.png` });
    }
    await resize(editor, SIZES[0]);
  }
  return { look, finish: () => assert.ok(faults.length === 0, faults.join('\n')) };
}

test('the checks themselves find overlapping, cut and unnamed things', async (t) => {
  const editor = await open(t);
  await editor.page.evaluate(() => {
    document.querySelector('#scene-name').style.width = '9px';
    document.querySelector('#views button').style.marginRight = '-80px';
    document.querySelector('#inspector').append(document.createElement('button'));
  });
  assert.deepEqual(await textFaults(editor), ['Ball is cut off', 'Terms overlaps Scene']);
  assert.match(String(await axeFindings(editor)), /button-name/);
});

test('the editor’s views and dialogs can be read at every size', async (t) => {
  const editor = await open(t, { scene: SLAB });
  const { look, finish } = inspector(editor);
  const shown = (selector) => editor.page.locator(selector).first().waitFor({ state: 'attached' });
  await editor.select('Slab');
  await editor.enter('Ambient value', 0.25);
  await editor.press('Rotate tool');
  await look('scene');
  await editor.press('Terms');
  await look('terms');
  await editor.press('Compare');
  await editor.settled();
  await look('compare');
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await shown('.vector');
  await look('explain');
  await editor.press('See the rays from the side');
  await shown('#rays .stop');
  await look('side');
  await editor.press('Check');
  await editor.drop(
    'ball.json',
    BALL,
    'ball.png',
    await renderPng(BALL.replace('"diffuse"', '"model": "blinn", "diffuse"')),
  );
  await shown('.finding');
  await editor.page.getByText('More settings').click();
  await look('check');
  await editor.press('Scene');
  await editor.retype('"fov": 90', '"fov": 90, ');
  await editor.page.keyboard.press('Control+Space');
  await shown('.CodeMirror-hint');
  assert.deepEqual(await axeFindings(editor), []);
  await editor.page.keyboard.press('Escape');
  for (const dialog of ['Help', 'My scenes', 'Lessons']) {
    await editor.press(dialog);
    await shown('dialog');
    await look(dialog.toLowerCase());
    await editor.press('Close');
  }
  await editor.choose('Export', 'Make a figure…');
  await editor.input('Add a slider').selectOption('/materials/clay/shininess');
  await look('make-figure');
  finish();
});

test('a lesson, presenting, a figure and the manual can be read at every size', async (t) => {
  const editor = await open(t, { url: `${server.url}/#lesson=glass`, waits: false });
  const { page } = editor;
  const { look, finish } = inspector(editor);
  await page.locator('#rays text').first().waitFor({ state: 'attached' });
  await look('lesson');
  await page.evaluate(() => document.body.classList.add('presenting')); // a full screen cannot be resized
  await look('presenting');
  const { id } = (await server.post('/v1/scenes', BALL)).json;
  const pages = [
    [
      'figure',
      `/embed/${id}#slider=/materials/clay/color&slider=/materials/clay/shininess`,
      '[data-quality=final]',
    ],
    ['manual', '/docs/tutorial', 'h1'],
    ['try', '/docs/try', '.opblock'],
  ];
  for (const [name, address, selector] of pages) {
    await page.goto(server.url + address);
    await eventually(async () => (await page.locator(selector).count()) > 0, true);
    await look(name);
  }
  finish();
});
