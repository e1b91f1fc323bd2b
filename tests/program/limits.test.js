// Every default limit, tried against a server that has a cap on its memory.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { crc32 } from 'node:zlib';
import { encodePng, isSanitized, serverFor, startServer } from './support/harness.js';
import { flat, squareObj } from './support/scenes.js';

const prefix = isSanitized() ? [] : ['prlimit', `--data=${512 << 20}`];
const server = await startServer([], { prefix });
after(() => server.stop());

const nested = (depth) =>
  depth ? { type: 'group', children: [nested(depth - 1)] } : { type: 'sphere' };
const lights = (count) => Array(count).fill({ type: 'point', position: [0, 9, 0] });
const tiny = { image: { width: 2, height: 2 } };

function pngClaiming(width, height) {
  const png = encodePng(1, 1, () => [0, 0, 0]);
  png.writeUInt32BE(width, 16);
  png.writeUInt32BE(height, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return png;
}

for (const [name, route, body, status, limit] of [
  ['bytes of a scene', '/v1/render', () => '{}'.padEnd((16 << 20) + 1), 413, 16 << 20],
  ['JSON values', '/v1/render', () => `{"objects":[${'{},'.repeat(5e6)}{}]}`, 413, 2000000],
  ['depth of groups', '/v1/render', () => ({ objects: [nested(65)] }), 422, 64],
  ['lights', '/v1/render', () => ({ lights: lights(1025) }), 422, 1024],
  ['max_depth', '/v1/jobs', () => ({ render: { max_depth: 65 } }), 422, 64],
  ['samples', '/v1/render?samples=65537', () => ({}), 422, 65536],
  ['side of an image', '/v1/render?width=16385&height=1', () => ({}), 422, 16384],
  ['pixels of an image', '/v1/render', () => flat(0, 8001, 8000), 422, 64000000],
  ['side of an upload', '/v1/assets', () => pngClaiming(16385, 1), 413, 16384],
  ['pixels of an upload', '/v1/assets', () => pngClaiming(16000, 16000), 413, 64000000],
  ['bytes of an asset', '/v1/assets', () => Buffer.alloc((128 << 20) + 1), 413, 128 << 20],
]) {
  test(`the limit on ${name} is enforced and stated`, async () => {
    const { json } = await server.post(route, body());
    assert.equal(json.status, status, json.detail);
    assert.match(json.detail, new RegExp(`\\b${limit}\\b`));
  });
}

test('a scene that is exactly at the limits renders', async () => {
  const scene = { ...tiny, lights: lights(1024), objects: [nested(64)], render: { max_depth: 64 } };
  assert.equal(
    (await server.post('/v1/render', JSON.stringify(scene).padEnd(16 << 20))).status,
    200,
  );
  assert.equal((await server.post('/v1/render?width=16384&height=1', {})).status, 200);
});

test('triangles count once for each object that shows them', async () => {
  const { src, triangles } = (await server.post('/v1/assets', squareObj(100))).json;
  assert.equal(triangles, 20000);
  const { json } = await server.post('/v1/render', {
    ...tiny,
    objects: Array(501).fill({ type: 'mesh', src }),
  });
  assert.match(json.detail, /\b10000000\b/);
});

test('large documents at once are parsed a few at a time', async (t) => {
  const capped = await serverFor(t, ['--max-render-memory', '128M'], { prefix });
  const heavy = `{"objects":[${'{},'.repeat(isSanitized() ? 2e4 : 5e5)}{}]}`;
  const replies = await Promise.all(
    Array.from({ length: 6 }, () => capped.post('/v1/render', heavy)),
  );
  assert.deepEqual(
    replies.map(({ status }) => status),
    Array(6).fill(422),
  );
  for (const route of ['/v1/render', '/v1/jobs']) {
    const { status, json } = await capped.post(`${route}?format=pfm`, flat(0, 8000, 8000));
    assert.equal(status, 413);
    assert.match(json.detail, /--max-render-memory/);
  }
});

test(
  'running out of memory fails the request and not the server',
  { skip: isSanitized() },
  async () => {
    const { status, json } = await server.post('/v1/render?format=pfm', flat(0, 7000, 7000));
    assert.deepEqual([status, json.detail], [503, 'out of memory']);
    assert.equal((await server.post('/v1/render', flat(0))).status, 200);
  },
);
