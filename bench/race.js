// Candela beside Tachyon and POV-Ray: whole process, scene file to PNG, 1920×1080, two threads.
// Usage: node bench/race.js [grid] [flake] [bunny]
import { run } from '../tests/program/support/harness.js';
import { povrayJob } from '../tests/program/support/povray.js';
import { candelaJob, inTurns, milliseconds, shareDiffering } from './support/jobs.js';
import { formatRange, report } from './support/load.js';
import { ball, bunnyMesh, flake, grid, meshStage, stage } from './support/stages.js';
import { tachyonJob } from './support/tachyon.js';

const THREADS = 2;
const ROUNDS = 21;
const MOST_DIFFERING = 0.003;

function bunny() {
  const { src, ...lists } = bunnyMesh();
  return [meshStage({ src }), meshStage(lists)];
}

// Each gives our scene and, if it is another, the peers'.
const races = {
  grid: { scenes: () => [grid()], least: 8 },
  flake: { scenes: () => [flake()], least: 3 },
  bunny: { scenes: bunny, least: 6 },
};

const isas = [];
for (const isa of ['avx512', 'avx2', 'baseline']) {
  const input = stage([ball([0, 0, 0], 1)], 5);
  if ((await run(['validate', '-'], { input, env: { CANDELA_ISA: isa } })).status === 0) isas.push(isa);
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(races)) {
  const { scenes, least } = races[name];
  const [ours, theirs = ours] = scenes();
  const candelas = isas.map((isa) => candelaJob(ours, THREADS, { CANDELA_ISA: isa }));
  const [tachyon, povray] = [tachyonJob(theirs, THREADS), povrayJob(theirs, { threads: THREADS })];
  const { time, ratio, range } = inTurns([tachyon, ...candelas], ROUNDS);
  const povrayTime = milliseconds(povray);

  report(`${name}: Tachyon, POV-Ray`, `${time(0).toFixed(0)} ms, ${povrayTime.toFixed(0)} ms`);
  isas.forEach((isa, i) => {
    const ahead = ratio(0, i + 1);
    const figures = `${time(i + 1).toFixed(0)} ms, ${ahead.toFixed(1)}× Tachyon ${formatRange(range(0, i + 1), 1)}, ${(povrayTime / time(i + 1)).toFixed(1)}× POV-Ray`;
    report(`${name}: ${isa}`, figures, i > 0 || ahead >= least, i > 0 ? '' : `${least}× Tachyon`);
  });
  // Tachyon rounds down and samples a pixel's corner. An edge that moves by one row changes a
  // mean over 40 rows by up to 6.4 levels.
  const agreements = {
    "pixels over 2 levels from POV-Ray's": shareDiffering([candelas[0], povray], 2),
    "40×40 means over 8 levels from Tachyon's": shareDiffering([candelas[0], tachyon], 8, 40),
  };
  for (const [what, share] of Object.entries(agreements)) {
    report(`${name}: ${what}`, `${(100 * share).toFixed(3)}%`, share <= MOST_DIFFERING, `${100 * MOST_DIFFERING}%`);
  }
  const strays = candelas.slice(1).map((job) => shareDiffering([candelas[0], job], 0));
  report(`${name}: pixels that differ between instruction sets`, `${100 * Math.max(0, ...strays)}%`, !strays.some(Boolean), 'none');
}
