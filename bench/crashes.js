// kill -9, round after round, during grading, jobs and backups. Whatever was acknowledged must be
// there exactly once: in the store, and in each backup that began afterwards.
// Usage: node bench/crashes.js [ROUNDS] [--redis]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { untilMetric } from '../tests/program/support/clients.js';
import { attempts, putAssignment, staffOf, submit } from '../tests/program/support/course.js';
import { startRedis } from '../tests/program/support/fleet.js';
import { launch, program, renderPng, run, startServer, tempFolder } from '../tests/program/support/harness.js';
import { ball } from '../tests/program/support/scenes.js';
import { report } from './support/load.js';

const rounds = Number(process.argv[2] ?? 200);
const redis = process.argv.includes('--redis') ? await startRedis() : null;
const store = redis ? ['--redis', redis.url] : ['--data-dir', tempFolder()];
const backupFile = path.join(tempFolder(), 'backup.db');
const serve = (flags) => startServer([...flags, '--claim-timeout', '1s']);
const jobScene = ball({ width: 160, height: 120, samples: 16 });
const LONGEST_ROUND = 400; // milliseconds
const ROUNDS_PER_RESTORE = 10;

let state = 1;
const random = (below) => (state = (state * 48271) % 2147483647) % below;
const counts = { replayed: 0, backupsKilled: 0, restores: 0 };

/** Sends numbered requests. One that got no 2xx is sent again, with the same key. */
class Sender {
  acknowledged = new Map();
  unanswered = [];
  next = 0;

  constructor(send) {
    this.send = send;
  }

  /** False if the server has gone. */
  async sendOne(server) {
    const number = this.unanswered.shift() ?? this.next++;
    const reply = await this.send(server, number, { 'idempotency-key': `${number}` }).catch(() => null);
    if (!reply || reply.status >= 300) {
      assert.ok(!reply || reply.status === 503, reply?.text);
      this.unanswered.push(number);
      return false;
    }
    counts.replayed += reply.headers.has('idempotent-replayed');
    this.acknowledged.set(number, reply.json);
    return true;
  }

  async sendUntilGone(server, pause) {
    while (await this.sendOne(server)) await sleep(pause);
  }
}

const grading = new Sender((server, number, headers) => submit(server, `s${number}`, headers));
const jobs = new Sender((server, _, headers) => server.post('/v1/jobs', jobScene, { headers }));
const promised = () => ({ grades: [...grading.acknowledged.values()], jobs: [...jobs.acknowledged.values()] });
const listJobs = async (server) => (await staffOf(server).get('/v1/jobs?limit=10000')).json.jobs;

const faults = { lost: 0, doubled: 0 };
async function audit(server, wanted) {
  const kept = await attempts(server);
  const numbers = new Map(kept.map(({ student, attempt }) => [student, attempt]));
  const ids = new Set((await listJobs(server)).map(({ id }) => id));
  faults.lost += wanted.grades.filter(({ student, attempt }) => numbers.get(student) !== attempt).length;
  faults.lost += wanted.jobs.filter(({ id }) => !ids.has(id)).length;
  faults.doubled += kept.length - numbers.size + Math.max(0, ids.size - jobs.next);
}

let backedUp; // what had been acknowledged when the last whole backup began

/** Makes one backup after another. The function that it returns kills the one in hand. */
function keepBackingUp() {
  let child;
  const ended = (async () => {
    for (;;) {
      const before = promised();
      child = launch([program, 'backup', '-o', backupFile, ...store], { stdio: 'ignore' });
      const [status, signal] = await child.closed;
      if (status === 0) backedUp = before;
      counts.backupsKilled += signal === 'SIGKILL';
      assert.ok(status === 0 || signal === 'SIGKILL' || redis, 'a backup failed');
      if (child.killed) return;
    }
  })();
  return () => (child.kill('SIGKILL'), ended);
}

async function auditBackup() {
  const flags = ['--data-dir', tempFolder()];
  const { status, stderr } = await run(['restore', backupFile, ...flags]);
  assert.equal(status, 0, stderr);
  const server = await serve(flags);
  await audit(server, backedUp);
  await server.kill();
  fs.rmSync(flags[1], { recursive: true });
  counts.restores++;
}

for (let round = 1; round <= rounds; round++) {
  const server = await serve(store);
  if (round === 1) await putAssignment(server);
  const senders = [...[10, 10, 10].map((pause) => grading.sendUntilGone(server, pause)), jobs.sendUntilGone(server, 50)];
  const killBackup = keepBackingUp();
  const isRestoreDue = round % ROUNDS_PER_RESTORE === 0;
  await sleep(random(LONGEST_ROUND));
  const killsRedis = redis && round % 4 === 0;
  await Promise.all([killsRedis && redis.kill(), server.kill(), killBackup(), ...senders]);
  if (killsRedis) await redis.start();
  if (isRestoreDue && backedUp) await auditBackup();
}

const server = await serve(store);
for (const sender of [grading, jobs])
  while (sender.unanswered.length > 0) assert.ok(await sender.sendOne(server));
await untilMetric(server, 'candela_jobs_unfinished', 0);
await audit(server, promised());
const [image, outcomes] = [await renderPng(jobScene), { right: 0, wrong: 0, givenUp: 0 }];
for (const { id, error } of await listJobs(server)) {
  const isRight = (await server.get(`/v1/jobs/${id}/image`)).bytes.equals(image);
  outcomes[isRight ? 'right' : /its server died/.test(error?.detail) ? 'givenUp' : 'wrong']++;
}
await server.stop();
await redis?.kill();

report(`acknowledged in ${rounds} rounds`, `${grading.next} grades, ${jobs.next} jobs`);
report('stored but unanswered, and so replayed', counts.replayed);
report('backups', `${counts.backupsKilled} killed, ${counts.restores} restored and checked`, counts.restores > 0);
report('jobs', `${outcomes.right} right, ${outcomes.givenUp} failed as their server kept dying`);
report('lost', faults.lost + outcomes.wrong, faults.lost + outcomes.wrong === 0, 'none');
report('counted twice', faults.doubled, faults.doubled === 0, 'none');
