// Cached images against nginx serving the same file, and uncached renders a second.
// Usage: node bench/http.js [SECONDS_A_RUN]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { startNginx } from '../tests/program/support/fleet.js';
import { startServer } from '../tests/program/support/harness.js';
import { example, formatRange, median, medianRange, report, wrk } from './support/load.js';

const seconds = Number(process.argv[2] ?? 1);
const ROUNDS = 21;
const scene = example('phong-grid');

/** Debian's own settings, with two workers and, as Candela has, a line of log a request. */
function startStaticNginx(image) {
  return startNginx((port, folder) => {
    fs.writeFileSync(`${folder}/image.png`, image);
    const scratch = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (name) => `${name}_temp_path ${folder}/${name};`,
    );
    return `worker_processes 2; pid ${folder}/pid; error_log stderr crit; events {}
      http {
        sendfile on; tcp_nopush on; keepalive_requests 100000000; access_log ${folder}/log;
        default_type image/png; ${scratch.join(' ')}
        server { listen 127.0.0.1:${port} reuseport; root ${folder}; }
      }`;
  });
}

async function compareCached(candela, query) {
  const { bytes, headers } = await candela.post(`/v1/render?${query}`, scene);
  const nginx = await startStaticNginx(bytes);
  assert.deepEqual((await nginx.get('/image.png')).bytes, bytes);
  const runs = { nginx: [], get: [], post: [] };
  for (let round = 0; round < ROUNDS; round++) {
    runs.nginx.push(await wrk(nginx, '/image.png', { seconds }));
    runs.get.push(await wrk(candela, headers.get('content-location'), { seconds }));
    runs.post.push(await wrk(candela, `/v1/render?${query}`, { seconds, body: scene }));
  }
  await nginx.stop();

  const typical = (name, field) => median(runs[name].map((run) => run[field]));
  const figures = (name) =>
    `${typical(name, 'rate').toFixed(0)}/s, ${typical(name, 'cost').toFixed(1)} µs of processor each`;
  report(`nginx, ${query}, ${(bytes.length / 1000).toFixed(0)} kB`, figures('nginx'));
  for (const [name, label, least] of [
    ['get', 'cached GET', 0.9],
    ['post', 'the same POST again', 0.5],
  ]) {
    const ratios = runs[name].map(({ rate }, round) => rate / runs.nginx[round].rate);
    const ratio = median(ratios);
    report(
      `  ${label}`,
      `${figures(name)}, ${ratio.toFixed(2)}× nginx ${formatRange(medianRange(ratios), 2)}`,
      ratio >= least,
      `at least ${least}×`,
    );
  }
}

const candela = await startServer();
for (const query of ['width=160', 'width=640', 'width=1920']) await compareCached(candela, query);

const unique = JSON.stringify({ ...JSON.parse(scene), render: { seed: '@' } }).replace(
  '"@"',
  'COUNTER',
);
for (const connections of [1, 8]) {
  const route = '/v1/render?width=640&height=480&samples=1';
  const { rate, p50, p99, cost } = await wrk(candela, route, {
    seconds: 6 * seconds,
    connections,
    body: unique,
  });
  report(
    `uncached 640×480, ${connections} at a time`,
    `${rate.toFixed(0)}/s, p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms, ${(cost / 1000).toFixed(1)} ms of processor each`,
  );
}
await candela.stop();
