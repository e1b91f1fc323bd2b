// Stores that release b3966a6 wrote, and was killed on, open whole. See tests/released/record.js.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { gunzipSync } from 'node:zlib';
import { untilJob } from './support/clients.js';
import { STORES, staffOf, storeFor, submit } from './support/course.js';
import { decodePng, renderPng, root, run, tempFolder } from './support/harness.js';

async function releasedStore(t, kind) {
  const source = path.join(root, 'tests/released/store-1', kind.toLowerCase());
  const dump = tempFolder();
  const unpack = (to) => {
    for (const name of fs.readdirSync(source).filter((each) => each.endsWith('.gz')))
      fs.writeFileSync(path.join(to, name.slice(0, -3)), gunzipSync(fs.readFileSync(path.join(source, name))));
  };
  unpack(dump);
  const store = await storeFor(t, kind, ['--dir', dump, '--appendonly', 'no']);
  if (!store.redis) unpack(store.dataDir);
  return { ...store, expected: JSON.parse(fs.readFileSync(path.join(source, 'expected.json'))) };
}

/** `actual`, without the keys that `expected` lacks, since a later release may add some. */
function knownPart(actual, expected) {
  if (typeof expected !== 'object' || !expected || !actual) return actual;
  if (Array.isArray(actual)) return actual.map((item, i) => knownPart(item, expected[i]));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, knownPart(actual[key], expected[key])]));
}

async function assertWhole(server, { mesh, texture, scene, unfinished, replies }) {
  const staff = staffOf(server);
  for (const [route, expected] of Object.entries(replies)) {
    const { json, bytes } = await staff.get(route);
    assert.deepEqual(json ? knownPart(json, expected) : bytes.toString('base64'), expected, route);
  }
  assert.deepEqual(decodePng((await server.get(`/v1/scenes/${scene}.png`)).bytes).at(4, 3), [90, 90, 90]);
  for (const job of unfinished) {
    assert.equal((await untilJob(server, job.id)).state, 'done');
    assert.deepEqual((await server.get(`/v1/jobs/${job.id}/image`)).bytes, await renderPng(job.scene));
  }
  const { attempt, version, score } = (await submit(server, 's002')).json;
  assert.deepEqual({ attempt, version, score }, { attempt: 4, version: 3, score: 5 });

  const { assets } = (await staff.get('/v1/assets')).json;
  assert.deepEqual(
    assets.map(({ id, client, assignments }) => [`asset:${id}`, client, assignments]),
    [[mesh, null, ['hw']], [texture, null, []]],
  );
  assert.equal((await staff.delete(`/v1/assets/${mesh}`)).status, 409);
  assert.equal((await staff.delete(`/v1/assets/${texture}`)).status, 204);
}

for (const kind of STORES) {
  test(`${kind}: a released store is upgraded, and nothing in it expires`, async (t) => {
    const { serve, expected } = await releasedStore(t, kind);
    await assertWhole(await serve(['--upload-expiry', '50ms', '--claim-timeout', '1s']), expected);
  });

  test(`${kind}: a released store is backed up without being upgraded`, async (t) => {
    const { flags, redis, dataDir, expected } = await releasedStore(t, kind);
    const file = path.join(tempFolder(), 'backup.db');
    assert.equal((await run(['backup', '-o', file, ...flags])).status, 0);
    const USER_VERSION = 60; // its place in SQLite's header
    const version = redis
      ? Number(redis.cli('GET', 'candela:version'))
      : fs.readFileSync(path.join(dataDir, 'candela.db')).readUInt32BE(USER_VERSION);
    assert.equal(version, 1);

    const target = await storeFor(t, STORES.find((other) => other !== kind));
    assert.equal((await run(['restore', file, ...target.flags])).status, 0);
    await assertWhole(await target.serve(), expected);
  });
}

test('CANDELA_EMBREE_FROM, which the first release read, is still accepted', async () => {
  const scene = { image: { width: 8, height: 8 }, objects: [{ type: 'sphere', segments: 8 }] };
  assert.deepEqual(await renderPng(scene, [], { env: { CANDELA_EMBREE_FROM: '1' } }), await renderPng(scene));
});
