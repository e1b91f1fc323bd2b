import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, editorSuite, eventually } from './support/editor.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

const { server, open } = await editorSuite();
const schema = (await server.get('/v1/schema')).json;

const middle = async (editor) => (await editor.picture()).at(...MIDDLE);
const typesOf = (record) =>
  schema.$defs[record].oneOf.map(({ properties }) => properties.type.const);
const markedLines = (editor, severity) => editor.words(`.line-${severity} .CodeMirror-linenumber`);

async function assertAccepted(editor) {
  const reply = await server.post('/v1/validate', await editor.text());
  assert.equal(reply.status, 200, reply.text);
}

test('the inspector shows each field of the schema with its meaning and symbol', async (t) => {
  const editor = await open(t);
  await editor.select('clay');
  const rows = await editor.page
    .locator('.field')
    .evaluateAll((fields) =>
      fields.map((field) => [
        field.dataset.pointer,
        field.querySelector('.math')?.textContent,
        field.querySelector('.meaning').textContent,
      ]),
    );
  const expected = Object.entries(schema.$defs.material.properties)
    .filter(([, field]) => field['x-only']?.includes('phong') ?? true)
    .map(([key, field]) => [`/materials/clay/${key}`, field['x-symbol'], field.description]);
  assert.deepEqual(rows, expected);

  await editor.input('Model').selectOption('cook_torrance');
  assert.equal(await editor.input('Roughness value').inputValue(), '0.5');
  assert.equal(await editor.input('Shininess').count(), 0);
  await editor.select('Rendering');
  assert.equal(await editor.input('Max depth value').inputValue(), '5');
  await editor.input('Integrator').selectOption('path');
  await eventually(() => editor.input('Max depth value').inputValue(), '16');
});

test('a slider, a picker and a box each change one value, and leave the text around it', async (t) => {
  const editor = await open(t);
  await editor.select('Ball');
  await editor.drag(await editor.place('[aria-label="Diffuse"]'), [-120, 0]);
  assert.equal(await editor.text(), BALL.replace('"diffuse": 0.5', '"diffuse": 0'));
  assert.deepEqual(await middle(editor), [66, 54, 47]); // 0.1·Od + 0.16
  await editor.press('Undo');
  assert.equal(await editor.text(), BALL);
  assert.equal(await editor.input('Diffuse').inputValue(), '0.5');

  await editor.input('Colour picker').fill('#0066ff');
  assert.equal(await editor.text(), BALL.replace('[1, 0.5, 0.25]', '[0, 0.4, 1]'));
  assert.deepEqual(await middle(editor), [41, 92, 168]);
  await editor.enter('Shininess value', 1);
  assertNear(await middle(editor), [51, 102, 178.5], 0.5);
  await editor.press('Reset Specular');
  assertNear(await middle(editor), [0, 51, 127.5], 0.5);
  assert.doesNotMatch(await editor.text(), /specular/);
});

test('a slider holds a value that is past its usual range, and a box a long one', async (t) => {
  const scene = BALL.replace('"name": "Lamp"', '"intensity": 22').replace('0.75', '1234567');
  const editor = await open(t, { scene });
  await editor.input('Position y').press('ArrowUp');
  assert.equal((await editor.scene()).lights[0].position[1], 1234567.1);
  await editor.input('Intensity').press('ArrowRight');
  assert.equal((await editor.scene()).lights[0].intensity, 22.01);
});

test('a picked colour comes out as picked, whatever the encoding', async (t) => {
  const editor = await open(t, { scene: { image: { width: 8, height: 8, encoding: 'srgb' } } });
  await editor.input('Background picker').fill('#c86432');
  assertNear((await editor.picture()).at(0, 0), [200, 100, 50], 0);
});

test('textures, fog, attenuation and transforms unfold in the inspector', async (t) => {
  const editor = await open(t);
  await editor.input('Attenuation').selectOption('custom');
  await editor.enter('Linear value', 0.8); // E = 1 / (1 + 0.8·1.25)
  assert.deepEqual(await middle(editor), [97, 59, 40]);
  await editor.input('Attenuation').selectOption('none');

  await editor.select('Ball');
  await editor.press('Use a texture for Colour');
  assert.deepEqual(await middle(editor), [66, 66, 66]); // the dark square: 0.2·0.5 + 0.16
  await editor.press('Reset Colour');
  await editor.press('Add a translate step');
  await editor.enter('Translate y', 5);
  assert.deepEqual(await middle(editor), [0, 0, 0]);
  await editor.press('Remove Translate');

  await editor.select('World');
  await editor.input('Fog').check();
  await editor.enter('Near value', 0);
  await editor.enter('Far value', 4);
  assert.deepEqual(await middle(editor), [84, 84, 84]); // half of 0.66
});

