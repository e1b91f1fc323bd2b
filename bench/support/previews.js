// A quick render and a very long one, of the same scene.
import assert from 'node:assert/strict';
import { example } from './load.js';

const grid = JSON.parse(example('phong-grid'));

export const poster = (seed) => ({
  ...grid,
  image: { width: 7680, height: 4320, samples: 4096 },
  render: { seed },
});

/** Renders it anew at 320×240, and throws if that is refused. */
export async function preview(client) {
  const headers = { 'cache-control': 'no-cache' };
  const { status } = await client.post('/v1/render?width=320&height=240&samples=1', grid, { headers });
  assert.equal(status, 200);
}
