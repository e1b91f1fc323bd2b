// The greedy clients of crowd.js. They have a process of their own, so that they cannot delay its
// clock. Asked by a message, it answers with how often each client got each status.
// Usage: node bench/support/greedy.js URL
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, head } from '../../tests/program/support/clients.js';
import { encodePng, formOf } from '../../tests/program/support/harness.js';
import { ball, bulkyObj, crowd, endless, flat } from '../../tests/program/support/scenes.js';
import { Caller } from './callers.js';

const PAUSE = 0.1; // seconds between a reply and the next request, whatever Retry-After says

const tallies = {};
process.on('message', () => process.send(tallies));
process.on('disconnect', () => process.exit());

/** Starts a new client, which keeps `width` calls of `act(caller, number)` going for ever. */
function greedy(name, width, act, pause = PAUSE) {
  const tally = (tallies[name] = {});
  const caller = new Caller(process.argv[2], 10 + Object.keys(tallies).length);
  let number = 0;
  for (let i = 0; i < width; i++) {
    (async () => {
      for (;;) {
        const { status } = await act(caller, number++).catch(() => ({ status: 'cut' }));
        tally[status] = (tally[status] ?? 0) + 1;
        await sleep(2000 * pause * Math.random());
      }
    })();
  }
}

/** Sends `text`, and then neither sends nor reads. */
async function stall(caller, text) {
  const socket = (await connect(caller)).pause();
  socket.write(text);
  await sleep(10000);
  socket.destroy();
  return { status: 'stalled' };
}

const huge = endless(0, { width: 4800, height: 4200 });
const large = { width: 3000, height: 3000 };
const saved = (await new Caller(process.argv[2], 9).post('/v1/scenes', crowd(330000))).json.id;
const halfUpload = head('POST /v1/assets', { 'Content-Length': 1e8 }) + 'x'.repeat(5e7);
const form = formOf({
  image: encodePng(1200, 900, (x, y) => [x % 256, y % 256, 0]),
  scene: JSON.stringify(ball({ width: 1200, height: 900 })),
});
const encoded = new Response(form);
const wrong = { headers: Object.fromEntries(encoded.headers), bytes: Buffer.from(await encoded.arrayBuffer()) };

greedy('a job for all the memory, and more jobs', 2, (caller, n) =>
  n === 0 ? caller.post('/v1/jobs?format=pfm', huge) : caller.post('/v1/jobs', endless(n)),
);
greedy('300 slow renders', 300, (caller, n) => caller.post('/v1/render', endless(n)), 1);
greedy('renders that need much memory', 4, (caller, n) =>
  caller.post('/v1/render?format=pfm', n % 2 ? endless(n, large) : flat(n % 256, large.width, large.height)),
);
greedy('a 15 MB scene, 64 at once', 64, (caller, n) => caller.get(`/v1/scenes/${saved}.png?width=${1 + n}`), 1);
greedy('large images, never read', 4, (caller, n) => {
  const scene = JSON.stringify(flat(n % 256, 2000, 1600));
  return stall(caller, head('POST /v1/render?format=pfm', { 'Content-Length': scene.length }) + scene);
});
greedy('large uploads, never finished', 3, (caller) => stall(caller, halfUpload));
greedy('wrong images to diagnose', 8, (caller) => caller.post('/v1/compare', wrong.bytes, wrong));
greedy('images to fill the cache', 2, (caller, n) => caller.post('/v1/render?format=pfm', flat(1, 500, 400 + n)));
greedy('assets to fill the store', 2, (caller, n) => caller.post('/v1/assets', bulkyObj(n, 2e6)));
greedy('tiny scenes, and cancelled jobs', 2, async (caller, n) => {
  if (n % 2) return caller.post('/v1/scenes', { name: `${n}` });
  const reply = await caller.post('/v1/jobs', endless(n));
  return reply.status === 202 ? caller.request('DELETE', `/v1/jobs/${reply.json.id}`) : reply;
});
