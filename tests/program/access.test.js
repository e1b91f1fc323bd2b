import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { exchange } from './support/clients.js';
import { serverFor, staff, startServer, tempFolder } from './support/harness.js';
import { flat } from './support/scenes.js';

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

test('on loopback, a foreign Host or Origin is refused', async (t) => {
  const server = await serverFor(t, [
    '--allow-host',
    'a.example,b.example',
    '--allow-host',
    'c.example',
  ]);
  const own = `localhost:${server.port}`;
  for (const [status, headers] of [
    [200, { Host: own, Origin: `http://${own}` }],
    [200, { Host: '[::1]:80' }],
    [200, { Host: 'B.example:443' }],
    [200, { Host: own, Origin: 'https://c.example' }],
    [200, { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': 'document' }],
    [403, { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': 'image' }],
    [403, { Host: 'd.example' }],
    [403, { Host: 'localhost.d.example' }],
    [403, { Host: '127.0.0.1.d.example' }],
    [403, { Host: own, Origin: 'http://d.example' }],
    [403, { Host: own, Origin: 'http://localhost:1' }],
    [403, { Origin: 'null' }],
  ]) {
    const heard = await exchange(server, 'GET /v1/schema', headers);
    assert.equal(Number(heard.slice(9, 12)), status, JSON.stringify(headers));
    assert.doesNotMatch(heard, /^Access-Control-Allow-Origin/im);
  }
});

test('a named origin passes its preflight without a token, and can read the replies', async (t) => {
  const Origin = 'https://course.example';
  const server = await serverFor(t, ['--cors-origin', `${Origin}/`], {
    env: { CANDELA_API_TOKEN: 'class' },
  });
  const preflight = await exchange(server, 'OPTIONS /v1/render', { Origin });
  assert.match(preflight, /^HTTP\/1.1 204 /);
  assert.match(preflight, /Allow-Methods: POST\r/);
  assert.match(preflight, /Allow-Headers: Authorization/);
  assert.match(
    await exchange(server, 'GET /v1/schema', { Origin }),
    /^HTTP\/1.1 401 .*Allow-Origin: https:\/\/course.example\r/s,
  );
  assert.match(
    await exchange(server, 'OPTIONS /v1/render', { Origin: `${Origin}.test` }),
    /^HTTP\/1.1 403 /,
  );
});

test('the API token guards /v1, cached images too, and nothing else', async (t) => {
  const server = await serverFor(t, [], { env: { CANDELA_API_TOKEN: 'class' } });
  const address = (await server.post('/v1/render', flat(1), bearer('class'))).headers.get(
    'content-location',
  );
  for (const options of [undefined, bearer('clas'), bearer('classy'), bearer('')]) {
    for (const reply of [
      await server.post('/v1/render', flat(1), options),
      await server.get(address, options),
    ]) {
      assert.deepEqual(
        [reply.status, reply.headers.get('www-authenticate')],
        [401, 'Bearer realm="candela"'],
      );
    }
  }
  assert.equal((await server.get(address, { headers: staff })).status, 200);
  assert.equal(
    (await server.request('DELETE', '/v1/assignments/hw', undefined, bearer('class'))).status,
    401,
  );
  for (const route of ['/healthz', '/readyz', '/metrics', '/openapi.json']) {
    assert.equal((await server.get(route)).status, 200);
  }
});

test('a staff token is made at first start in the XDG folder, kept private, and kept', async () => {
  const home = tempFolder();
  const env = {
    CANDELA_ADMIN_TOKEN: '',
    CANDELA_DATA_DIR: '',
    XDG_DATA_HOME: path.join(home, 'a/b'),
  };
  const file = path.join(home, 'a/b/candela/admin-token');
  let token;
  for (let start = 0; start < 2; start++) {
    const server = await startServer([], { env });
    token ??= fs.readFileSync(file, 'utf8').trim();
    const remove = async (given) =>
      (await server.request('DELETE', '/v1/assignments/hw', undefined, bearer(given))).status;
    assert.deepEqual([await remove(token), await remove('')], [404, 401]);
    await server.stop();
    assert.ok(!server.log.includes(token));
  }
  assert.match(token, /^[0-9a-f]{48}$/);
  assert.equal(fs.statSync(file).mode & 0o777, 0o600);
});

test('a site that may embed gets frames and images, and nothing else', async (t) => {
  const [site, other] = ['https://notes.example', 'http://localhost:8000'];
  const server = await serverFor(t, ['--embed-origin', `${site}/,${other}`, '--cors-origin', 'https://app.example']);
  const framers = async (address) =>
    /frame-ancestors (.*)/.exec((await server.get(address)).headers.get('content-security-policy'))[1];
  assert.equal(await framers(`/embed/${'0'.repeat(64)}`), `'self' ${site} ${other} https://app.example`);
  assert.equal(await framers('/'), "'none'");
  assert.equal((await server.get('/embed/abc')).status, 404);
  const image = { 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': 'image' };
  for (const [headers, status] of [
    [{ ...image, Referer: `${site}/week/3?a=b` }, 200],
    [{ ...image, Referer: 'https://app.example/' }, 200],
    [{ ...image, Referer: `${site}.test/` }, 403],
    [{ ...image, Referer: `${site}:444/` }, 403],
    [{ ...image, Referer: `https://else.example/${site}` }, 403],
    [{ ...image, Referer: `${site}/`, 'Sec-Fetch-Dest': 'iframe' }, 403],
    [{ Origin: site }, 403],
  ]) {
    const heard = await exchange(server, 'GET /v1/examples/phong-grid.png?width=8', headers);
    assert.equal(Number(heard.slice(9, 12)), status, JSON.stringify(headers));
  }
  for (const wrong of ['notes.example', `${site}/week`, `${site};script-src`, '*'])
    await assert.rejects(serverFor(t, ['--embed-origin', wrong]), /is not an origin/);
});
