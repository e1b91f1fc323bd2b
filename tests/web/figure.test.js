// A live figure, made in the editor and put into course notes on another site.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { after, test } from 'node:test';
import { decodePng } from '../program/support/harness.js';
import { editorSuite, eventually } from './support/editor.js';
import { layoutFaults } from './support/layout.js';
import { BALL, MIDDLE, MIDDLE_BYTES } from './support/scenes.js';

/** A site that shows whatever HTML its address holds. */
async function startSite() {
  const site = http.createServer((request, response) => {
    response.setHeader('content-type', 'text/html; charset=utf-8');
    response.end(new URL(request.url, 'http://notes').searchParams.get('html') ?? '');
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  after(() => site.close().closeAllConnections());
  const origin = `http://localhost:${site.address().port}`;
  return { origin, showing: (html) => `${origin}/?${new URLSearchParams({ html })}` };
}

const [notes, stranger] = [await startSite(), await startSite()];
const { server, open } = await editorSuite(['--embed-origin', notes.origin]);

async function middleOf(frame) {
  const url = await frame
    .locator('#frame[data-quality=final]')
    .evaluate((canvas) => canvas.toDataURL());
  return decodePng(Buffer.from(url.split(',')[1], 'base64')).at(...MIDDLE);
}

const imageWidth = (page) => page.locator('img').evaluate((image) => image.naturalWidth);

test('the pasted HTML shows a live figure and an image, on the allowed site alone', async (t) => {
  const name = '"><script>alert(1)</script> $& é';
  const editor = await open(t, { scene: BALL.replace('"Ball"', () => JSON.stringify(name)) });
  await editor.choose('Export', 'Make a figure…');
  await editor.input('Add a slider').selectOption('/materials/clay/diffuse');
  await editor.input('Add a slider').selectOption('/lights/0/position/0');
  await editor.enter('Label of clay: Diffuse', 'Matte & <dull>');
  const html =
    (await editor.input('Live figure').inputValue()) +
    (await editor.input('Still image').inputValue());

  const { page } = editor;
  await page.goto(notes.showing(html));
  const requests = new Set();
  page.on(
    'request',
    (request) => request.method() !== 'GET' && requests.add(new URL(request.url()).pathname),
  );
  const figure = page.frameLocator('iframe');
  assert.equal(await page.locator('iframe').getAttribute('title'), name);
  assert.deepEqual(await middleOf(figure), MIDDLE_BYTES);
  assert.equal(await imageWidth(page), 161);
  assert.match(await figure.locator('#equation').textContent(), /\(R·V\)n/);
  const parts = '#picture, .term, .name, input, h1, footer a, footer button';
  assert.deepEqual(await layoutFaults({ page: page.frames()[1] }, 'body', parts), []);
  await figure.getByLabel('Matte & <dull>', { exact: true }).fill('0');
  await eventually(() => middleOf(figure), [66, 54, 47]); // 0.1·Od + 0.16
  await figure.getByRole('button', { name: 'Reset', exact: true }).click();
  await eventually(() => middleOf(figure), MIDDLE_BYTES);
  assert.deepEqual([...requests].sort(), ['/v1/render', '/v1/validate']);

  editor.expected.push(/frame-ancestors|status of 403|ERR_BLOCKED/);
  const refusals = () => editor.errors.filter((text) => text.includes('frame-ancestors')).length;
  await page.goto(stranger.showing(html));
  await eventually(refusals, 1);
  assert.equal(await imageWidth(page), 0);
  await page.goto(
    notes.showing(
      ['', 'docs/', 'figure.html']
        .map((to) => `<iframe src="${server.url}/${to}"></iframe>`)
        .join(''),
    ),
  );
  await eventually(refusals, 4);
});

test('a slow figure starts no job, and a lost one says so', async (t) => {
  const { id } = (await server.post('/v1/scenes', BALL)).json;
  const editor = await open(t, { url: `${server.url}/docs/`, waits: false });
  const { page } = editor;
  const asked = [];
  await page.route('**/v1/{render,jobs}?*', async (route) => {
    asked.push(new URL(route.request().url()).pathname);
    await new Promise((resolve) => setTimeout(resolve, asked.length === 2 ? 1700 : 300));
    await route.continue().catch(() => {});
  });
  await page.goto(`${server.url}/embed/${id}#slider=/nowhere&slider={&view=check`);
  assert.deepEqual(await middleOf(page), MIDDLE_BYTES);
  assert.deepEqual([...new Set(asked)], ['/v1/render']);
  editor.expected.push(/status of 404/);
  await page.goto(`${server.url}/embed/${'0'.repeat(64)}`);
  await eventually(() => editor.words('h2'), 'The figure is missing');
});
