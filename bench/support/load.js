// What the server's benchmarks share: wrk, what /proc knows of a process, and reporting.
import fs from 'node:fs';
import path from 'node:path';
import { launch, root, tempFolder } from '../../tests/program/support/harness.js';

export const example = (name) => fs.readFileSync(path.join(root, `examples/${name}.json`), 'utf8');

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];

export const median = (values) => percentile(values, 0.5);

/** Where the true median lies, 19 times in 20, whatever the distribution: √n ranks either way. */
export const medianRange = (values) => [-1, 1].map((side) => percentile(values, Math.max(0, 0.5 + side / Math.sqrt(values.length))));

export const formatRange = (range, digits) => `(${range.map((end) => end.toFixed(digits)).join(' to ')})`;

/** Milliseconds that `action` takes. */
export async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Processor seconds used by a process and its living children. */
export function processorSeconds(pid) {
  const fields = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  const own = (Number(fields[11]) + Number(fields[12])) / 100;
  return children.reduce((sum, child) => sum + processorSeconds(child), own);
}

const SUMMARY = `
function done(summary, latency)
  local e = summary.errors
  print(string.format('{"requests":%d,"seconds":%f,"failures":%d,"p50":%f,"p99":%f}',
    summary.requests, summary.duration / 1e6, e.connect + e.read + e.write + e.status + e.timeout,
    latency:percentile(50) / 1e3, latency:percentile(99) / 1e3))
end`;

/**
 * Runs wrk against `server`, which has a `url` and a `child`. With a `body` it POSTs, and each
 * "COUNTER" in that becomes a number never sent before. Gives requests a second, latencies in
 * milliseconds, and the server's processor microseconds a request.
 */
export async function wrk(server, route, { body, connections = 32, seconds = 3 } = {}) {
  const lines = body ? ['wrk.method = "POST"', `wrk.body = [====[${body}]====]`] : [];
  if (body?.includes('COUNTER')) {
    lines.push(`local count = ${Math.floor(Math.random() * 1e9)}
      function request()
        count = count + 1
        return wrk.format(nil, nil, nil, (wrk.body:gsub("COUNTER", count)))
      end`);
  }
  const script = path.join(tempFolder({ script: [...lines, SUMMARY].join('\n') }), 'script');
  const before = processorSeconds(server.child.pid);
  const child = launch([
    'wrk',
    '-t1',
    `-c${connections}`,
    `-d${seconds}`,
    '--timeout',
    '60',
    '-s',
    script,
    server.url + route,
  ]);
  let said = '';
  child.stdout.on('data', (chunk) => (said += chunk));
  await child.closed;
  const result = JSON.parse(said.trim().split('\n').at(-1));
  if (result.failures) throw new Error(`${result.failures} requests to ${route} failed`);
  const cost = (1e6 * (processorSeconds(server.child.pid) - before)) / result.requests;
  return { ...result, rate: result.requests / result.seconds, cost };
}

/** Prints a measure beside its target, and makes the run fail if it is missed. */
export function report(name, value, met = true, target = '') {
  console.log(
    `${name.padEnd(52)} ${value}${target && `   (${target}: ${met ? 'met' : 'MISSED'})`}`,
  );
  if (!met) process.exitCode = 1;
}
