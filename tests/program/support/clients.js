// Clients that do what fetch will not: stall, leave, or send exactly these bytes.
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from './harness.js';
import { ball } from './scenes.js';

/**
 * A socket that has sent `text`, from the loopback address `server.from` if there is one. `heard`
 * is what came back so far; `ended` gives all of it.
 */
export async function connect(server, text = '') {
  const socket = net.connect({ port: server.port, host: '127.0.0.1', localAddress: server.from });
  socket.heard = '';
  socket.on('data', (chunk) => (socket.heard += chunk.toString('latin1')));
  socket.on('error', () => {});
  socket.ended = new Promise((resolve) => socket.on('close', () => resolve(socket.heard)));
  await once(socket, 'connect');
  socket.write(text);
  return socket;
}

/** A request's line and headers. */
export function head(line, headers = {}) {
  const fields = Object.entries({ Host: 'localhost', ...headers });
  return `${line} HTTP/1.1\r\n${fields.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`;
}

/** All that the server says to one request. */
export async function exchange(server, line, headers = {}, body = '') {
  return (await connect(server, head(line, { Connection: 'close', ...headers }) + body)).ended;
}

/** Starts a render. `reply` gives null once `leave` has been called. */
export function startRender(server, scene) {
  const controller = new AbortController();
  const reply = server.post('/v1/render', scene, { signal: controller.signal }).catch((error) => {
    if (error.name !== 'AbortError') throw error;
    return null;
  });
  return { reply, leave: () => controller.abort() };
}

export const untilMetric = (server, name, value) =>
  until(async () => (await server.metric(name)) === value, `${name} to be ${value}`);

/** The job, once `condition` holds for it; by default, once it is over. */
export function untilJob(
  client,
  id,
  condition = (job) => !['queued', 'running'].includes(job.state),
) {
  return until(async () => {
    const { status, json } = await client.get(`/v1/jobs/${id}`);
    return status === 200 && condition(json) && json;
  }, `job ${id}`);
}

/** Submits ever longer jobs until one has begun and still has far to go, on any machine. */
export async function jobInMidRun(client) {
  for (let samples = 4; ; samples *= 2) {
    const scene = ball({ width: 320, height: 480, samples });
    const { id } = (await client.post('/v1/jobs', scene)).json;
    await sleep(100);
    const { progress } = await untilJob(client, id, (job) => job.progress > 0);
    if (progress < 0.25) return { id, scene };
    await client.request('DELETE', `/v1/jobs/${id}`);
  }
}
