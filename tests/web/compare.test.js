// Two versions side by side, and presenting.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from '../../web/json/parse.js';
import { useSchema } from '../../web/model/schema.js';
import { versions } from '../../web/model/versions.js';
import { decodePng, renderPng } from '../program/support/harness.js';
import { assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES, pathTraced } from './support/scenes.js';

const { server, open } = await editorSuite();

const BLINN_BYTES = [185, 121, 89]; // (N·H)² = 0.9

async function assertSides(editor, ...scenes) {
  await editor.settled();
  for (const [i, canvas] of ['#frame', '#other'].entries()) {
    const expected = decodePng(await renderPng(scenes[i]));
    assert.ok((await editor.canvas(canvas)).data.equals(expected.data), canvas);
  }
}

async function choose(editor, left, right) {
  await editor.input('Left version').selectOption(left);
  await editor.input('Right version').selectOption(right);
}

test('the wipe shows Phong or Blinn, and each version is the scene with that one change', async (t) => {
  const editor = await open(t);
  await editor.press('Compare');
  await editor.settled();
  const seen = async () => {
    const [x, y] = await editor.place();
    return decodePng(await editor.page.screenshot({ clip: { x, y, width: 1, height: 1 } })).at(
      0,
      0,
    );
  };
  await editor.drag(await editor.place('#versus .wipe-grip'), [100, 0]);
  assertNear(await seen(), MIDDLE_BYTES, 2);
  await editor.drag(await editor.place('#versus .wipe-grip'), [-200, 0]);
  assertNear(await seen(), BLINN_BYTES, 2);
  assert.equal(await editor.read('look'), null);

  await choose(editor, 'gouraud', 'smooth');
  const mesh = (shading) =>
    BALL.replace('"sphere",', `"sphere", "segments": 16, "shading": "${shading}",`);
  await assertSides(editor, mesh('gouraud'), mesh('smooth'));
  await choose(editor, 'whitted', 'path');
  await assertSides(
    editor,
    BALL,
    pathTraced(64).replace('"samples"', '"encoding": "linear", "samples"'),
  );
  assert.equal(await editor.text(), BALL);
  await editor.press('Scene');
  await editor.assertShows(BALL);
  assert.equal(await editor.page.locator('#versus').isVisible(), false);
});

test('an edit is compared with the scene as it was opened, under one camera, also by a link', async (t) => {
  const editor = await open(t);
  await editor.enter('Intensity value', 0);
  await editor.retype('[0, 0, 3]', '[0, 0, 2]');
  await editor.press('Compare');
  await choose(editor, 'opened', 'now');
  await assertSides(editor, BALL.replace('[0, 0, 3]', '[0, 0, 2]'), await editor.text());
  await choose(editor, 'blinn', 'lambert');
  await editor.press('Share');
  const url = await editor.page.locator('dialog textarea').inputValue();
  const other = await open(t, { scene: null, url });
  assert.equal(await other.words('#versus .corner'), 'Blinn, (N·H)ⁿ\nLambert');
});

test('presenting enlarges the type, and a click or a drag still lands where it points', async (t) => {
  const editor = await open(t, { viewport: { width: 1920, height: 1080 } });
  const height = async () => (await editor.button('Scene').boundingBox()).height;
  const usual = await height();
  await editor.page.keyboard.press('f');
  await eventually(() => editor.page.evaluate(() => Boolean(document.fullscreenElement)), true);
  assertNear([(await height()) / usual], [1.6], 0.02);
  await editor.settled();
  const [x, y] = await editor.place('.handle.light');
  await editor.drag([x, y], [200, 0]);
  assertNear(await editor.place('.handle.light'), [x + 200, y], 4);
  await editor.press('Explain');
  await editor.page.mouse.click(...(await editor.place()));
  await eventually(() => editor.read('pixel'), MIDDLE);
  await editor.press('Stop presenting');
  await eventually(height, usual);
});

test('the server takes every version of every example', async () => {
  useSchema((await server.get('/v1/schema')).json);
  for (const { name } of (await server.get('/v1/examples')).json) {
    const scene = parse((await server.get(`/v1/examples/${name}`)).text).value;
    for (const version of versions()) {
      const reply = await server.post('/v1/validate', version.make(scene));
      assert.equal(reply.status, 200, `${name} as ${version.name}: ${reply.json.detail}`);
    }
  }
});
