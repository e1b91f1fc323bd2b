// Whole processes, from scene file to PNG. A job is {cwd, command, env}, and writes out.png.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { decodePng, program, tempFolder } from '../../tests/program/support/harness.js';
import { median, medianRange } from './load.js';

export const candelaJob = (scene, threads, env) => ({
  cwd: tempFolder({ 'scene.json': scene }),
  command: [program, 'render', 'scene.json', '--threads', `${threads}`, '-o', 'out.png'],
  env,
});

// Starting a process from Node costs milliseconds, so a small shell holds the clock.
const STOPWATCH = 'start=$EPOCHREALTIME; "$@" >&2 || exit; echo $start $EPOCHREALTIME';

function output({ cwd, command, env }, prefix) {
  const [file, ...args] = [...prefix, ...command];
  const result = spawnSync(file, args, { cwd, env: { ...process.env, LC_ALL: 'C', ...env }, encoding: 'utf8', maxBuffer: 1 << 26 });
  if (result.status !== 0) throw new Error(`${command[0]} failed: ${result.stderr?.slice(-500)}`);
  return result.stdout;
}

export function milliseconds(job) {
  const [start, end] = output(job, ['bash', '-c', STOPWATCH, 'bash']).split(' ').map(Number);
  return 1000 * (end - start);
}

export function peakMegabytes(job) {
  output(job, ['time', '-f', '%M', '-o', 'peak']);
  return (1024 * Number(fs.readFileSync(path.join(job.cwd, 'peak'), 'utf8'))) / 1e6;
}

/** Ticks of all processors so far: those that the machine's host kept for others, and every one. */
function ticks() {
  const counts = fs.readFileSync('/proc/stat', 'utf8').match(/\d+/g).slice(0, 8).map(Number);
  return { stolen: counts[7], all: counts.reduce((sum, count) => sum + count) };
}

/** Runs the jobs in turn, round after round, so that a busy spell slows all alike. */
export function inTurns(jobs, rounds) {
  const before = ticks();
  const table = Array.from({ length: rounds }, () => jobs.map(milliseconds));
  const after = ticks();
  const ratios = (i, j) => table.map((round) => round[i] / round[j]);
  return {
    time: (i) => median(table.map((round) => round[i])),
    ratio: (i, j) => median(ratios(i, j)),
    range: (i, j) => medianRange(ratios(i, j)),
    stolen: (after.stolen - before.stolen) / (after.all - before.all),
  };
}

function blockMeans({ cwd }, block) {
  const { width, height, data } = decodePng(fs.readFileSync(path.join(cwd, 'out.png')));
  const across = Math.ceil(width / block);
  const means = new Float32Array(3 * across * Math.ceil(height / block));
  for (let i = 0; i < width * height; i++) {
    const square = Math.floor(i / width / block) * across + Math.floor((i % width) / block);
    for (let c = 0; c < 3; c++) means[3 * square + c] += data[4 * i + c] / block ** 2;
  }
  return means;
}

/** The share of block×block squares in which two finished jobs differ by more than `levels`. */
export function shareDiffering(jobs, levels, block = 1) {
  const [a, b] = jobs.map((job) => blockMeans(job, block));
  let count = 0;
  for (let i = 0; i < a.length; i += 3) count += [0, 1, 2].some((c) => !(Math.abs(a[i + c] - b[i + c]) <= levels));
  return count / (a.length / 3);
}
