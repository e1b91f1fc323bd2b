import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { jobInMidRun, untilJob } from './support/clients.js';
import {
  decodePng,
  renderPng,
  serverFor,
  startServer,
  tempFolder,
  until,
} from './support/harness.js';
import { ball, bulky, endless, flat, squareObj } from './support/scenes.js';

/** Saves scenes, assets and jobs until the server dies, noting how to check each that was taken. */
async function keepWriting(server, checks, counter) {
  for (;;) {
    const number = counter.next++;
    const scene = bulky(number, 30000);
    if (number % 3 === 0) {
      const { id } = (await server.post('/v1/scenes', scene)).json;
      checks.push(async (next) =>
        assert.deepEqual((await next.get(`/v1/scenes/${id}`)).json, scene),
      );
    } else if (number % 3 === 1) {
      const { src } = (await server.post('/v1/assets', `# ${number}\n${squareObj(9)}`)).json;
      checks.push(async (next) =>
        assert.equal(
          (await next.post('/v1/validate', { objects: [{ type: 'mesh', src }] })).status,
          200,
        ),
      );
    } else {
      const { id } = (await server.post('/v1/jobs', scene)).json;
      checks.push(async (next) => {
        await untilJob(next, id);
        assert.equal(
          decodePng((await next.get(`/v1/jobs/${id}/image`)).bytes).at(0, 0)[0],
          number % 256,
        );
      });
    }
  }
}

test('whatever was acknowledged survives kill -9 in the middle of writes', async (t) => {
  const [dataDir, checks, counter] = [tempFolder(), [], { next: 0 }];
  for (const enough of [15, 40]) {
    const server = await startServer([], { dataDir });
    const writers = Promise.allSettled(
      Array.from({ length: 6 }, () => keepWriting(server, checks, counter)),
    );
    await until(() => checks.length >= enough);
    await server.kill();
    await writers;
  }
  const server = await serverFor(t, [], { dataDir });
  for (const check of checks) await check(server);
});

test('a job goes on after a kill and after a shutdown, to the same bytes', async (t) => {
  const first = await startServer(['--claim-timeout', '1h']);
  const { id, scene } = await jobInMidRun(first);
  await first.kill();
  const second = await startServer(['--claim-timeout', '1h'], { dataDir: first.dataDir });
  assert.ok((await second.get(`/v1/jobs/${id}`)).json.progress > 0);
  await second.stop();
  const third = await serverFor(t, [], { dataDir: first.dataDir });
  assert.equal((await untilJob(third, id)).state, 'done');
  assert.deepEqual((await third.get(`/v1/jobs/${id}/image`)).bytes, await renderPng(scene));
});

test('a job whose server keeps dying fails, and one that is only restarted does not', async (t) => {
  const dataDir = tempFolder();
  let id;
  for (const ending of ['stop', 'stop', 'stop', 'kill', 'kill', 'kill']) {
    const server = await startServer(['--threads', '1'], { dataDir });
    id ??= (await server.post('/v1/jobs', endless())).json.id;
    await untilJob(server, id, (job) => job.state === 'running');
    await until(() => server.metric('candela_render_memory_bytes'));
    await server[ending]();
  }
  const { state, error } = await untilJob(await serverFor(t, [], { dataDir }), id);
  assert.equal(state, 'failed');
  assert.match(error.detail, /started 3 times/);
});

test('the disk cache outlives the server, and what is damaged in it is rendered again', async () => {
  const dataDir = tempFolder();
  const file = path.join(dataDir, 'cache.db');
  const expected = await renderPng(ball());
  const afterRestart = async () => {
    const server = await startServer([], { dataDir });
    const { headers, bytes } = await server.post('/v1/render', ball());
    await server.stop();
    assert.deepEqual(bytes, expected);
    return headers.get('x-cache');
  };
  assert.deepEqual([await afterRestart(), await afterRestart()], ['miss', 'hit']);

  const database = fs.readFileSync(file);
  database[database.indexOf('IDAT') + 20] ^= 1;
  fs.writeFileSync(file, database);
  assert.deepEqual([await afterRestart(), await afterRestart()], ['miss', 'hit']);
  fs.writeFileSync(file, 'not a database'.repeat(999));
  assert.deepEqual([await afterRestart(), await afterRestart()], ['miss', 'hit']);
});

for (const [cause, args, prefix, detail] of [
  ['a full disk', [], ['prlimit', `--fsize=${1 << 20}`], /disk is full/],
  ['the limit on stored data', ['--max-stored-bytes', '1M'], [], /--max-stored-bytes/],
]) {
  test(`${cause} gives 507, still renders, and loses nothing`, async (t) => {
    const full = await startServer(args, { prefix });
    const ids = [];
    let reply;
    while ((reply = await full.post('/v1/scenes', bulky(ids.length, 200000))).status === 201)
      ids.push(reply.json.id);
    assert.ok(reply.status === 507 && ids.length >= 3, reply.text);
    assert.match(reply.json.detail, detail);
    assert.equal((await full.post('/v1/jobs', bulky(0, 400000))).status, 507);
    assert.equal((await full.post('/v1/render?format=pfm', flat(1, 400, 400))).status, 200);
    assert.equal((await full.get(`/v1/scenes/${ids[0]}`)).status, 200);
    await full.kill();

    const roomy = await serverFor(t, [], { dataDir: full.dataDir });
    for (const [number, id] of ids.entries()) {
      assert.deepEqual((await roomy.get(`/v1/scenes/${id}`)).json, bulky(number, 200000));
    }
    assert.equal((await roomy.post('/v1/scenes', bulky(99, 200000))).status, 201);
  });
}
