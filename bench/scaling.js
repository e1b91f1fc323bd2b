// How time and memory grow with threads, pixels, objects and triangles; and the path tracer's rate.
// Usage: node bench/scaling.js
import { dice } from '../tests/program/support/vectors.js';
import { blobFile } from './support/blob.js';
import { candelaJob, inTurns, peakMegabytes } from './support/jobs.js';
import { example, formatRange, report } from './support/load.js';
import { ball, bunnyMesh, flake, grid, meshStage, stage } from './support/stages.js';

const LEAST_SPEEDUP = 1.85;
const MOST_GROWTH = 12;
const MOST_MEGABYTES = 150;
const POSTER = { width: 7680, height: 4320 };
const cornell = { ...JSON.parse(example('cornell-path')), image: { width: 400, height: 400, samples: 64 } };

// A shared machine does not always give two whole cores, so two separate renders at once show what it allows.
const twice = (job) => ({ ...job, command: ['bash', '-c', '"$@" & "$@"; wait $!', 'bash', ...job.command] });

// A round's ratio varies by a tenth, so it takes hundreds to place the median within 0.02.
const threaded = [
  ['grid', grid(), 401],
  ['flake', flake(), 151],
  ['bunny', meshStage({ src: bunnyMesh().src }), 151],
  ['grid at 7680×4320', grid(POSTER), 31],
  ['Cornell box', cornell, 21],
];
for (const [name, scene, rounds] of threaded) {
  const [one, two] = [1, 2].map((threads) => candelaJob(scene, threads));
  const { time, ratio, range, stolen } = inTurns([one, two, twice(one)], rounds);
  const figures =
    `${ratio(0, 1).toFixed(3)}× ${formatRange(range(0, 1), 2)}, ${time(1).toFixed(0)} ms; ` +
    `two processes give ${(2 * ratio(0, 2)).toFixed(2)}×; the host took ${(100 * stolen).toFixed(1)}%`;
  report(`two threads against one: ${name}`, figures, ratio(0, 1) >= LEAST_SPEEDUP, `${LEAST_SPEEDUP}×`);
  if (scene === cornell) {
    const { width, height, samples } = cornell.image;
    report('path-traced samples a second: Cornell box', `${((width * height * samples) / time(1) / 1e3).toFixed(1)} million`);
  }
}

const peak = peakMegabytes(candelaJob(grid(POSTER), 2));
report('peak memory: grid at 7680×4320', `${peak.toFixed(0)} MB`, peak <= MOST_MEGABYTES, `${MOST_MEGABYTES} MB`);

/** Balls that fill the same share of a cube, however many they are. */
function cloud(count) {
  const { vector } = dice(1);
  return stage(Array.from({ length: count }, () => ball(vector(-1), 0.5 / Math.cbrt(count))), 5);
}

const growths = {
  'pixels, from 1920×1080': (factor) => grid({ width: Math.round(1920 * factor ** 0.5), height: Math.round(1080 * factor ** 0.5) }),
  'objects, from 10,000': (factor) => cloud(1e4 * factor),
  'triangles, from 100,000': (factor) => meshStage({ src: blobFile(1e5 * factor) }),
  'triangles, from 600,000': (factor) => meshStage({ src: blobFile(6e5 * factor) }),
};
for (const [name, sceneOf] of Object.entries(growths)) {
  const jobs = [1, 10].map((factor) => candelaJob(sceneOf(factor), 2));
  const [small, large] = jobs.map(peakMegabytes);
  const [time, memory] = [inTurns(jobs, 3).ratio(1, 0), large / small];
  report(`ten times the ${name}`, `${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`, Math.max(time, memory) <= MOST_GROWTH, `${MOST_GROWTH}×`);
}
