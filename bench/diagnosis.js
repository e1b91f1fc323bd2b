// How often a diagnosis is right: node bench/diagnosis.js [SCENES] [FIRST SEED]
// POV-Ray renders each scene correctly, with each known mistake, with pairs of them, and with
// mistakes that have no code. A mistake is visible if, against POV-Ray's own correct image, it moves
// more than 0.5% of the pixels by more than 8 levels.
import { decodePng, startServer } from '../tests/program/support/harness.js';
import { faultyImage, form, inParallel, mistakes, unknownMistakes, variedScene } from '../tests/program/support/mistakes.js';
import { renderWithPovray } from '../tests/program/support/povray.js';

const [sceneCount = 12, firstSeed = 0] = process.argv.slice(2).map(Number);
const PAIRS_PER_SCENE = 8;
const server = await startServer();
const tallies = new Map();

function count(what, ok, detail) {
  const [right, all] = tallies.get(what) ?? [0, 0];
  tallies.set(what, [right + ok, all + 1]);
  if (!ok) console.log(`  miss (${what}): ${detail}`);
}

function isVisible(png, correct) {
  const [a, b] = [decodePng(png).data, decodePng(correct).data];
  let moved = 0;
  for (let i = 0; i < a.length; i += 4) moved += [0, 1, 2].some((c) => Math.abs(a[i + c] - b[i + c]) > 8);
  return a.length !== b.length || moved > (0.005 * a.length) / 4;
}

async function judge(scene, image) {
  const { json } = await server.post('/v1/compare', form({ image, scene }));
  const codes = json.diagnosis.map(({ code }) => code);
  const findings = json.diagnosis.map(({ code, explains }) => `${code} ${explains}`);
  return { pass: json.pass, codes, summary: `${(100 * json.bad_share).toFixed(2)}% bad: ${findings.join(', ')}` };
}

async function trySingles(seed, scene, correct) {
  const visible = await inParallel(Object.entries(mistakes), 4, async ([code, mistake]) => {
    const image = await faultyImage(scene, mistake);
    if (!image || !isVisible(image, correct)) return [];
    const { pass, codes, summary } = await judge(scene, image);
    count('a visible mistake fails', !pass, `scene ${seed}, ${code}: ${summary}`);
    count('it is named first', codes[0] === code, `scene ${seed}, ${code}: ${summary}`);
    return [[code, image]];
  });
  return visible.flat().filter(([code]) => code !== 'blank' && code !== 'wrong_size');
}

// A pair counts if each of its mistakes is still visible beside the other.
async function tryPair(seed, scene, [[a, aloneA], [b, aloneB]]) {
  const image = a !== b && (await faultyImage(scene, mistakes[a], mistakes[b]));
  if (!image || !isVisible(image, aloneA) || !isVisible(image, aloneB)) return;
  const { codes, summary } = await judge(scene, image);
  const both = codes.includes(a) && codes.includes(b);
  count('both of two mistakes are named', both, `scene ${seed}, ${a} and ${b}: ${summary}`);
}

async function tryUnknown(seed, scene, correct, [what, mistake]) {
  const image = await faultyImage(scene, mistake);
  if (!isVisible(image, correct)) return;
  const { codes, summary } = await judge(scene, image);
  count('an unknown mistake gets no guess', codes.join() === 'unexplained', `scene ${seed}, ${what}: ${summary}`);
}

for (let seed = firstSeed; seed < firstSeed + sceneCount; seed++) {
  const scene = variedScene(seed);
  const correct = await renderWithPovray(scene);
  const smooth = await renderWithPovray(scene, { flags: ['+A0.0', '+R3', '-J'] });
  for (const [what, image] of [['POV-Ray passes', correct], ['anti-aliased POV-Ray passes', smooth]]) {
    const { pass, summary } = await judge(scene, image);
    count(what, pass, `scene ${seed}: ${summary}`);
  }
  const visible = await trySingles(seed, scene, correct);
  const pick = (n) => visible[n % visible.length];
  const pairs = Array.from({ length: PAIRS_PER_SCENE }, (_, i) => [pick(seed + 2 * i), pick(3 * seed + 5 * i + 1)]);
  await inParallel(pairs, 4, (pair) => tryPair(seed, scene, pair));
  await inParallel(Object.entries(unknownMistakes), 4, (entry) => tryUnknown(seed, scene, correct, entry));
}
await server.stop();

for (const [what, [right, all]] of tallies) {
  console.log(`${what}: ${right} of ${all} (${((100 * right) / all).toFixed(1)}%)`);
}
