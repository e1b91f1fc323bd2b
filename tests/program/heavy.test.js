// Work that is too large or too slow to do in a request: large scenes, slow references, many grades.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { untilMetric } from './support/clients.js';
import { STORES, grades, putAssignment, staffOf, storeFor, submit } from './support/course.js';
import { isSanitized, peakMemory, serverFor, until } from './support/harness.js';
import { ball, bulky, flat } from './support/scenes.js';

test('many requests for one large scene stay within the plan', { skip: isSanitized() }, async (t) => {
  const server = await serverFor(t, [
    ...['--max-render-memory', '64M', '--max-transfer-memory', '32M'],
    ...['--memory-cache', '1M', '--asset-cache', '1M'],
  ]);
  const plan = Number(/plan for (\d+)M/.exec(server.log)[1]);
  assert.equal(plan, 64 + 16 + 16 + 32 + 1 + 1);
  const scene = bulky(0, 4 << 20);
  const { id } = (await server.post('/v1/scenes', scene)).json;
  const question = JSON.stringify({ scene, pixel: [0, 0] });
  const replies = await Promise.all([
    ...Array.from({ length: 48 }, (_, i) => server.get(`/v1/scenes/${id}.png?width=${i + 1}`)),
    ...Array.from({ length: 4 }, () => server.post('/v1/explain', question)),
  ]);
  assert.deepEqual(new Set(replies.map(({ status }) => status)), new Set([200]));
  assert.ok(peakMemory(server) < plan << 20, `${peakMemory(server)} bytes`);
  await untilMetric(server, 'candela_scene_memory_bytes', 0);
});

for (const kind of STORES) {
  test(`${kind}: a reference too slow for a request is rendered in the background, once`, async (t) => {
    const store = await storeFor(t, kind);
    const impatient = await store.serve(['--request-timeout', '300ms']);
    const slow = ball({ width: 64, height: 48, samples: 64 });
    const cached = () => impatient.metric('candela_store_cache_bytes');
    // On a busy machine a quick scene may time out too, and a quick reference is not worth storing.
    for (let isStored = false; !isStored; slow.image.samples *= 4) {
      const { status } = await impatient.post('/v1/render', slow);
      if (status === 200) continue;
      assert.equal(status, 503);
      await untilMetric(impatient, 'candela_renders_running', 0);
      const before = await cached();
      const version = await until(async () => (await putAssignment(impatient, slow)).json.version);
      await until(() => impatient.log.includes(`references of "hw", version ${version}, are ready`));
      isStored = (await cached()) > before;
    }
    await impatient.stop();

    const server = await store.serve();
    assert.equal((await submit(server, 's001')).status, 200);
    assert.equal(await server.metric('candela_renders_total'), 0);
  });
}

test('the grades skip the text of the tests, whatever is in it', async (t) => {
  const server = await serverFor(t);
  const tricky = '\\"}],"tests":[{';
  const tests = [{ name: 'grey', scene: flat(90), points: 5 }, { name: 'tests', scene: flat(0), points: 2 }];
  await staffOf(server).request('PUT', '/v1/assignments/hw', { title: tricky, tests });
  const { json } = await submit(server, 's001');
  const { tests: results, ...brief } = json;
  assert.equal(results.length, 2);
  assert.deepEqual((await staffOf(server).get('/v1/assignments/hw/submissions')).json.submissions, [brief]);
  assert.match(await grades(server), /^"s001",1,5,7,1,/m);
});
