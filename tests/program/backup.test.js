// candela backup and candela restore, between both kinds of store.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { untilJob } from './support/clients.js';
import { STORES, attempts, grades, putAssignment, staffOf, storeFor, studentOf, submit } from './support/course.js';
import { run, tempFolder, until } from './support/harness.js';
import { ball, bulky, endless, flat, squareObj } from './support/scenes.js';

const newFile = () => path.join(tempFolder(), 'backup.db');

async function succeed(args, options) {
  const result = await run(args, options);
  assert.equal(result.status, 0, result.stderr);
  return result;
}

async function assertRefused(args, reason, options) {
  const { status, stderr } = await run(args, options);
  assert.notEqual(status, 0);
  assert.match(stderr, reason);
}

for (const kind of STORES) {
  test(`${kind}: a backup of a busy server holds all that came before it`, async (t) => {
    const source = await storeFor(t, kind);
    const server = await source.serve();
    const student = studentOf(server, 1);
    const { src } = (await student.post('/v1/assets', squareObj(2))).json;
    const saved = (await student.post('/v1/scenes', { ...ball(), objects: [{ type: 'mesh', src }] })).json.id;
    const done = (await untilJob(server, (await student.post('/v1/jobs', ball())).json.id)).id;
    const running = (await student.post('/v1/jobs', endless())).json.id;
    await putAssignment(server);
    const send = (to, number) => submit(to, `s${number}`, { 'idempotency-key': `${number}` });
    let [sent, busy] = [0, true];
    const writer = (async () => {
      for (; busy; sent++) await send(server, sent);
    })();
    const before = await until(() => sent >= 3 && sent);
    const file = newFile();
    await succeed(['backup', '-o', file, ...source.flags]).finally(() => (busy = false));
    await writer;
    assert.deepEqual(fs.readdirSync(path.dirname(file)), ['backup.db']);
    assert.equal(fs.statSync(file).mode & 0o777, 0o600);

    for (const targetKind of STORES) {
      const target = await storeFor(t, targetKind);
      await succeed(['restore', file, ...target.flags]);
      const restored = await target.serve();
      for (const route of [`/v1/scenes/${saved}.png`, `/v1/jobs/${done}/image`])
        assert.deepEqual((await restored.get(route)).bytes, (await server.get(route)).bytes);
      await untilJob(restored, running, (job) => job.state === 'running');
      assert.equal((await staffOf(restored).get('/v1/assets')).json.assets[0].client, '192.0.2.1');
      const kept = await attempts(restored);
      assert.ok(kept.length >= before);
      assert.deepEqual(kept, (await attempts(server)).slice(0, kept.length));

      for (let number = 0; number < sent; number++) await send(restored, number);
      assert.equal((await attempts(restored)).length, sent, 'sending all again counts each once');
      await restored.stop();
    }
  });

  test(`${kind}: a restore overwrites nothing, and works through pipes`, async (t) => {
    const source = await storeFor(t, 'SQLite');
    const server = await source.serve();
    await putAssignment(server);
    await submit(server, 's001');
    const { bytes: input } = await succeed(['backup', '-o', '-', ...source.flags]);

    const used = await storeFor(t, kind);
    const { id } = (await (await used.serve()).post('/v1/scenes', flat(1))).json;
    await assertRefused(['restore', '-', ...used.flags], /holds data/, { input });
    assert.equal((await (await used.serve()).get(`/v1/scenes/${id}`)).status, 200);

    const fresh = await storeFor(t, kind);
    const early = await fresh.serve(); // as in a container, which starts before anyone can restore
    await succeed(['restore', '-', ...fresh.flags], { input });
    assert.equal(await grades(early), await grades(server));
  });
}

test("as in the fleet's containers, they need only variables, pipes and the data folder", async (t) => {
  const [source, target] = [await storeFor(t, 'Redis'), await storeFor(t, 'Redis')];
  const inContainer = ({ redis, dataDir }) => ({
    CANDELA_REDIS: redis.url,
    CANDELA_DATA_DIR: dataDir,
    TMPDIR: path.join(dataDir, 'missing'),
  });
  const { id } = (await (await source.serve()).post('/v1/scenes', flat(1))).json;
  const { bytes: input } = await succeed(['backup', '-o', '-'], { env: inContainer(source) });
  await succeed(['restore', '-'], { env: inContainer(target), input });
  assert.equal((await (await target.serve()).get(`/v1/scenes/${id}`)).status, 200);
  for (const { dataDir } of [source, target]) assert.deepEqual(fs.readdirSync(dataDir), []);
});

test('a restore that stopped half way is not served, and can be run again', async (t) => {
  const source = await storeFor(t, 'SQLite');
  const server = await source.serve();
  for (let number = 0; number < 20; number++) await server.post('/v1/scenes', bulky(number, 200000));
  const file = newFile();
  await succeed(['backup', '-o', file, ...source.flags]);

  const target = await storeFor(t, 'Redis', ['--maxmemory', '4mb']);
  await assertRefused(['restore', file, ...target.flags], /full|OOM/);
  await assert.rejects(target.serve(), /run candela restore again/);
  target.redis.cli('CONFIG', 'SET', 'maxmemory', '0');
  await succeed(['restore', file, ...target.flags]);
  assert.equal((await staffOf(await target.serve()).get('/v1/scenes')).json.scenes.length, 20);
});

test('a backup that fails leaves the last one, and a damaged one is refused', async (t) => {
  const source = await storeFor(t, 'SQLite');
  const file = newFile();
  await assertRefused(['backup', '-o', file, ...source.flags], /no candela\.db here/);
  const server = await source.serve();
  await server.post('/v1/scenes', bulky(0, 1 << 20));
  await server.stop();
  await succeed(['backup', '-o', file, ...source.flags]);
  const good = fs.readFileSync(file);
  await assertRefused(['backup', '-o', file, ...source.flags], /full/, { prefix: ['prlimit', '--fsize=500000'] });
  assert.deepEqual(fs.readFileSync(file), good);
  assert.deepEqual(fs.readdirSync(path.dirname(file)), ['backup.db']);
  await assertRefused(['backup', '-o', `${source.dataDir}/candela.db`, ...source.flags], /the store itself/);

  const flipped = Buffer.from(good);
  flipped[good.indexOf('x'.repeat(99))] ^= 1;
  for (const input of ['', 'REDIS0010', good.subarray(0, good.length / 2), flipped])
    await assertRefused(['restore', '-', '--data-dir', tempFolder()], /damaged/, { input });
});
