// The same bytes on any number of threads and on every instruction set.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { run, serverFor } from './support/harness.js';
import { randomScene } from './support/random_scenes.js';

// Set this for a longer search.
const SCENES = Number(process.env.CANDELA_RANDOM_SCENES ?? 24);
const passes = ['normal', 'depth', 'albedo', 'object', 'shadow', 'occlusion'];

/** Floats show a difference that rounding to bytes would hide; PNGs cover the film. */
async function renderAll(t, isa, threads) {
  const server = await serverFor(t, ['--threads', String(threads)], { env: { CANDELA_ISA: isa } });
  const files = new Map();
  for (let seed = 0; seed < SCENES; seed++) {
    const scene = randomScene(seed, { image: { width: 27, height: 101, bits: seed % 3 ? 8 : 16 } });
    for (const query of ['format=pfm', seed % 4 < 3 ? 'format=png' : `format=pfm&pass=${passes[(seed >> 2) % 6]}`]) {
      const reply = await server.post(`/v1/render?${query}`, scene);
      if (reply.status !== 200) assert.fail(reply.text);
      files.set(`seed ${seed}, ${query}`, reply.bytes);
    }
  }
  return files;
}

test('random scenes give the same bytes everywhere', async (t) => {
  const reference = await renderAll(t, 'baseline', 1);
  assert.equal(new Set([...reference.values()].map((bytes) => bytes.toString('hex'))).size, reference.size);
  for (const [isa, threads] of [['baseline', 2], ['baseline', 5], ['avx2', 1], ['avx2', 5], ['avx512', 2]]) {
    const { status } = await run(['--version'], { env: { CANDELA_ISA: isa } });
    await t.test(`${isa} on ${threads} threads`, { skip: status !== 0 && 'this processor lacks it' }, async (inner) => {
      const files = await renderAll(inner, isa, threads);
      assert.deepEqual([...files.keys()].filter((name) => !files.get(name).equals(reference.get(name))), []);
    });
  }
});
