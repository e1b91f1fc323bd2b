// A pixel's rays, seen from the side.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editorSuite, eventually } from './support/editor.js';
import { layoutFaults } from './support/layout.js';
import { SLAB } from './support/scenes.js';

const { open } = await editorSuite();

const labels = (editor) =>
  editor.page
    .locator('#rays text')
    .allTextContents()
    .then((all) => all.sort());

async function fromTheSide(test, scene) {
  const editor = await open(test, { scene });
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await editor.press('See the rays from the side');
  return editor;
}

test('the ray bends by Snell’s law as the index is changed, and a blocked shadow ray says by what', async (t) => {
  const editor = await fromTheSide(t, SLAB);
  const others = ['45.0°', '45.0°', 'N', 'blocked by Parasol', 'to Sun'];
  const angles = async () => (await labels(editor)).filter((text) => !text.includes('camera'));
  await eventually(angles, ['28.1°', ...others]); // asin(sin 45° / 1.5)
  assert.deepEqual(await layoutFaults(editor, '#picture', '#rays text'), []);
  await editor.page.locator('#side').getByLabel('Index value').fill('2');
  await editor.page.keyboard.press('Enter');
  await eventually(angles, ['20.7°', ...others]);
  assert.match(await editor.words('.working'), /1 × sin 45\.0° = 2 × sin 20\.7°/);
});

test('flying around moves neither the rays nor the scene, and a link keeps the place', async (t) => {
  const editor = await fromTheSide(t, SLAB);
  const drawn = () => editor.page.locator('#rays .chosen .shaft').getAttribute('d');
  const [text, before] = [await editor.text(), await drawn()];
  await editor.drag(await editor.place('#picture', [0.1, 0.9]), [60, 0]);
  await editor.settled();
  assert.notEqual(await drawn(), before);
  assert.ok((await labels(editor)).includes('28.1°'));
  assert.equal(await editor.text(), text);

  await editor.press('Share');
  const other = await open(t, {
    scene: null,
    url: await editor.page.locator('dialog textarea').inputValue(),
  });
  assert.deepEqual(await other.read('side'), await editor.read('side'));
  await eventually(async () => (await labels(other)).includes('28.1°'), true);
  await other.page.keyboard.press('Escape');
  await other.assertShows(SLAB);
  await eventually(() => labels(other), []);
});

test('a path-traced pixel shows the other paths that it could take', async (t) => {
  const objects = [{ type: 'plane' }];
  const editor = await fromTheSide(t, {
    ...SLAB,
    objects,
    background: 1,
    render: { integrator: 'path' },
  });
  await eventually(async () => (await editor.page.locator('#rays .other').count()) >= 6, true);
  const lines = await editor.page
    .locator('#rays .other .shaft')
    .evaluateAll((all) => all.map((line) => line.getAttribute('d')));
  assert.equal(new Set(lines).size, lines.length);
});
