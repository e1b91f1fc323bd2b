import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { test } from 'node:test';
import { connect, exchange, head, startRender, untilMetric } from './support/clients.js';
import { serverFor, startServer, until } from './support/harness.js';
import { endless, flat } from './support/scenes.js';

const body = JSON.stringify(flat(5));
const post = (headers) => head('POST /v1/render', { 'Content-Length': body.length, ...headers });

test('a trickle of headers or of a body is cut off, though it is never idle', async (t) => {
  const server = await serverFor(t, ['--header-timeout', '300ms']);
  const sockets = await Promise.all([
    connect(server),
    connect(server, 'GET /healthz HTTP/1.1\r\nX-Slow: '),
    connect(server, post({ 'Content-Length': 1000000 })),
  ]);
  const drip = setInterval(() => sockets.slice(1).forEach((socket) => socket.write('x')), 50);
  t.after(() => clearInterval(drip));
  assert.deepEqual(await Promise.all(sockets.map((socket) => socket.ended)), ['', '', '']);
});

test('a client that hangs up with its last bytes is answered if it can be, and closed', async (t) => {
  const server = await serverFor(t, ['--header-timeout', '1h']);
  const texts = ['GET /healthz HT', post() + body.slice(0, 5), head('GET /healthz')];
  const sockets = await Promise.all(texts.map(() => connect(server, head('GET /healthz'))));
  await until(() => sockets.every(({ heard }) => heard.endsWith('}\n')));
  server.child.kill('SIGSTOP'); // so that the bytes and the end arrive as one
  await until(() => /^State:\s+T/m.test(fs.readFileSync(`/proc/${server.child.pid}/status`)));
  await Promise.all(sockets.map((socket, i) => once(socket.end(texts[i]), 'finish')));
  server.child.kill('SIGCONT');
  await until(() => sockets.every((socket) => socket.closed));
  assert.deepEqual(
    sockets.map(({ heard }) => heard.match(/HTTP\/1.1 200/g).length),
    [1, 1, 2],
  );
});

test('idle connections make way for new ones, and a waiting render does not', async (t) => {
  const server = await serverFor(t, ['--max-connections', '16', '--header-timeout', '1h']);
  const scene = JSON.stringify(endless());
  const waiting = await connect(server, post({ 'Content-Length': scene.length }) + scene);
  await until(async () => /renders_running 1/.test(await exchange(server, 'GET /metrics')));
  const idle = [];
  for (let i = 0; i < 100; i++) idle.push(await connect(server, i % 2 ? 'GET /' : ''));
  await until(() => idle.filter((socket) => !socket.closed).length <= 16);
  assert.equal((await server.post('/v1/render', body)).status, 200);
  assert.equal(await server.metric('candela_renders_running'), 1);
  for (const socket of [waiting, ...idle]) socket.destroy();
});

test('one connection carries refusals, pipelined requests and a chunked body', async (t) => {
  const server = await serverFor(t, ['--max-scene-bytes', '1K']);
  const chunked = (text) =>
    `${head('POST /v1/render', { 'Transfer-Encoding': 'chunked' })}${text.length.toString(16)}\r\n${text}\r\n0\r\n\r\n`;
  const requests = [
    head('GET /nothing'),
    post() + body,
    post({ 'Content-Length': 200000 }) + ' '.repeat(200000),
    chunked(' '.repeat(2000)),
    chunked(body),
    head('GET /healthz', { Connection: 'close' }),
  ];
  const heard = await (await connect(server, requests.join(''))).ended;
  assert.deepEqual(heard.match(/(?<=HTTP\/1\.1 )\d+/g), ['404', '200', '413', '413', '200', '200']);
});

test('a client that asks first is refused before it sends the body', async (t) => {
  const server = await serverFor(t);
  const asking = { 'Content-Length': 17 << 20, Expect: '100-continue' };
  assert.match(
    await exchange(server, 'POST /v1/render', asking),
    /^HTTP\/1.1 413 .*--max-scene-bytes/s,
  );
  assert.match(
    await exchange(server, 'POST /v1/assets', { 'Content-Length': 2 ** 40 }),
    /^HTTP\/1.1 413 .*--max-asset-bytes/s,
  );
});

test('odd URLs get an answer', async (t) => {
  const server = await serverFor(t);
  assert.match(await exchange(server, 'GET /healthz%00.png'), /^HTTP\/1.1 400 /);
  for (const length of [9000, 16300, 32500]) {
    assert.match(await exchange(server, `GET /${'a'.repeat(length)}`), /^HTTP\/1.1 414 /);
  }
});

