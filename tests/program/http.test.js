import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { exchange } from './support/clients.js';
import {
  decodePng,
  launch,
  renderPng,
  root,
  serverFor,
  startServer,
  tempFolder,
  until,
} from './support/harness.js';
import { ball, flat } from './support/scenes.js';

const server = await startServer();
after(() => server.stop());

test('curl, as the README types it, gets the bytes that the command line makes', async () => {
  const cwd = tempFolder({ 'scene.json': ball() });
  const url = `localhost:${server.port}/v1/render`;
  await launch(['curl', '--data-binary', '@scene.json', url, '-o', 'out.png'], {
    cwd,
    env: { no_proxy: '*' },
  }).closed;
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'out.png')), await renderPng(ball()));
});

test('spelling does not matter to the cache, and everything else does', async () => {
  const source = async (body, query = '', headers = {}) =>
    (await server.post(`/v1/render${query}`, body, { headers })).headers.get('x-cache');
  const scene = '{"background":1,"image":{"width":5,"height":4}}';
  assert.equal(await source(scene), 'miss');
  assert.equal(await source(scene), 'hit');
  assert.equal(
    await source('{ "image": {"height": 4, "width": 5.0}, "background": [1, 1, 1] }'),
    'hit',
  );
  assert.equal(await source(scene, '?width=5'), 'hit');
  assert.equal(await source(scene, '?width=10'), 'miss');
  assert.equal(await source(scene, '?format=pfm'), 'miss');
  assert.equal(await source(scene.replace('1', '0')), 'miss');
  assert.equal(await source(scene, '', { 'cache-control': 'no-cache' }), 'miss');
});

test('an image has an address, a tag of its bytes, and its timings', async () => {
  const first = await server.post('/v1/render?height=12', flat(77));
  const [address, tag] = [first.headers.get('content-location'), first.headers.get('etag')];
  assert.equal(decodePng(first.bytes).width, 16);
  assert.equal(tag, `"${createHash('sha256').update(first.bytes).digest('hex')}"`);
  assert.match(
    first.headers.get('server-timing'),
    /^parse;dur=.*queue;dur=.*render;dur=.*encode;dur=/,
  );
  assert.deepEqual((await server.get(address)).bytes, first.bytes);

  const unchanged = await exchange(server, `GET ${address}`, { 'If-None-Match': `"x", W/${tag}` });
  assert.match(unchanged, /^HTTP\/1.1 304 .*\r\n\r\n$/s);
  assert.doesNotMatch(unchanged, /Content-Length: 0/);
  assert.match(
    await exchange(server, `HEAD ${address}`),
    new RegExp(`Length: ${first.bytes.length}\r\n(.+\r\n)*\r\n$`),
  );
  assert.equal((await server.get(address, { headers: { 'if-none-match': '"x"' } })).status, 200);
  assert.equal((await server.get(address.replace('.png', '.pfm'))).status, 404);
  assert.equal(
    (await server.post('/v1/render?height=12', flat(77), { headers: { 'if-none-match': tag } }))
      .status,
    200,
  );
});

test('an evicted image is 404, and the cache stays within its bytes', async (t) => {
  const small = await serverFor(t, ['--memory-cache', '8K', '--disk-cache', '0']);
  const addresses = [];
  for (let level = 0; level < 40; level++) {
    addresses.push((await small.post('/v1/render', flat(level))).headers.get('content-location'));
  }
  assert.equal((await small.get(addresses[0])).status, 404);
  assert.equal((await small.get(addresses[39])).status, 200);
  assert.ok((await small.metric('candela_cache_bytes')) <= 8192);
});

test('errors are problem documents that name their place', async () => {
  for (const [method, route, body, status, place, detail] of [
    ['POST', '/v1/render', '{\n "ambient": ?}', 400, { line: 2, column: 13 }, /./],
    ['POST', '/v1/render', '', 400, { line: 1, column: 1 }, /./],
    ['POST', '/v1/render', { camera: { fvo: 1 } }, 422, { pointer: '/camera/fvo' }, /"fov"/],
    ['POST', '/v1/explain', { scene: { ambient: 'x' } }, 422, { pointer: '/scene/ambient' }, /./],
    ['POST', '/v1/explain', { pixel: [0, 0] }, 422, { pointer: '/scene' }, /"scene"/],
    ['POST', '/v1/render?widht=1', {}, 400, {}, /did you mean "width"/],
    ['POST', '/v1/render?width=0', {}, 400, {}, /width must be a whole number/],
    ['POST', '/v1/render?width=1&width=2', {}, 400, {}, /twice/],
    ['POST', '/v1/render?format=%FF%0A', {}, 400, {}, /png, pfm/],
    ['POST', '/v1/nothing', {}, 404, {}, /\/v1\/nothing/],
    ['GET', '/v1/images/xyz.png', undefined, 404, {}, /cache/],
    ['GET', '/v1/jobs/%FF', undefined, 404, {}, /./],
    ['GET', '/..%2fserver%2froutes%2fopenapi.json', undefined, 404, {}, /./],
  ]) {
    const reply = await server.request(method, route, body);
    const { title, detail: said, ...rest } = reply.json;
    assert.deepEqual(rest, { status, ...place }, route);
    assert.match(said, detail);
    assert.ok(title && reply.status === status);
    assert.equal(reply.headers.get('content-type'), 'application/problem+json');
  }
  const wrong = await server.request('PUT', `/v1/jobs/${'0'.repeat(32)}`, '{}');
  assert.deepEqual([wrong.status, wrong.headers.get('allow')], [405, 'GET, HEAD, DELETE']);
});

