// Idempotency-Key: a request that is sent again counts once.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { STORES, attempts, courseFor, putAssignment, storeFor, studentOf, submit } from './support/course.js';
import { encodePng, until } from './support/harness.js';
import { flat } from './support/scenes.js';

const key = (text) => ({ 'idempotency-key': text });
const isReplay = (reply) => reply.headers.get('idempotent-replayed') === 'true';

for (const kind of STORES) {
  test(`${kind}: a submission counts once, at the same time or after a crash`, async (t) => {
    const store = await storeFor(t, kind);
    const first = await store.serve();
    await putAssignment(first);
    const twins = await Promise.all(Array.from({ length: 8 }, () => submit(first, 's001', key('a'))));
    assert.equal(twins.filter(isReplay).length, 7);
    await first.kill();

    const server = await store.serve();
    await putAssignment(server, flat(0));
    const again = await submit(server, 's001', key('"a"'));
    assert.ok(isReplay(again));
    for (const { json } of twins) assert.deepEqual(json, again.json);
    assert.deepEqual([again.json.attempt, again.json.version, again.json.score], [1, 1, 5]);

    for (const misuse of [
      await submit(server, 's002', key('a')),
      await submit(server, 's001', key('a'), encodePng(8, 6, () => [0, 0, 0])),
    ])
      assert.match(`${misuse.status} ${misuse.json.detail}`, /^422 .*different request/);
    assert.equal((await submit(server, 's001', key('k'.repeat(256)))).status, 400);
    assert.equal((await submit(server, 's001', key('b'))).json.attempt, 2);
    assert.equal((await attempts(server)).length, 2);
  });

  test(`${kind}: a job starts once, and each client has its own keys`, async (t) => {
    const server = await courseFor(t, kind);
    const post = (number, scene, query = '') =>
      studentOf(server, number).post(`/v1/jobs${query}`, scene, { headers: key('a') });
    const twins = await Promise.all(Array.from({ length: 8 }, () => post(1, flat(1))));
    assert.equal(twins.filter(isReplay).length, 7);
    assert.deepEqual(new Set(twins.map(({ json }) => json.id)), new Set([twins[0].json.id]));
    assert.equal((await post(1, flat(2))).status, 422);
    assert.equal((await post(1, flat(1), '?width=4')).status, 422);
    const other = await post(2, flat(1));
    assert.ok(other.status === 202 && other.json.id !== twins[0].json.id);
  });
}

test('a submission that got 503 and was stored all the same counts once', async (t) => {
  const { redis, serve } = await storeFor(t, 'Redis');
  const server = await serve(['--request-timeout', '1s']);
  await putAssignment(server);
  const students = Array.from({ length: 24 }, (_, number) => `s${number}`);
  const pending = students.map((student) => submit(server, student, key(student)));
  await Promise.race(pending);
  redis.child.kill('SIGSTOP');
  await Promise.all(pending);
  redis.child.kill('SIGCONT');
  for (const student of students)
    await until(async () => (await submit(server, student, key(student))).status === 200);
  assert.deepEqual((await attempts(server)).map(({ student }) => student).sort(), students.sort());
});