test('the outline adds every type of light and object, and any can become any other', async (t) => {
  const editor = await open(t);
  for (const [record, menu] of [
    ['light', 'Add a light'],
    ['object', 'Add an object'],
  ]) {
    // A group comes last, since what is added after it goes inside it.
    const types = typesOf(record).toSorted((a, b) => (a === 'group') - (b === 'group'));
    for (const type of types) await editor.choose(menu, type[0].toUpperCase() + type.slice(1));
    const added = (await editor.scene())[`${record}s`].slice(-types.length);
    assert.deepEqual(
      added.map(({ type }) => type),
      types,
    );
    for (const type of types) {
      await editor.input('Type').selectOption(type);
      await assertAccepted(editor);
    }
  }
  await editor.assertShows(await editor.text());
  assert.notDeepEqual(await middle(editor), MIDDLE_BYTES);
});

test('New gives a stage, where an object turns where it stands', async (t) => {
  const editor = await open(t);
  await editor.press('New');
  await editor.choose('Add an object', 'Cone');
  await editor.enter('Base x', 2);
  await editor.enter('Top x', 2);
  await editor.settled();
  const before = await editor.place('.handle.object');
  await editor.press('Add a rotate step');
  await editor.enter('Angle value', 120);
  await editor.settled();
  assertNear(await editor.place('.handle.object'), before, 0.5);
  await editor.select('World');
  await editor.page.mouse.click(...before);
  await eventually(() => editor.words('#outline .selected'), 'Cone 2');
});

test('the outline duplicates, renames and deletes', async (t) => {
  const editor = await open(t);
  await editor.press('Duplicate Lamp');
  await editor.enter('Position x', 0);
  assert.deepEqual(await middle(editor), [255, 196, 139]); // 0.9·Od + 0.32
  await editor.press('Delete Lamp copy');
  assert.equal(await editor.text(), BALL);

  await editor.select('clay');
  await editor.enter('Name', 'a/b~c');
  assert.equal(await editor.text(), BALL.replaceAll('clay', 'a/b~c'));
  await editor.press('Delete a/b~c');
  assert.deepEqual(await middle(editor), [168, 168, 168]); // the default: 0.1 + 0.7·0.8

  await editor.select('Ball');
  await editor.press('Export');
  await editor.page.keyboard.press('Delete');
  assert.equal((await editor.scene()).objects.length, 2, 'an open menu has the keys');
  await editor.page.keyboard.press('Escape');
  await editor.select('Ball');
  await editor.page.keyboard.press('Delete');
  assert.deepEqual(await middle(editor), [0, 0, 0]);
  assert.equal(await editor.words('[aria-label="Objects"] .label'), 'Crate');
});

test('a name counts on leaving its box, and the click that leaves it is not lost', async (t) => {
  const editor = await open(t);
  await editor.input('Name').fill('Sun');
  await editor.input('Intensity value').click();
  assert.equal(await editor.page.locator(':focus').getAttribute('aria-label'), 'Intensity value');
  await editor.input('Name').fill('Moon');
  await editor.select('Crate');
  assert.equal(await editor.read('selection'), '/objects/1');
  assert.equal(await editor.text(), BALL.replace('Lamp', 'Moon'));
});

test('typing in the JSON changes the picture and the inspector, and shares their undo', async (t) => {
  const editor = await open(t);
  await editor.retype('"diffuse": 0.5', '"diffuse": 0');
  assert.deepEqual(await middle(editor), [66, 54, 47]);
  assert.equal(await editor.input('Name').inputValue(), 'clay');
  assert.equal(await editor.input('Diffuse value').inputValue(), '0');
  await editor.page.keyboard.press('Control+z');
  assert.equal(await editor.text(), BALL);
  assert.deepEqual(await middle(editor), MIDDLE_BYTES);
});