test('large uploads in progress are bounded, and do not keep out a small scene', async (t) => {
  const server = await serverFor(t, ['--max-transfer-memory', '1M']);
  const stalled = await connect(server, post({ 'Content-Length': 2 << 20 }) + ' '.repeat(1 << 20));
  await untilMetric(server, 'candela_transfer_bytes', 1 << 20);
  const large = body + ' '.repeat(100000);
  assert.match((await server.post('/v1/render', large)).json.detail, /--max-transfer-memory/);
  assert.equal((await server.post('/v1/render', body)).status, 200);
  stalled.destroy();
  await untilMetric(server, 'candela_transfer_bytes', 0);
  assert.equal((await server.post('/v1/render', large)).status, 200);
});

test('slow downloads are bounded too, and one image counts once', async (t) => {
  const server = await serverFor(t, ['--max-transfer-memory', '30M', '--disk-cache', '0']);
  const large = (level) => server.post('/v1/render?format=pfm', flat(level, 2000, 1000));
  const { headers, bytes } = await large(1);
  await untilMetric(server, 'candela_transfer_bytes', 0);
  const readers = [await connect(server), await connect(server), await connect(server)];
  for (const reader of readers)
    reader.pause().write(head(`GET ${headers.get('content-location')}`));
  await untilMetric(server, 'candela_transfer_bytes', bytes.length);
  assert.equal((await large(1)).status, 200);
  assert.equal((await large(2)).status, 429);
  for (const reader of readers) reader.destroy();
  await untilMetric(server, 'candela_transfer_bytes', 0);
  assert.equal((await large(2)).status, 200);
});

test('SIGTERM stops listening, finishes what has begun, and exits with 0', async () => {
  const server = await startServer(['--drain-timeout', '1h']);
  const idle = await connect(server);
  const uploading = await connect(server, post() + body.slice(0, 5));
  await untilMetric(server, 'candela_transfer_bytes', 5);
  const stopped = server.stop();
  await idle.ended;
  await assert.rejects(connect(server), { code: 'ECONNREFUSED' });
  uploading.write(body.slice(5));
  assert.match(await uploading.ended, /^HTTP\/1.1 200 .*Connection: close.*PNG/s);
  await stopped;
});

test('what cannot finish in the time to drain gets 503, and event streams end', async () => {
  const server = await startServer(['--drain-timeout', '200ms']);
  const { id } = (await server.post('/v1/jobs', endless())).json;
  const events = await connect(server, head(`GET /v1/jobs/${id}/events`));
  const { reply } = startRender(server, endless());
  await untilMetric(server, 'candela_renders_running', 1);
  await until(() => events.heard.includes('data:'));
  await server.stop();
  assert.deepEqual(
    [(await reply).status, (await reply).json.detail],
    [503, 'the server is shutting down'],
  );
  assert.match(await events.ended, /\r\n0\r\n\r\n$/);
});

test('an abandoned event stream is closed while older connections stay', async (t) => {
  const server = await serverFor(t, ['--threads', '1', '--header-timeout', '1h']);
  const older = await connect(server);
  const { id } = (await server.post('/v1/jobs', endless())).json;
  const descriptors = () => fs.readdirSync(`/proc/${server.child.pid}/fd`).length;
  const before = descriptors();
  for (let i = 0; i < 10; i++) {
    const watcher = await connect(server, head(`GET /v1/jobs/${id}/events`));
    await until(() => watcher.heard.includes('data:'));
    watcher.destroy();
  }
  await until(() => descriptors() <= before);
  older.destroy();
});

test('clients that leave at every stage leave nothing behind', async (t) => {
  const server = await serverFor(t);
  const { id } = (await server.post('/v1/jobs', endless())).json;
  await Promise.all(
    Array.from({ length: 120 }, async (_, i) => {
      const scene = JSON.stringify(i % 2 ? endless(i % 5) : flat(i % 7, 500, 500));
      const whole =
        i % 3
          ? post({ 'Content-Length': scene.length }) + scene
          : head(`GET /v1/jobs/${id}/events`);
      const socket = await connect(server, i % 4 ? whole : whole.slice(0, i));
      setTimeout(() => (i % 8 < 4 ? socket.destroy() : socket.resetAndDestroy()), i);
      await socket.ended;
    }),
  );
  await untilMetric(server, 'candela_queue_length', 0);
  await untilMetric(server, 'candela_transfer_bytes', 0);
  await until(async () => (await server.metric('candela_connections')) <= 2);
});
