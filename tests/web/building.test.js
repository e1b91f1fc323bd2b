// Handles that rotate and scale, groups as a tree, and completion in the JSON.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setValue } from '../../web/json/rewrite.js';
import { completionsAt } from '../../web/model/completion.js';
import { middleOf } from '../../web/model/grips.js';
import { useSchema } from '../../web/model/schema.js';
import { axesAfter } from '../../web/model/transform.js';
import { rotated, scaled } from '../../web/model/turning.js';
import { dot, length, unit } from '../../web/model/vector.js';
import { dice } from '../program/support/vectors.js';
import { assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL } from './support/scenes.js';

const { server, open } = await editorSuite();
useSchema((await server.get('/v1/schema')).json);

test('after any turns and scalings, a box is a box of the right size where it stood', () => {
  for (let seed = 0; seed < 50; seed++) {
    const d = dice(seed);
    const min = d.vector(-5, 5);
    let scene = { objects: [{ type: 'box', min, max: min.map((x) => x + 2) }] };
    const apply = (changes) =>
      (scene = JSON.parse(setValue(JSON.stringify(scene), ...Object.entries(changes)[0])));
    let sides = [1, 1, 1];
    const axis = d.pick([0, 1, 2]);
    for (let step = 0; step < 12; step++) {
      const factors = d.vector(0.7, 1.4);
      if (d.pick([true, false])) {
        apply(rotated(scene, '/objects/0', axis, d.number(-180, 180)));
        continue;
      }
      apply(scaled(scene, '/objects/0', factors));
      sides = sides.map((side, i) => side * factors[i]);
    }
    const [box] = scene.objects;
    const edges = axesAfter(box.transform);
    assertNear(
      middleOf('object', box),
      min.map((x) => x + 1),
      1e-3,
    );
    assertNear(
      edges.map((edge, i) => length(edge) / sides[i]),
      [1, 1, 1],
      0.005,
    );
    assertNear(
      edges.map((edge, i) => dot(unit(edge), unit(edges[(i + 1) % 3]))),
      [0, 0, 0],
      1e-9,
    );
    assert.ok(box.transform.length <= 4, JSON.stringify(box.transform));
  }
});

test('a ring turns an object the way that it is dragged, and an arm or a key scales it', async (t) => {
  const editor = await open(t, {
    scene: { image: { width: 160, height: 100 }, objects: [{ type: 'box', name: 'Crate' }] },
  });
  const steps = async () => (await editor.scene()).objects[0].transform;
  await editor.select('Crate');
  await editor.press('Rotate tool');
  const [x, y] = await editor.place('.handle.object');
  // The z ring faces the camera, 62 pixels in radius: 46 pixels along it are 43°.
  await editor.drag([x + 44, y + 44], [33, -33]);
  assert.deepEqual(await steps(), [{ rotate: { axis: [0, 0, 1], angle: 43 } }]);
  await editor.button('Rotate Crate').press('PageUp');
  assert.deepEqual(await steps(), [{ rotate: { axis: [0, 0, 1], angle: 58 } }]);
  await editor.page.keyboard.press('s');
  const tip = await editor.place('#arms [data-axis=x] rect');
  await editor.drag(tip, [tip[0] - x, tip[1] - y]);
  assertNear((await steps())[0].scale, [2, 1, 1], 0.03);
  await editor.press('Undo');
  await editor.button('Scale Crate').press('ArrowUp');
  await editor.drag([x, y], [90, 0]);
  assert.deepEqual((await steps())[0], { scale: 2.2 });
  assert.equal(await editor.read('look'), null);
});

test('groups fold and unfold, by the mouse or by keys', async (t) => {
  const group = (name, ...children) => ({ type: 'group', name, children });
  const box = (name) => ({ type: 'box', name });
  const objects = [
    group('Table', group('Legs', box('Leg')), box('Top')),
    group('Lamp', box('Shade')),
  ];
  const editor = await open(t, { scene: { image: { width: 40, height: 30 }, objects } });
  const shows = (names) =>
    eventually(() => editor.words('[aria-label=Objects] .label'), names.replaceAll(' ', '\n'));
  await shows('Table Lamp');
  await editor.press('Objects of Lamp');
  await editor.select('Table');
  await editor.select('Legs');
  await editor.select('Leg');
  await shows('Table Legs Leg Top Lamp Shade');
  await editor.page.keyboard.press('ArrowLeft');
  await editor.page.keyboard.press('ArrowLeft');
  await shows('Table Legs Top Lamp Shade');
  await editor.page.keyboard.press('ArrowRight');
  await shows('Table Legs Leg Top Lamp Shade');
  await editor.press('Objects of Table');
  await shows('Table Lamp Shade');
  assert.equal(await editor.read('selection'), '/objects/0');
});

/** The texts that the completions give; "|" is the cursor. */
function completed(marked) {
  const text = marked.replace('|', '');
  const { start, end, list } = completionsAt(text, marked.indexOf('|'));
  return list.map((each) => text.slice(0, start) + each.text + text.slice(end));
}

test('completion knows the keys and values of the place, in text that does not parse', () => {
  const cases = [
    ['{"cam|"}', '{"camera": }'],
    [
      '{"camera": {"fov": 9, fo|',
      '{"camera": {"fov": 9, "fov_axis": ',
      '{"camera": {"fov": 9, "focus_distance": ',
    ],
    [
      '{"lights": [{}, {"pe|": 1, "type": "spot"}]}',
      '{"lights": [{}, {"penumbra": 1, "type": "spot"}]}',
    ],
    ['{"lights": [{"type": "point", "pe|"}]}'],
    [
      '{"objects": [{"children": [{"type": "sp|"}], "type": "group"}]}',
      '{"objects": [{"children": [{"type": "sphere"}], "type": "group"}]}',
    ],
    [
      '{"objects": [{"material": "|"}], "materials": {"a/é": {}}}',
      '{"objects": [{"material": "a/é"}], "materials": {"a/é": {}}}',
    ],
    ['{"materials": {"a/b": {"model": "b|}}}', '{"materials": {"a/b": {"model": "blinn"}}}'],
    ['{/* } */ "render": {"shadows": f|}}', '{/* } */ "render": {"shadows": false}}'],
    ['{"render": {"integrator": "path|"}}'],
    ['{ // "cam|\n}'],
    ['{"name": "cam|"}'],
    ['{"__proto__": {"constructor": {"|"}}}'],
  ];
  for (const [marked, ...expected] of cases) assert.deepEqual(completed(marked), expected, marked);
  for (let cut = 0; cut < BALL.length; cut++) {
    for (const text of [BALL.slice(0, cut), BALL.slice(cut)]) {
      const { start, end } = completionsAt(text, text.length >> 1);
      assert.ok(start <= text.length >> 1 && end >= text.length >> 1, text);
    }
  }
});

test('typing offers a key and then its values, and Enter writes them', async (t) => {
  const editor = await open(t);
  const { keyboard } = editor.page;
  await editor.retype('"shininess": 2', '"shininess": 2, ');
  await keyboard.type('"mo');
  await eventually(() => editor.words('.CodeMirror-hint code'), 'model');
  await keyboard.press('Enter');
  await eventually(() => editor.words('.CodeMirror-hint code'), /^phong\nblinn/);
  await keyboard.press('ArrowDown');
  await keyboard.press('Enter');
  assert.equal(
    await editor.text(),
    BALL.replace('"shininess": 2', '"shininess": 2, "model": "blinn"'),
  );
});
