// The lessons that are built in, those that a teacher writes, and the tutorial.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setValue } from '../../web/json/rewrite.js';
import { faultOfLesson } from '../../web/model/lesson.js';
import { useSchema } from '../../web/model/schema.js';
import { fieldOfSlider, soundSliders } from '../../web/model/sliders.js';
import { decodePng, tempFolder } from '../program/support/harness.js';
import { editorSuite, eventually } from './support/editor.js';

const { server, open } = await editorSuite();
useSchema((await server.get('/v1/schema')).json);

const fetchLesson = async (name) => (await server.get(`/lessons/${name}.json`)).json;

/** The fenced code of a page of the manual. */
const codeIn = async (page) =>
  [...(await server.get(`/docs/${page}.md`)).text.matchAll(/^```\w+\n([^]*?)^```/gm)].map(
    ([, code]) => code,
  );

test('both ends of each slider of each lesson are valid, and give different pictures', async () => {
  const names = await fetchLesson('index');
  assert.equal(
    names.length,
    fs.readdirSync(new URL('../../web/lessons', import.meta.url)).length - 1,
  );
  for (const name of names) {
    const file = await fetchLesson(name);
    assert.equal(faultOfLesson(file), '', name);
    assert.deepEqual((await server.post('/v1/validate', file.scene)).json.warnings, [], name);
    for (const slider of soundSliders(file.sliders)) {
      const field = fieldOfSlider(file.scene, slider);
      const pictures = [];
      for (const value of field.enum ?? field['x-range'] ?? [0, 1]) {
        const text = setValue(JSON.stringify(file.scene), slider.pointer, value);
        const reply = await server.post('/v1/render?width=48', text);
        assert.equal(reply.status, 200, `${name} ${slider.pointer} ${value}`);
        pictures.push(decodePng(reply.bytes).data);
      }
      assert.ok(!pictures[0].equals(pictures[1]), `${name} ${slider.pointer}`);
    }
  }
});

test('a lesson opens by its link, outlasts a reload, leads to the next, and ends with its scene', async (t) => {
  const editor = await open(t, { url: `${server.url}/#lesson=shadows`, waits: false });
  const title = () => editor.words('#lesson h2:visible');
  await eventually(title, 'Shadows');
  await editor.enter('Lamp’s radius value', 0.25);
  await editor.page.reload();
  await eventually(() => editor.input('Lamp’s radius value').inputValue(), '0.25');
  await editor.press('Next: Mirrors and glass');
  await eventually(() => editor.page.locator('#rays').textContent(), /28\.1°/);
  assert.equal(await editor.page.getByText('always parallel').isVisible(), false);
  await editor.page.getByText('Answer', { exact: true }).click();
  assert.equal(await editor.page.getByText('always parallel').isVisible(), true);
  await editor.press('New');
  await eventually(title, '');
});

test('a teacher’s lesson opens from a file and goes out as a link, and a wrong one names its fault', async (t) => {
  const editor = await open(t);
  const [text] = await codeIn('teaching');
  const faults = [
    [text.replace('"lesson": 1', '"lesson": 2'), /\/lesson: this Candela reads version 1/],
    [text.replace('"answer"', '"anser"'), /\/anser: unknown key/],
    [text.replace('/lights/0/', '/lights/1/'), /\/sliders\/1: the scene has no number/],
    [text.replace('"min": -6', '"min": "-6"'), /\/sliders\/1: give both/],
    [text.replace('"blinn"', '"blin"'), /\/show\/versus: \["phong","blin"\] cannot/],
    [text.replace('"Highlights"', '“Highlights”'), /^mine\.json, line 3: /],
    [text.replace('"versus"', '"vs"'), /\/show\/vs: unknown key/],
  ];
  for (const [wrong, message] of faults) {
    await editor.drop('mine.json', wrong);
    await eventually(() => editor.words('#notice'), message);
  }
  assert.equal(await editor.words('#scene-name'), 'Ball');
  await editor.drop(
    'mine.json',
    `\ufeff// a comment\r\n${text.replace('A highlight', '<img src=x> & #1')}`,
  );
  await eventually(() => editor.read('view'), 'compare');
  await editor.choose('Export', 'Make a figure…');
  const saved = await editor.download(() => editor.press('Save as a lesson'));
  await editor.press('Close');
  await editor.press('New');
  await editor.drop(saved.name, saved.bytes);
  await eventually(() => editor.words('#scene-name'), 'Highlights');
  await editor.press('Share');
  const url = await editor.page.locator('dialog textarea').inputValue();
  const student = await open(t, { scene: null, url });
  assert.match(await student.words('#lesson'), /^Highlights\s+<img src=x> & #1 is a blurred/);
  assert.equal(await student.input('Lamp, sideways').getAttribute('min'), '-6');
  assert.equal(await student.read('view'), 'compare');
});

test('the tutorial leads from its scene to a named mistake, and then to a correct image', async (t) => {
  const [scene, program, fix] = await codeIn('tutorial');
  const folder = tempFolder();
  function run(source) {
    execFileSync('python3', ['-c', source], { cwd: folder });
    return fs.readFileSync(path.join(folder, 'ball.ppm'));
  }
  const editor = await open(t, { permissions: ['clipboard-read', 'clipboard-write'] });
  await editor.page.evaluate((text) => navigator.clipboard.writeText(text), scene);
  await editor.page.locator('#text').click();
  await editor.page.keyboard.press('Control+a');
  await editor.page.keyboard.press('Control+v');
  await editor.assertShows(scene);
  await editor.drag(await editor.place('.handle.light'), [-90, 40]);
  await editor.press('Revert');
  await editor.press('Check');
  await editor.drop('ball.ppm', run(program));
  await eventually(() => editor.words('.finding h3'), 'Negative cosine');
  await editor.drop('ball.ppm', run(program.replace(/ *diffuse = .*\n/, fix)));
  await eventually(() => editor.words('#verdict .title'), 'It matches');
});
