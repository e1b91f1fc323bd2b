// Fills a data folder and a Redis through an older release, and keeps them for released.test.js,
// with that release's replies. Usage: CANDELA=OLD_PROGRAM node tests/released/record.js FOLDER
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { untilJob } from '../program/support/clients.js';
import { STORES, putAssignment, staffOf, submit } from '../program/support/course.js';
import { startRedis } from '../program/support/fleet.js';
import { encodePng, startServer } from '../program/support/harness.js';
import { ball, endless, flat, squareObj } from '../program/support/scenes.js';

const A_LIFETIME = '10000d';

async function fill(server) {
  const staff = staffOf(server);
  const post = async (route, body) => (await server.post(route, body)).json;
  const mesh = (await post('/v1/assets', squareObj(2))).src;
  const texture = (await post('/v1/assets', encodePng(1, 1, () => [90, 90, 90]))).src;
  const material = { ambient: 0, emission: { type: 'image', src: texture } };
  const scene = (await post('/v1/scenes', { ...flat(0), camera: { position: [0, 0, 5] }, objects: [{ type: 'mesh', src: mesh, material }] })).id;
  assert.ok(scene);

  await putAssignment(server, { ...flat(90), objects: [{ type: 'mesh', src: mesh }] });
  await submit(server, 's001');
  await submit(server, 'Zoë', {}, encodePng(8, 6, () => [0, 0, 0]));
  await staff.delete('/v1/assignments/hw');
  await putAssignment(server);
  await submit(server, 's001');

  const done = (await untilJob(server, (await post('/v1/jobs', ball())).id)).id;
  const cancelled = (await post('/v1/jobs', endless())).id;
  await staff.delete(`/v1/jobs/${cancelled}`);

  const replies = {};
  for (const route of [
    `/v1/scenes/${scene}`,
    ...['', '?version=1', '/submissions', '/submissions?student=Zo%C3%AB', '/grades.csv'].map(
      (ending) => `/v1/assignments/hw${ending}`,
    ),
    `/v1/jobs/${done}`,
    `/v1/jobs/${done}/image`,
    `/v1/jobs/${cancelled}`,
  ]) {
    const reply = await staff.get(route);
    assert.equal(reply.status, 200, route);
    replies[route] = reply.json ?? reply.bytes.toString('base64');
  }
  const unfinished = [{ scene: ball({ width: 64, height: 480, samples: 256 }) }, { scene: ball() }];
  for (const job of unfinished) job.id = (await post('/v1/jobs', job.scene)).id;
  const { progress } = await untilJob(server, unfinished[0].id, (job) => job.progress > 0);
  assert.ok(progress < 0.5, 'the job is too quick to be caught half way');
  return { mesh, texture, scene, unfinished, replies };
}

for (const kind of STORES) {
  const folder = path.join(process.argv[2], kind.toLowerCase());
  const redis = kind === 'Redis' ? await startRedis() : null;
  const server = await startServer([
    ...['--threads', '1', '--job-expiry', A_LIFETIME, '--cache-expiry', A_LIFETIME],
    ...(redis ? ['--redis', redis.url] : []),
  ]);
  const expected = await fill(server);
  await server.kill(); // which leaves a claim, and a write-ahead log
  redis?.cli('SAVE');
  const source = redis ? redis.cli('CONFIG', 'GET', 'dir').split('\n')[1] : server.dataDir;
  fs.mkdirSync(folder, { recursive: true });
  for (const name of fs.readdirSync(source).filter((each) => /\.(rdb|db|db-wal)$/.test(each)))
    fs.writeFileSync(`${folder}/${name}.gz`, gzipSync(fs.readFileSync(`${source}/${name}`), { level: 9 }));
  fs.writeFileSync(`${folder}/expected.json`, `${JSON.stringify(expected)}\n`);
  await redis?.kill();
}
