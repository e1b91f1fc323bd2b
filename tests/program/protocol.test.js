// What RFC 9110 and 9112 ask of a server, and the usual slips of curl and of web pages.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { connect, exchange, head } from './support/clients.js';
import { staffOf } from './support/course.js';
import { encodePng, formOf, startServer } from './support/harness.js';
import { flat, squareObj } from './support/scenes.js';

const SITE = 'https://docs.example.org';
const server = await startServer(['--cors-origin', SITE]);
after(() => server.stop());

const statusOf = (reply) => Number(reply.split(' ')[1]);

test('If-None-Match and If-Match guard a change to an assignment (RFC 9110 13.1)', async () => {
  const [staff, route] = [staffOf(server), '/v1/assignments/hw'];
  const put = async (title, headers) =>
    (await staff.request('PUT', route, { title, tests: [{ name: 'a', scene: flat(1), points: 1 }] }, { headers })).status;
  assert.equal(await put('none', { 'if-match': '*' }), 412);
  const rivals = await Promise.all(['a', 'b', 'c', 'd'].map((title) => put(title, { 'if-none-match': '*' })));
  assert.deepEqual(rivals.sort(), [201, 412, 412, 412]);

  const etag = (await staff.get(route)).headers.get('etag');
  assert.equal((await staff.get(route, { headers: { 'if-none-match': etag } })).status, 304);
  assert.equal(await put('weak', { 'if-match': `W/${etag}` }), 412);
  assert.equal(await put('second', { 'if-match': `"other", ${etag}` }), 200);
  assert.equal(await put('stale', { 'if-match': etag }), 412);
  assert.equal((await staff.delete(route, { headers: { 'if-match': etag } })).status, 412);
  const { title, version } = (await staff.get(route)).json;
  assert.deepEqual([title, version], ['second', 2]);
});

test('a target may be a whole URL, whose host counts in place of Host (RFC 9112 3.2.2)', async () => {
  for (const [target, Host, status] of [
    ['http://localhost/v1/profiles', 'other.example', 200],
    ['HTTP://localhost:8080', 'localhost', 200],
    ['http://other.example/v1/profiles', 'localhost', 403],
    ['http://user@localhost/healthz', 'localhost', 400],
    ['http:///healthz', 'localhost', 400],
  ])
    assert.equal(statusOf(await exchange(server, `GET ${target}`, { Host })), status, target);
});

test('a body of unclear length gets 400, and the connection is closed (RFC 9112 6.3)', async () => {
  for (const headers of [
    { 'Content-Length': 2, 'content-length': 3 },
    { 'Content-Length': '2, 3' },
    { 'Content-Length': 2, 'Transfer-Encoding': 'chunked' },
    { 'Transfer-Encoding': 'gzip' },
    { 'Content-Length ': 2 },
  ]) {
    const socket = await connect(server, `${head('POST /v1/validate', headers)}{}${head('GET /healthz')}`);
    const statuses = new Set((await socket.ended).match(/HTTP\/1\.1 \d+/g)); // libmicrohttpd may repeat its own
    assert.deepEqual([...statuses], ['HTTP/1.1 400'], JSON.stringify(headers));
  }
  const twice = { 'Content-Length': 2, 'content-length': 2 };
  assert.equal(statusOf(await exchange(server, 'POST /v1/validate', twice, '{}')), 200);
});

test('two different hosts get 400 (RFC 9112 3.2)', async () => {
  assert.equal(statusOf(await exchange(server, 'GET /healthz', { host: 'other.example' })), 400);
});

test('a file sent with curl -F is unwrapped, and curl -d is named as the cause', async () => {
  for (const file of [encodePng(2, 2, () => [1, 2, 3]), squareObj(1)]) {
    const { status, json } = await server.post('/v1/assets', formOf({ file }));
    assert.deepEqual([status, json], [201, (await server.post('/v1/assets', file)).json]);
  }
  const scene = '# a ball\nsize 4 3\ncamera 0 0 5 0 0 0 0 1 0 45\nsphere 0 0 0 1\n';
  assert.equal((await server.post('/v1/render', formOf({ scene }))).status, 200);
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  for (const reply of [
    await server.post('/v1/render', formOf({ scene, other: scene })),
    await server.post('/v1/render', scene.replaceAll('\n', ''), { headers }),
    await server.post('/v1/assets', squareObj(1).replaceAll('\n', ''), { headers }),
  ])
    assert.match(reply.json.detail, /--data-binary/);
  assert.doesNotMatch((await server.post('/v1/render', { ambint: 1 }, { headers })).json.detail, /curl/);
});

test('an allowed page can read a 414, and is told how to embed an image', async () => {
  const long = await server.get(`/v1/render?scene=${'a'.repeat(9000)}`, { headers: { origin: SITE } });
  assert.deepEqual([long.status, long.headers.get('access-control-allow-origin')], [414, SITE]);
  assert.match(long.json.detail, /POST/);
  const embedded = { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': 'image' };
  const line = 'GET /v1/examples/phong-grid.png?width=8';
  assert.match(await exchange(server, line, embedded), /^HTTP\/1.1 403 .*crossorigin/s);
  assert.equal(statusOf(await exchange(server, line, { ...embedded, Origin: SITE })), 200);
});
