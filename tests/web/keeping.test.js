// No work is lost: across tabs, releases, and changes that the user did not mean.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { renderPng } from '../program/support/harness.js';
import { editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

const { open } = await editorSuite();

const named = (name) => BALL.replace('"Ball"', `"${name}"`);
const stored = (editor) => editor.page.evaluate(() => ({ ...localStorage }));

async function rename(editor, name) {
  await editor.retype(`"${(await editor.scene()).name}"`, `"${name}"`);
  await eventually(async () => JSON.stringify(await stored(editor)).includes(name), true);
}

async function recentNames(editor) {
  await editor.press('My scenes');
  return editor.words('.recent .label');
}

test('a tab that only looks around does not write over the edit of another', async (t) => {
  const first = await open(t);
  const second = await first.newTab();
  await first.retype('"Ball"', '"Edited"');
  await first.close();
  await second.page.mouse.move(...(await second.place()));
  await second.page.mouse.wheel(0, -100);
  await second.button('Go back').waitFor();
  await second.close();
  assert.equal(await (await first.newTab()).text(), named('Edited'));
});

test('two tabs that both edit keep their own work, open or closed', async (t) => {
  const first = await open(t);
  await rename(first, 'Apple');
  const second = await first.newTab();
  await rename(second, 'Birch');
  await first.page.reload();
  await first.settled();
  assert.equal(await first.text(), named('Apple'));
  await rename(first, 'Cedar');
  await Promise.all([first.close(), second.close()]);

  const third = await first.newTab();
  assert.equal(await third.text(), named('Cedar'));
  assert.match(await third.words('#notice'), /under My scenes/);
  assert.equal(await recentNames(third), 'Birch');
  await third.press('Open Birch');
  assert.equal(await third.text(), named('Birch'));
  await third.press('Undo');
  assert.equal(await third.text(), named('Apple'));
  assert.equal(await recentNames(third), 'Cedar');
  third.page.once('dialog', (question) => question.accept());
  await third.press('Delete Cedar');
  assert.equal(await third.words('.recent'), 'There are no other scenes.');
});

test('what the first release saved opens whole: each tab’s scene, its undo and the settings', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 404/); // the icon of the page that is only an image
  const [own, newest] = [[BALL, '{"broken', named('Größe')], [named('Other tab')]];
  await editor.page.goto(new URL('icon.svg', editor.page.url()).href);
  await editor.page.evaluate(
    (both) => {
      const [session, local] = both.map((texts) => JSON.stringify({ version: 1, texts }));
      sessionStorage.setItem('candela.document', session);
      localStorage.setItem('candela.document', local);
      Object.assign(localStorage, { 'candela.theme': 'dark', 'candela.dock': 'beside' });
    },
    [own, newest],
  );
  await editor.page.goBack();
  await editor.settled();
  assert.equal(await editor.page.locator('[data-theme=dark] [data-dock=beside]').count(), 1);
  for (const text of own.toReversed()) {
    assert.equal(await editor.text(), text);
    assert.equal(await editor.words('#changed:visible'), '');
    if (text !== BALL) await editor.press('Undo');
  }
  assert.equal(await recentNames(editor), 'Other tab');
  const untouched = JSON.parse((await stored(editor))['candela.document']);
  assert.deepEqual(untouched, { version: 1, texts: newest });
});

test('a browser that is nearly full keeps the scene without its undo, and a full one says so', async (t) => {
  const editor = await open(t);
  await editor.page.evaluate(() => {
    let filler = '';
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem('filler', filler + 'x'.repeat(size));
        filler += 'x'.repeat(size);
      } catch {
        // It does not fit: try half as much.
      }
    }
    localStorage.setItem('filler', filler.slice(200));
  });
  await rename(editor, 'Apple');
  await editor.retype('"Apple"', `"${'long '.repeat(100)}"`);
  await eventually(() => editor.words('#notice'), /cannot keep the scene/);
  assert.match((await stored(editor))['candela.document'], /Apple/);
});