test('a scene renders alike however it was saved, and its errors keep their line', async () => {
  const clean = JSON.stringify(ball(), null, 2);
  const expected = (await server.post('/v1/render', clean)).bytes;
  const line = clean.slice(0, clean.indexOf('"lights"')).split('\n').length;
  for (const save of [
    (text) => `\ufeff${text}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    (text) => text.replaceAll('\n', '\r\n'),
    (text) => text.replace('{', '{ // é').replace('"camera"', '/* a */ "camera"'),
    (text) => text.replace(/\n}$/, ',\n}'),
  ]) {
    assert.deepEqual((await server.post('/v1/render', save(clean))).bytes, expected);
    assert.equal(
      (await server.post('/v1/render', save(clean.replace('"lights"', 'lights')))).json.line,
      line,
    );
  }
});

test('validate fills in the defaults, and a render repeats its warnings in a header', async () => {
  const scene = { image: { width: 8, height: 8 }, objects: [{ type: 'sphere' }] };
  const { json } = await server.post('/v1/validate', scene);
  assert.equal(json.scene.camera.fov, 45);
  assert.match(json.warnings[0].message, /light/);
  for (const source of ['miss', 'hit']) {
    const { headers } = await server.post('/v1/render', scene);
    assert.deepEqual(
      [headers.get('x-cache'), JSON.parse(headers.get('x-warnings'))],
      [source, json.warnings],
    );
  }
});

test('explain agrees with the rendered pixel', async () => {
  const { json } = await server.post('/v1/explain', { scene: ball(), pixel: [30, 20] });
  assert.deepEqual(
    json.bytes.slice(0, 3),
    decodePng((await server.post('/v1/render', ball())).bytes).at(30, 20),
  );
});

test('every example is listed, served as it is, and renders', async () => {
  const list = (await server.get('/v1/examples')).json;
  const files = fs
    .readdirSync(path.join(root, 'examples'))
    .filter((name) => name.endsWith('.json'));
  assert.deepEqual(list.map(({ name }) => `${name}.json`).sort(), files.sort());
  assert.ok(files.includes('phong-grid.json'));
  for (const { name, title } of list) {
    const scene = await server.get(`/v1/examples/${name}`);
    assert.deepEqual(scene.bytes, fs.readFileSync(path.join(root, `examples/${name}.json`)));
    assert.equal(title, scene.json.name);
    assert.equal(
      decodePng((await server.get(`/v1/examples/${name}.png?width=16&samples=1`)).bytes).width,
      16,
    );
  }
});

test("the editor's files are built in, under a strict policy", async () => {
  const { status, headers } = await server.get('/vendor/codemirror/lib/codemirror.js');
  assert.deepEqual([status, headers.get('content-type')], [200, 'text/javascript; charset=utf-8']);
  assert.match(headers.get('content-security-policy'), /^default-src 'self';/);
  assert.doesNotMatch(headers.get('content-security-policy'), /unsafe/);
});

test('each request gets one line in the log, which its text cannot break', async (t) => {
  const logged = await serverFor(t, ['--log-format', 'json']);
  await logged.post('/v1/render', flat(1), { headers: { 'x-request-id': 'mine-1' } });
  const odd = await logged.get('/a%0A%22b%5C', { headers: { 'x-request-id': 'not "plain"' } });
  const id = odd.headers.get('x-request-id');
  assert.match(id, /^[0-9a-f-]+$/);
  await until(() => logged.log.includes(id) && logged.log.includes('mine-1'));
  const lines = logged.log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const summary = (wanted) =>
    lines
      .filter((line) => line.id === wanted)
      .map((line) => [line.method, line.path, line.status, line.cache]);
  assert.deepEqual(summary('mine-1'), [['POST', '/v1/render', 200, 'miss']]);
  assert.deepEqual(summary(id), [['GET', '/a%0A%22b%5C', 404, '-']]);
  assert.ok(lines.every((line) => Date.parse(line.time) > 0));
});

test('metrics count requests, their times, the cache and the rays', async (t) => {
  const counted = await serverFor(t);
  for (let i = 0; i < 3; i++) await counted.post('/v1/render', ball());
  const labels = 'method="POST",route="/v1/render"';
  await until(
    async () => (await counted.metric(`candela_requests_total{${labels},status="200"}`)) === 3,
  );
  await until(async () => (await counted.metric('candela_images_total{cache="hit"}')) === 2);
  assert.equal(await counted.metric(`candela_request_seconds_bucket{${labels},le="+Inf"}`), 3);
  assert.ok((await counted.metric('candela_rays_total')) >= 64 * 48);
  for (const line of (await counted.get('/metrics')).text.trim().split('\n')) {
    assert.match(
      line,
      /^(# (HELP|TYPE) candela_\w+ .+|candela_\w+(\{(\w+="[^"]*",?)+\})? [\d.e+]+)$/,
    );
  }
});
