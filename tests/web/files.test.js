import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { decodePng, encodePng, renderPng, root, tempFolder } from '../program/support/harness.js';
import { editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

const { open } = await editorSuite();

const sample = (name) => fs.readFileSync(path.join(root, 'tests/samples', name));
const offered = (editor) => editor.page.locator('dialog textarea').inputValue();
const assertSamePixels = (a, b) => assert.ok(decodePng(a).data.equals(decodePng(b).data));

test('a reload keeps the scene and its undo, and even text that does not parse', async (t) => {
  const editor = await open(t);
  await editor.enter('Intensity value', 0);
  await editor.page.reload();
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [26, 13, 6]);
  await editor.retype('"objects"', 'objects');
  const broken = await editor.text();
  await editor.page.reload();
  await eventually(() => editor.words('#problems'), /^Line 11: expected a key/);
  assert.equal(await editor.text(), broken);
  await editor.press('Undo');
  await editor.press('Undo');
  assert.equal(await editor.text(), BALL);
  assert.deepEqual((await editor.picture()).at(...MIDDLE), MIDDLE_BYTES);
});

test('what a newer release saved is left as it is', async (t) => {
  const editor = await open(t, { version: 2, waits: false });
  await eventually(() => editor.words('#notice'), /newer Candela/);
  await editor.enter('Intensity value', 0);
  await editor.page.reload();
  const saved = await editor.page.evaluate(() => localStorage.getItem('candela.document'));
  assert.deepEqual(JSON.parse(saved), { version: 2, texts: [BALL] });
});

test('a scene is saved as written, and opens from UTF-16 with CRLF; the PNG downloads', async (t) => {
  const editor = await open(t);
  const saved = await editor.download(() => editor.page.keyboard.press('Control+s'));
  assert.deepEqual([saved.name, saved.bytes.toString()], ['ball.json', BALL]);

  const text = BALL.replace('"Ball"', '"Größe 球"').replace('161', '201');
  await editor.pickFile(
    () => editor.press('Open'),
    'windows.json',
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  );
  await eventually(editor.text, text);
  assert.equal(await editor.words('#scene-name'), 'Größe 球');
  await editor.press('Undo');
  const picture = await editor.download(() => editor.choose('Export', 'Download the PNG'));
  assert.equal(picture.name, 'ball.png');
  assertSamePixels(picture.bytes, await renderPng(BALL));
});

test('a dropped mesh lands in view, and a dropped image paints the selection', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  const green = encodePng(2, 2, () => [0, 255, 0]);
  await editor.select('Ball');
  await editor.drop('green.png', green);
  await eventually(() => editor.words('.summary'), 'a texture');
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [41, 168, 41]);
  await editor.press('Delete Ball');

  await editor.drop('far.obj', 'v 900 0 0\nv 1000 0 0\nv 1000 100 0\nv 900 100 0\nf 1 2 3 4\n');
  await eventually(() => editor.words('#outline .selected'), 'far.obj');
  const picture = await editor.picture();
  assert.ok(picture.at(...MIDDLE)[0] > 100 && picture.at(40, 50)[0] === 0);

  await editor.select('World');
  await editor.drop('poster.png', green);
  await eventually(() => editor.words('#outline .selected'), 'poster.png');

  const before = await editor.text();
  await editor.drop('bad.obj', 'v 0 0 0\nf 1 2 9\n');
  await eventually(() => editor.words('#notice'), /^bad\.obj.*line 2/);
  await editor.drop('duck.gltf', '{"asset": {"version": "2.0"}}');
  await eventually(() => editor.words('#notice'), /^duck\.gltf: .*must be OBJ, PLY or STL/);
  assert.equal(await editor.text(), before);
});

test('a course’s scene file is converted as it is dropped', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  for (const name of ['cse167/table.test', 'cs1230/posts.json']) {
    await editor.drop(path.basename(name), sample(name));
    await eventually(
      () => editor.words('#notice'),
      `Converted ${path.basename(name)} to a Candela scene.`,
    );
    await editor.assertShows(sample(name));
    assert.equal(await editor.words('#scene-name'), path.parse(name).name);
  }
  await editor.drop('bad.test', 'size 64 48\nspere 0 0 0 1\n');
  await eventually(() => editor.words('#notice'), /^bad\.test, line 2: /);
});

test('a share link opens the scene for someone else, whose own scene is one undo away', async (t) => {
  const author = await open(t, { permissions: ['clipboard-read', 'clipboard-write'] });
  await author.press('Share');
  await eventually(() => author.words('dialog [role=status]'), 'Copied to the clipboard.');
  const link = await author.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, await offered(author));

  const own = '{"name": "Mine", "image": {"width": 8, "height": 8}}';
  const reader = await open(t, { scene: own, url: link });
  reader.expected.push(/status of 404/);
  await reader.assertShows(BALL);
  assert.equal(new URL(reader.page.url()).hash, '');
  await reader.press('Undo');
  assert.equal(await reader.text(), own);
  await reader.page.goto(link.replace(/=.*/, `=${'0'.repeat(64)}`));
  await eventually(() => reader.words('#notice'), /does not have the scene/);
  assert.equal(await reader.text(), own);
});

test('a share link keeps the view, the pixel, the selection and the settings', async (t) => {
  const author = await open(t);
  await author.select('Crate');
  await author.input('The rendered scene').press('+');
  await author.press('Check');
  await author.page.getByText('More settings').click();
  await author.enter('Changes', '/materials/clay/color="#00ff00"');
  await author.press('Explain');
  await author.press('Try the middle pixel');
  await eventually(() => author.words('.bytes'), '41 168 41');
  await author.press('Share');
  const link = await offered(author);

  const reader = await open(t, { url: link });
  await eventually(() => reader.words('#explain .title'), 'Pixel 80, 50');
  assert.equal(await reader.words('.bytes'), '41 168 41');
  assert.equal(await reader.words('#outline .selected'), 'Crate');
  assert.deepEqual((await reader.read('look')).position, [0, 0, 2.727]);

  await reader.page.goto(
    link.replace(/&.*/, '&view=x&pixel=1,y&select=/objects/9&position=1&pass=z'),
  );
  await eventually(() => reader.read('view'), 'scene');
  await reader.assertShows(BALL);
  assert.equal(await reader.words('#outline .selected'), 'Crate');
});

test('the curl command makes the same picture, whatever the scene says', async (t) => {
  const scene = `/*\nSCENE\ntouch ran\n*/${BALL.replace('"Ball"', () => `"it's $(touch ran); \`touch ran\`"`)}`;
  const editor = await open(t, { scene });
  await editor.choose('Export', 'Copy as curl');
  const cwd = tempFolder();
  await promisify(execFile)('sh', ['-c', await offered(editor)], { cwd });
  assert.deepEqual(fs.readdirSync(cwd), ['it-s-touch-ran-touch-ran.png']);
  assertSamePixels(fs.readFileSync(path.join(cwd, fs.readdirSync(cwd)[0])), await renderPng(BALL));
});