test('looking around leaves a homework scene as it is, so a correct image passes', async (t) => {
  const editor = await open(t);
  await editor.page.mouse.move(...(await editor.place()));
  await editor.page.mouse.wheel(0, -100);
  await editor.button('Go back').waitFor();
  const closer = BALL.replace('[0, 0, 3]', '[0, 0, 2.715]'); // 3·exp(−0.1)
  await editor.assertShows(closer);
  assert.equal(await editor.text(), BALL);
  assert.equal(await editor.words('#changed:visible'), '');

  await editor.press('Check');
  await editor.drop('mine.png', await renderPng(BALL));
  await eventually(() => editor.words('#verdict .title'), 'It matches');

  await editor.press('Scene');
  await editor.press('Set camera');
  assert.deepEqual((await editor.scene()).camera.position, [0, 0, 2.715]);
  assert.equal(await editor.words('#looking:visible'), '');
  await editor.press('Check');
  await eventually(() => editor.words('.caution h3'), 'You have changed this scene');
  await editor.press('Revert and check again');
  await eventually(() => editor.words('#verdict .title'), 'It matches');
});

test('Explain follows the view, and a change of camera or scene ends looking around', async (t) => {
  const editor = await open(t);
  await editor.drag(await editor.place(), [(await editor.read('shown')).width / 2, 0]);
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await eventually(() => editor.words('.facts dd'), /^\(−1, 0, /);
  await editor.retype('"fov": 90', '"fov": 80');
  await editor.assertShows(BALL.replace('90', '80'));
  await editor.drag(await editor.place(), [50, 0]);
  await editor.drop('other.json', named('Other').replace('90', '80'));
  await eventually(() => editor.read('look'), null);
});

test('a changed scene is marked, also after a reload, and Revert can be undone', async (t) => {
  const editor = await open(t);
  await editor.drop('homework.json', named('Homework'));
  await eventually(editor.text, named('Homework'));
  assert.equal(await editor.words('#changed:visible'), '');
  for (let i = 0; i < 32; i++) await editor.page.keyboard.press('Control+d'); // past the undo that is kept
  const changed = await editor.text();
  await editor.page.reload();
  await editor.press('Revert');
  assert.equal(await editor.text(), named('Homework'));
  assert.deepEqual((await editor.picture()).at(...MIDDLE), MIDDLE_BYTES);
  assert.equal(await editor.words('#changed:visible'), '');
  await editor.press('Undo');
  assert.equal(await editor.text(), changed);
  assert.match(await editor.words('#changed:visible'), /^Changed/);

  await editor.page.evaluate((text) => {
    const code = document.querySelector('.CodeMirror').CodeMirror;
    code.execCommand('selectAll');
    code.replaceSelection(text, 'end', 'paste');
  }, named('Pasted'));
  assert.equal(await editor.words('#changed:visible'), '', 'a whole pasted scene is a new one');
});

test('a changed scene goes to My scenes when another is opened, and a copy can be kept', async (t) => {
  const editor = await open(t);
  await editor.press('New');
  await editor.drop('elm.json', BALL.replace('"Ball"', '"Elm"'));
  await eventually(() => editor.words('#scene-name'), 'Elm');
  await editor.enter('Intensity value', 0.5);
  const changed = await editor.text();
  for (const name of ['New', 'Undo', 'Redo']) await editor.press(name);
  assert.equal(await recentNames(editor), 'Elm');
  await editor.press('Keep a copy of this scene');
  assert.equal(await editor.words('.recent .label'), 'New scene\nElm');
  await editor.page.reload();
  await editor.press('My scenes');
  await editor.press('Open Elm');
  assert.equal(await editor.text(), changed);
  await editor.press('Revert');
  assert.equal((await editor.scene()).lights[0].intensity, undefined);
});
