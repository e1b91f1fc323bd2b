// What staff can list, cancel and delete, and what expires.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { untilJob } from './support/clients.js';
import {
  STORES,
  addressOf,
  courseFor,
  putAssignment,
  staffOf,
  storeFor,
  studentOf,
} from './support/course.js';
import { serverFor, until } from './support/harness.js';
import { bulky, bulkyObj, endless, flat } from './support/scenes.js';

const withMesh = (src) => ({ ...flat(90), objects: [{ type: 'mesh', src }] });
const upload = async (client, number, size = 10) =>
  (await client.post('/v1/assets', bulkyObj(number, size))).json.src;
const list = async (server, what, query = '') =>
  (await staffOf(server).get(`/v1/${what}${query}`)).json[what];
const idsOf = (entries) => entries.map(({ id }) => id);

test('the lists and the deletions need the staff token, and a client to delete for', async (t) => {
  const server = await serverFor(t);
  for (const what of ['jobs', 'scenes', 'assets']) {
    assert.equal((await server.get(`/v1/${what}`)).status, 401);
    assert.equal((await server.request('DELETE', `/v1/${what}?client=staff`)).status, 401);
    for (const query of ['', '?client='])
      assert.equal((await staffOf(server).delete(`/v1/${what}${query}`)).status, 400);
    assert.equal((await staffOf(server).get(`/v1/${what}?limit=0`)).status, 400);
  }
  for (const what of ['scenes', 'assets']) {
    assert.equal((await server.request('DELETE', `/v1/${what}/${'0'.repeat(64)}`)).status, 401);
    for (const id of ['0'.repeat(64), 'short'])
      assert.equal((await staffOf(server).delete(`/v1/${what}/${id}`)).status, 404);
  }
});

for (const kind of STORES) {
  test(`${kind}: staff find jobs in the list and the log, and cancel one client's`, async (t) => {
    const server = await courseFor(t, kind);
    const post = async (number, scene) => (await studentOf(server, number).post('/v1/jobs', scene)).json.id;
    const { id: done } = await untilJob(server, await post(1, flat(1)));
    const ids = [await post(1, endless(1)), await post(2, endless(2)), await post(1, endless(3))];
    assert.deepEqual(
      (await list(server, 'jobs')).map(({ id, client }) => [id, client]),
      [...ids, done].map((id) => [id, addressOf(id === ids[1] ? 2 : 1)]),
    );
    assert.deepEqual(idsOf(await list(server, 'jobs', '?state=done')), [done]);
    assert.deepEqual(idsOf(await list(server, 'jobs', `?client=${addressOf(1)}&offset=1&limit=1`)), [ids[2]]);
    assert.ok(server.log.includes(`job ${ids[1]} queued for ${addressOf(2)}`));

    const { json } = await staffOf(server).delete(`/v1/jobs?client=${addressOf(1)}`);
    assert.deepEqual(json, { cancelled: 2 });
    assert.deepEqual(idsOf(await list(server, 'jobs', '?state=cancelled')).sort(), [ids[0], ids[2]].sort());
    assert.equal(await server.metric('candela_jobs_unfinished'), 1);
  });

  test(`${kind}: files are listed largest first, and a deleted one is gone`, async (t) => {
    const server = await courseFor(t, kind);
    const [student, staff] = [studentOf(server, 1), staffOf(server)];
    const ids = [];
    for (const size of [200, 300, 100]) ids.push((await student.post('/v1/scenes', bulky(0, size))).json.id);
    const { scenes, more } = (await staff.get('/v1/scenes?limit=2')).json;
    assert.deepEqual([idsOf(scenes), more], [[ids[1], ids[0]], true]);
    assert.equal(scenes[0].bytes, (await student.get(`/v1/scenes/${ids[1]}`)).bytes.length);
    assert.ok(Math.abs(Date.parse(scenes[0].stored) - Date.now()) < 600e3);

    assert.equal((await student.get(`/v1/scenes/${ids[0]}.png`)).status, 200);
    assert.equal((await staff.delete(`/v1/scenes/${ids[0]}`)).status, 204);
    for (const ending of ['', '.png'])
      assert.equal((await student.get(`/v1/scenes/${ids[0]}${ending}`)).status, 404);

    const src = await upload(student, 0);
    assert.equal((await student.post('/v1/render', withMesh(src))).status, 200);
    assert.equal((await staff.delete(`/v1/assets/${src}`)).status, 204);
    assert.deepEqual(await list(server, 'assets'), []);
    assert.equal((await putAssignment(server, withMesh(src))).status, 422, 'it is only in a cache');
  });

  test(`${kind}: nothing that any version of an assignment uses can be deleted`, async (t) => {
    const server = await courseFor(t, kind);
    const staff = staffOf(server);
    const used = await upload(studentOf(server, 1), 0, 20);
    await upload(studentOf(server, 1), 1);
    await putAssignment(server, withMesh(used));
    await putAssignment(server);
    await staff.delete('/v1/assignments/hw');
    assert.deepEqual((await list(server, 'assets')).map(({ assignments }) => assignments), [['hw'], []]);
    const { status, json } = await staff.delete(`/v1/assets/${used}`);
    assert.equal(status, 409);
    assert.match(json.detail, /"hw"/);
    assert.deepEqual((await staff.delete(`/v1/assets?client=${addressOf(1)}`)).json, { deleted: 1, kept: 1 });
  });

  test(`${kind}: only unused anonymous uploads expire, and only when that is turned on`, async (t) => {
    const store = await storeFor(t, kind);
    let server = await store.serve();
    const student = studentOf(server, 1);
    const [unused, graded, shown, own] = [
      await upload(student, 0),
      await upload(student, 1),
      await upload(student, 2),
      await upload(staffOf(server), 3),
    ];
    await student.post('/v1/scenes', flat(1));
    const kept = (await staffOf(server).post('/v1/scenes', withMesh(shown))).json.id;
    await putAssignment(server, withMesh(graded));
    await server.stop();

    const assets = async () => idsOf(await list(server, 'assets')).map((id) => `asset:${id}`).sort();
    server = await store.serve();
    assert.deepEqual(await assets(), [unused, graded, shown, own].sort());
    await server.stop();
    server = await store.serve(['--upload-expiry', '1ms']);
    await until(async () => !(await assets()).includes(unused));
    assert.deepEqual(await assets(), [graded, shown, own].sort());
    assert.deepEqual(idsOf(await list(server, 'scenes')), [kept]);
  });
}

test('an upload that is in use outlives one that is not, though its image is cached', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--upload-expiry', '2s']);
  const used = await upload(server, 0);
  await upload(server, 1);
  const left = await until(async () => {
    assert.equal((await server.post('/v1/render', withMesh(used))).status, 200);
    const assets = await list(server, 'assets');
    return assets.length < 2 && assets;
  });
  assert.deepEqual(idsOf(left), [used.slice('asset:'.length)]);
});
