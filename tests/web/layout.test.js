// Nothing overlaps, and nothing is cut off, on a laptop, a large screen or a phone.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { editorSuite, eventually } from './support/editor.js';
import { SIZES, layoutFaults, resize } from './support/layout.js';
import { BALL, GLASS } from './support/scenes.js';

const { open } = await editorSuite();

const GLOWING = { ...GLASS, materials: { glow: { emission: 0.4 } } };

/** How far each caption's first word lies below its picture. */
const captionGaps = (figures) =>
  figures.map(
    (figure) =>
      figure.querySelector('b').getBoundingClientRect().top -
      figure.querySelector('canvas').getBoundingClientRect().bottom,
  );

test('each term’s caption is with its picture, for any number and shape of pictures', async (t) => {
  const editor = await open(t);
  await editor.press('Terms');
  const cases = [
    [6, GLASS],
    [7, { ...GLOWING, image: { width: 40, height: 90 } }],
    [7, { ...GLOWING, image: { width: 120, height: 30 } }],
    [3, { ...GLASS, render: { integrator: 'path' } }],
  ];
  for (const [count, scene] of cases) {
    await editor.drop('scene.json', JSON.stringify(scene));
    await eventually(
      async () => (await editor.canvas('[data-pass=color] canvas')).width,
      scene.image.width,
    );
    for (const size of SIZES) {
      await resize(editor, size);
      const faults = await layoutFaults(
        editor,
        '#terms .easel',
        'canvas, figcaption > *, .operator',
      );
      assert.deepEqual(faults, [], `${count} at ${size.width}`);
      const gaps = await editor.page.locator('#tiles figure:visible').evaluateAll(captionGaps);
      assert.equal(gaps.length, count);
      assert.ok(
        gaps.every((gap) => gap >= 0 && gap < 12),
        String(gaps),
      );
    }
  }
});

test('the bars hold all that they say, in every view', async (t) => {
  const editor = await open(t, { scene: BALL.replace('"Ball"', `"${'A long name. '.repeat(9)}"`) });
  await editor.enter('Intensity value', 0.5);
  await editor.input('The rendered scene').press('+');
  await editor.page.evaluate(async () => {
    const { update } = await import('/model/store.js');
    update({
      course: { profile: 'cs1230-illuminate', set: [], accept: [] },
      tasks: [{ label: 'Rendering 1024 samples a pixel', share: 0.5, cancel: () => {} }],
    });
  });
  for (const size of SIZES) {
    await resize(editor, size);
    const top = await layoutFaults(editor, '#top', 'h1, .mark b, button');
    assert.deepEqual(top, [], `at ${size.width}`);
    for (const view of ['Scene', 'Terms', 'Explain']) {
      await editor.press(view);
      const parts = '#picture, .mark b, .mark button, progress, .term, select, footer p';
      assert.deepEqual(await layoutFaults(editor, '#stage', parts), [], `${view} at ${size.width}`);
    }
  }
});
