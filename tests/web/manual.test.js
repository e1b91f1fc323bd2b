// The manual that the server shows, and its page for trying the API.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { editorSuite, eventually } from './support/editor.js';

const { server, open } = await editorSuite();

async function openManual(test, address) {
  const editor = await open(test, { url: server.url + address, waits: false });
  editor.page.on('request', (request) => {
    if (!/^(blob|data):/.test(request.url()) && !request.url().startsWith(server.url))
      editor.errors.push(`${request.url()} is on another host`);
  });
  return editor;
}

test('every page is in the contents, and every link and picture in it leads somewhere', async (t) => {
  const { page } = await openManual(t, '/docs');
  const names = fs
    .readdirSync(new URL('../../docs', import.meta.url))
    .flatMap((file) => /^(.*)\.md$/.exec(file)?.[1] ?? []);
  await page.locator('h1').waitFor();
  const listed = await page
    .locator('#pages a')
    .evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  assert.deepEqual(listed.sort(), names.sort());
  const [places, links] = [new Set(), []];
  for (const name of ['', ...names]) {
    await page.goto(`${server.url}/docs/${name}`);
    await page.locator('h1').waitFor();
    const each = (selector, key) =>
      page.locator(selector).evaluateAll((all, k) => all.map((e) => e[k]), key);
    places.add(page.url());
    for (const id of await each('#page [id]', 'id')) places.add(`${page.url()}#${id}`);
    links.push(...(await each('#page a', 'href')).map((href) => [name, href]));
    for (const src of await each('#page img', 'src'))
      assert.equal((await fetch(src)).status, 200, src);
  }
  const lost = links.filter(([, href]) => href.startsWith(server.url) && !places.has(href));
  assert.deepEqual(lost, []);
  for (const wrong of ['/docs/nothing', '/docsx', '/docs/images/', '/docs/..%2Fweb/index.html'])
    assert.equal((await server.get(wrong)).status, 404, wrong);
});

test('the API’s page renders its example scene', async (t) => {
  const editor = await openManual(t, '/docs/try');
  await editor.page.getByText('Render a scene', { exact: true }).click();
  await editor.press('Execute');
  const image = editor.page.locator('.live-responses-table img');
  await eventually(() => image.evaluate(({ naturalWidth }) => naturalWidth), 320);
});
