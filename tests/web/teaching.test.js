// The terms view, the explain tool and the check view.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodePng, renderPng } from '../program/support/harness.js';
import { assertNear, editorSuite, eventually } from './support/editor.js';
import { layoutFaults } from './support/layout.js';
import { BALL, GLASS, MIDDLE, MIDDLE_BYTES, pathTraced } from './support/scenes.js';

const { open } = await editorSuite();

const tile = (editor, pass) => editor.canvas(`[data-pass="${pass}"] canvas`);
const tileNames = (editor) => editor.words('#tiles figure:visible b');
const flat = async (editor, selector) => (await editor.words(selector)).replace(/\s+/g, ' ');

test('the terms stand side by side, and add up to the result', async (t) => {
  const editor = await open(t, { scene: GLASS });
  await editor.press('Terms');
  const expected = { ambient: 0.05, diffuse: 0.2, specular: 0.16, reflection: 0.1 };
  await eventually(async () => (await tile(editor, 'color')).width, 161);
  assert.equal(
    await tileNames(editor),
    'Ambient\nDiffuse\nSpecular\nReflection\nRefraction\nResult',
  );
  assert.equal(await flat(editor, '#tiles .operator:visible'), '+ + + + =');
  for (const [pass, value] of Object.entries(expected)) {
    assertNear((await tile(editor, pass)).at(...MIDDLE), Array(3).fill(255 * value), 0.51);
  }
  const parts = await Promise.all(
    [...Object.keys(expected), 'refraction'].map((pass) => tile(editor, pass)),
  );
  const sums = parts[0].data.map((_, i) =>
    Math.min(
      255,
      parts.reduce((sum, { data }) => sum + data[i], 0),
    ),
  );
  const result = (await tile(editor, 'color')).data;
  assert.ok(sums.every((sum, i) => Math.abs(sum - result[i]) <= 3));
  assert.ok(parts[4].at(...MIDDLE)[0] > 25);

  await editor.page.mouse.move(...(await editor.place('[data-pass="ambient"] canvas')));
  assertNear(
    (await editor.words('[data-pass="diffuse"] .reading')).split(', ').map(Number),
    [51, 51, 51],
    2,
  );
  await editor.enter('Intensity value', 0.5);
  await eventually(async () => (await tile(editor, 'specular')).at(...MIDDLE), [20, 20, 20]);
});

test('any other pass comes on request, and a path has terms of its own', async (t) => {
  const editor = await open(t, { scene: BALL.replace('{', '{"background": 0.2,') });
  await editor.page.getByRole('button', { name: /\(N·L\) diffuse$/ }).click();
  assertNear((await editor.picture()).at(...MIDDLE), [102, 51, 25.5], 0.5);
  await editor.page.getByRole('combobox', { name: 'Other passes' }).selectOption('normal');
  await editor.assertShows(await editor.text(), ['--pass', 'normal']);

  await editor.press('Terms');
  await editor.page.getByRole('combobox', { name: 'Other passes' }).selectOption('albedo');
  await eventually(() => tileNames(editor), /^Emission\nAmbient[^]*Result\nAlbedo$/);
  assert.deepEqual((await tile(editor, 'emission')).at(0, 0), [51, 51, 51]);
  await editor.press('Enlarge Specular');
  assert.deepEqual((await editor.picture()).at(...MIDDLE), [41, 41, 41]);

  await editor.retype('"name"', '"render": {"integrator": "path"}, "name"');
  await editor.assertShows(await editor.text());
  await editor.press('Terms');
  await eventually(() => tileNames(editor), 'Direct\nIndirect\nResult\nAlbedo');
});

test('a clicked pixel gets its equation with the numbers filled in, and its vectors', async (t) => {
  const editor = await open(t);
  await editor.press('Explain');
  const centre = await editor.place();
  await editor.page.mouse.click(...centre);
  await eventually(() => editor.words('#explain .title'), 'Pixel 80, 50');
  assert.equal(await editor.words('.bytes'), MIDDLE_BYTES.join(' '));
  const worked = (term) => flat(editor, `.worked[data-term="${term}"] .calculation`);
  assert.equal(await worked('ambient'), 'ka 0.1 × Od 1 0.5 0.25 × Ia 1 = 0.1 0.05 0.025');
  assert.equal(await worked('diffuse'), 'E 1 × kd 0.5 × Od 1 0.5 0.25 × N·L 0.8 = 0.4 0.2 0.1');
  assert.equal(await worked('specular'), 'E 1 × ks 0.25 × (R·V)n 0.64 = 0.16');
  assert.match(await worked('result'), /= 0.66 0.41 0.285$/);

  // N and V point at the viewer; L leans up, and R as far down.
  const tip = (name) =>
    editor.page
      .locator(`[data-vector="${name}"] line`)
      .evaluate(({ x2, y2 }) => [x2.baseVal.value, y2.baseVal.value]);
  const [x, y] = await tip('L');
  assert.ok(Math.abs(x) < 0.01 && y < -40);
  assertNear(await tip('R'), [0, -y], 0.01);
  for (const name of 'NV')
    assertNear(await editor.place(`[data-vector="${name}"] circle`), centre, 1);

  await editor.page.keyboard.press('Shift+ArrowDown');
  await editor.page.keyboard.press('Shift+ArrowDown');
  await eventually(() => flat(editor, '.worked'), 'It hits nothing, and sees the background 0');
  await editor.page.mouse.click(...centre);
  await editor.retype('[0, 0.75, 2]', '[0, 0.75, -2]');
  await eventually(() => editor.words('.dark'), /^The light is behind the surface/);
  assert.equal(await editor.words('.bytes'), '26 13 6');
});