test('errors and warnings are marked on their line, while the last good picture stays', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 422/);
  await editor.retype('"shininess"', '"shinyness"');
  await eventually(() => editor.words('.line-note'), 'Unknown key; did you mean "shininess"?');
  await eventually(() => markedLines(editor, 'error'), '9');
  assert.match(
    await editor.words('#fault'),
    /^Clay, shinyness: unknown key.*\n.*last good picture/,
  );
  assert.deepEqual((await editor.canvas('#frame')).at(...MIDDLE), MIDDLE_BYTES);

  await editor.retype('"shinyness": 2', '"shininess" 2');
  await eventually(() => editor.words('#problems'), 'Line 9: expected ":" after the key');
  const broken = await editor.text();
  await editor.drag(await editor.place(), [50, 0]);
  assert.equal(await editor.text(), broken);
  assert.match(await editor.words('#notice'), /syntax error/);
  assert.deepEqual((await editor.canvas('#frame')).at(...MIDDLE), MIDDLE_BYTES);

  await editor.retype('"shininess" 2', '"shininess": 2');
  await editor.retype('"name": "Lamp"', '"color": [255, 128, 0]');
  await eventually(() => markedLines(editor, 'warning'), '6');
  assert.match(await editor.words('[data-remark="warning"]'), /looks like 0 to 255/);
  assert.equal(await markedLines(editor, 'error'), '');
  assert.equal(await editor.words('#fault'), '');
});

test('a picture that was still a draft when the text went wrong is finished', async (t) => {
  const editor = await open(t);
  const good = BALL.replace('161, "height": 101', '1200, "height": 750');
  await editor.page.evaluate(async (text) => {
    const { write } = await import('/model/document.js');
    const { state, watch } = await import('/model/store.js');
    watch(['frame'], () => state.frame.sides[0].text === text && write(`${text},`));
    write(text);
  }, good);
  await eventually(async () => (await editor.canvas('#frame')).width, 1200);
  assert.match(await editor.words('#fault'), /^Nothing may follow the scene/);
});

test('JSON of any shape gets a message from the server, and breaks nothing', async (t) => {
  const editor = await open(t);
  editor.expected.push(/status of 4\d\d/);
  const odd = [null, 7, 'constructor', [], [null], { type: 'toString' }, [{ type: '__proto__' }]];
  const keys = ['camera', 'image', 'render', 'lights', 'materials', 'objects', 'fog'];
  const fields = ['center', 'transform', 'material', 'children', 'vertices', 'name'];
  const scenes = odd.flatMap((value) => [
    value,
    Object.fromEntries(keys.map((key) => [key, value])),
    {
      objects: typesOf('object').map((type) => ({
        type,
        ...Object.fromEntries(fields.map((key) => [key, value])),
      })),
    },
    {
      materials: { a: { color: value, model: value } },
      image: { width: value, encoding: value },
      lights: [{ type: 'spot', direction: value, attenuation: value }],
    },
  ]);
  await editor.page.evaluate(async (all) => {
    const { open: openText } = await import('/model/document.js');
    const { update } = await import('/model/store.js');
    for (const scene of all) {
      openText(JSON.stringify(scene));
      for (const { dataset } of document.querySelectorAll('.part'))
        update({ selection: dataset.key });
    }
  }, scenes);
  await eventually(() => editor.words('#problems'), /^Line 1: /);
  assert.deepEqual((await editor.canvas('#frame')).at(...MIDDLE), MIDDLE_BYTES);
});

test('a name that holds markup stays text, wherever it shows', async (t) => {
  const name = '<img src=x onerror=alert(1)><b id=planted>';
  const scene = BALL.replace(/"(Ball|Lamp|clay)"/g, JSON.stringify(name));
  const editor = await open(t, { scene });
  editor.expected.push(/status of 422/);
  assert.equal(await editor.page.title(), `${name} · Candela`);
  assert.equal(await editor.words('#scene-name'), name);
  assert.equal(await editor.words('#outline .selected'), name);
  const label = await editor.page.locator('.handle').getAttribute('aria-label');
  assert.equal(label, `Move ${name}. Drag this light`);
  await editor.press('Explain');
  await editor.press('Try the middle pixel');
  await eventually(() => editor.words('.ray .label'), name);
  await editor.press(`Delete ${name}`);
  assert.ok((await editor.words('#notice')).includes(name));
  await editor.retype('"fov"', JSON.stringify(name));
  await eventually(() => editor.words('#fault'), /^Camera, <img .*: unknown key/);
  assert.equal(await editor.page.locator('#planted, img[src=x]').count(), 0);
});
