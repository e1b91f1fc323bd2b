// A 320×240 preview while long renders run, and how soon a render that nobody wants stops.
// Usage: node bench/preview.js
import { setTimeout as sleep } from 'node:timers/promises';
import { startRender, untilMetric } from '../tests/program/support/clients.js';
import { startServer } from '../tests/program/support/harness.js';
import { endless } from '../tests/program/support/scenes.js';
import { percentile, report, timed } from './support/load.js';
import { poster, preview } from './support/previews.js';

const MOST_MILLISECONDS = 100;
const server = await startServer();

function reportTimes(name, times) {
  const [median, worst] = [percentile(times, 0.5), Math.max(...times)];
  report(
    name,
    `median ${median.toFixed(1)} ms, worst of ${times.length} ${worst.toFixed(1)} ms`,
    worst < MOST_MILLISECONDS,
    `under ${MOST_MILLISECONDS} ms`,
  );
}

async function timePreviews(name, scenes) {
  const renders = scenes.map((scene) => startRender(server, scene));
  await untilMetric(server, 'candela_renders_running', scenes.length);
  const times = [];
  for (let i = 0; i < 50; i++) {
    await sleep(i % 10);
    times.push(await timed(() => preview(server)));
  }
  for (const { leave } of renders) leave();
  await untilMetric(server, 'candela_renders_running', 0);
  reportTimes(`preview ${name}`, times);
}

/** Until the last of the render's threads has let go, as /metrics tells it. */
async function timeStops(name, scene) {
  const times = [];
  for (let i = 0; i < 10; i++) {
    const { leave } = startRender(server, scene);
    await untilMetric(server, 'candela_renders_running', 1);
    await sleep(100);
    times.push(
      await timed(async () => {
        leave();
        while (await server.metric('candela_renders_running'));
      }),
    );
  }
  reportTimes(`stopping ${name}`, times);
}

await timePreviews('alone', []);
await timePreviews('beside a poster', [poster(0)]);
await timePreviews('beside four posters', [0, 1, 2, 3].map(poster));
await timePreviews('beside a hall of mirrors', [endless()]);
await timeStops('a poster', poster(0));
await timeStops('a hall of mirrors', endless());
await server.post('/v1/jobs', poster(0));
await timePreviews('beside a job', []);
await server.stop();