test('the formula is the one that lit the surface, and each vector’s label can be read', async (t) => {
  // The triangle's middle weighs its vertices equally. The lamp is 1 above it and each vertex is 1
  // from it, so N·L is 0.707 at each, and so is N·H, since the eye is at the lamp.
  const vertices = [0, 1, 2].map((i) => [
    Math.cos((2 * Math.PI * i) / 3),
    Math.sin((2 * Math.PI * i) / 3),
    0,
  ]);
  const material = { model: 'blinn', diffuse: 0.5, specular: 0.4, shininess: 2 };
  const scene = {
    image: { width: 161, height: 101 },
    camera: { position: [0, 0, 1], fov: 90 },
    lights: [{ type: 'point', position: [0, 0, 1] }],
    objects: [
      { type: 'triangle', vertices, shading: 'gouraud', material },
      { type: 'plane', point: [0, 0, -1], normal: [0, 0, 1], material: { specular: 0.5 } },
    ],
  };
  const editor = await open(t, { scene });
  const bar = () => flat(editor, '#equation [data-key=specular] .math');
  assert.equal(await bar(), 'E S');
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await eventually(bar, 'ks Σw E (N·H)n');
  const worked = (term) => flat(editor, `.worked[data-term="${term}"] .calculation`);
  assert.equal(await worked('diffuse'), 'kd 0.5 × Od 1 × Σ wi Ei (Ni·Li) 0.707 = 0.354');
  assert.equal(await worked('specular'), 'ks 0.4 × Σ wi Ei (Ni·Hi)n 0.5 = 0.2');

  // Here every vector points at the viewer.
  await editor.press('Duplicate Point light 1');
  await eventually(
    async () => (await editor.page.locator('.vector text').allTextContents()).sort().join(' '),
    'H₂ L₁ L₂ N R₂ V',
  );
  assert.deepEqual(await layoutFaults(editor, '#picture', '.vector text'), []);
  await editor.page.mouse.click(...(await editor.place('#picture', [0.9, 0.9])));
  await eventually(bar, 'ks E (R·V)n');

  await editor.drop('blinn.json', BALL.replace('"diffuse"', '"model": "blinn", "diffuse"'));
  await editor.press('Terms');
  await eventually(() => flat(editor, '[data-pass=specular] .math'), 'ks E (N·H)n');
});

test('each ray of the tree can be worked, in a path too', async (t) => {
  const editor = await open(t, { scene: GLASS });
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  const rays = [
    'Camera Ball 1',
    'Reflection Near wall 0.25',
    'Refraction Ball 0.5',
    'Reflection Ball 0.125',
    'Refraction Far wall 0.25',
  ];
  await eventually(() => flat(editor, '.ray'), rays.join(' '));
  assert.match(
    await flat(editor, '.worked[data-term="reflection"]'),
    /kr 0.25 × Ir 0.4 = 0.1 It comes at 0.0°/,
  );
  await editor.page.locator('.ray').last().click();
  assert.match(await flat(editor, '.facts'), /^P \(0, 0, −9\)/);
  assert.equal(await editor.page.locator('.route').count(), 2);

  await editor.drop('path.json', pathTraced(4));
  await editor.press('Try the middle pixel');
  const bytes = (await editor.picture()).at(...MIDDLE);
  await eventually(() => editor.words('.bytes'), bytes.join(' '));
  assert.match(await flat(editor, '.worked[data-term="diffuse"]'), /= 0.4 0.2 0.1$/);
});

test('a student’s image gets its verdict, diagnosis, heat map and wipe', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  const blinn = await renderPng(BALL.replace('"diffuse"', '"model": "blinn", "diffuse"'));
  await editor.press('Check');
  await editor.drop('mine.png', blinn);
  await eventually(() => editor.words('#verdict .title'), 'It does not match');
  assert.equal(
    await editor.page.locator('.finding').first().getAttribute('data-code'),
    'blinn_for_phong',
  );
  assert.ok((await editor.canvas('#yours')).data.equals(decodePng(blinn).data));

  const seen = async () => {
    const [x, y] = await editor.place('#wiper');
    return decodePng(await editor.page.screenshot({ clip: { x, y, width: 1, height: 1 } })).at(
      0,
      0,
    );
  };
  await editor.drag(await editor.place('#wiper'), [-200, 0]);
  assertNear(await seen(), MIDDLE_BYTES, 2);
  await editor.drag(await editor.place('#wiper'), [200, 0]);
  assertNear(await seen(), [185, 121, 89], 2); // (N·H)² = 0.9
  await editor.page.getByText('Heat map').click();
  assertNear(await seen(), [255, 33, 0], 6);

  await editor.enter('Tolerance', 100);
  await eventually(() => editor.words('#verdict .title'), 'It matches');
  await editor.enter('Tolerance', '');
  await editor.page
    .getByRole('button', { name: /^Explain pixel/ })
    .first()
    .click();
  await eventually(() => editor.words('.ray .label'), 'Ball');

  await editor.drop('small.ppm', 'P3 1 1 255 0 0 0');
  await eventually(() => editor.words('.finding p'), /is 1x1, and should be 161x101/);
  await editor.drop('cut.png', blinn.subarray(0, 100));
  await eventually(() => editor.words('#verdict .title'), 'It could not be checked');
  await editor.pickFile(() => editor.press('Choose an image…'), 'right.png', await renderPng(BALL));
  await eventually(() => editor.words('#verdict .title'), 'It matches');
  assert.match(await flat(editor, '.figures'), /^Bad pixels 0 /);
});
