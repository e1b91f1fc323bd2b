// A real redis-server and a real nginx on loopback.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { Client, launch, root, tempFolder, until } from './harness.js';

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

async function end(child, signal) {
  child.kill(signal);
  await child.closed;
}

/** A Redis with a password and an append-only file. After kill(), start() brings it back. */
export async function startRedis(extra = []) {
  const port = await freePort();
  const settings = {
    bind: '127.0.0.1',
    port,
    dir: tempFolder(),
    appendonly: 'yes',
    appendfsync: 'always',
    requirepass: 'secret',
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const redis = {
    url: `redis://:secret@127.0.0.1:${port}/2`,
    async start() {
      let said = '';
      redis.child = launch(['redis-server', ...args, ...extra]);
      redis.child.stdout.on('data', (chunk) => (said += chunk));
      await until(() => {
        if (redis.child.exitCode !== null) throw new Error(`no Redis: ${said}`);
        return said.includes('Ready to accept');
      });
    },
    kill: () => end(redis.child, 'SIGKILL'),
    /** What redis-cli prints for a command. */
    cli: (...words) =>
      execFileSync('redis-cli', ['-p', port, '-n', 2, ...words], {
        env: { ...process.env, REDISCLI_AUTH: settings.requirepass },
        encoding: 'utf8',
      }).trim(),
  };
  await redis.start();
  return redis;
}

/** Runs nginx on the text that `configure(port, folder)` gives. Returns a Client with stop(). */
export async function startNginx(configure) {
  const [port, folder] = [await freePort(), tempFolder()];
  fs.chmodSync(folder, 0o755); // its workers may run as another user
  const file = path.join(folder, 'nginx.conf');
  fs.writeFileSync(file, `daemon off;\n${configure(port, folder)}`);
  const child = launch(['nginx', '-p', folder, '-e', 'stderr', '-c', file], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ['ignore', 'ignore', 'pipe'],
    killSignal: 'SIGTERM', // SIGKILL would leave its workers behind
  });
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  const client = new Client(`http://127.0.0.1:${port}`);
  await until(() => {
    if (child.exitCode !== null) throw new Error(`no nginx: ${said}`);
    return client.get('/healthz').catch(() => null);
  });
  return Object.assign(client, { port, child, stop: () => end(child, 'SIGTERM') });
}

/** docker/nginx.conf, with only its addresses and its folder changed. */
export function startBalancer(nodes) {
  return startNginx((port, folder) =>
    fs
      .readFileSync(path.join(root, 'docker/nginx.conf'), 'utf8')
      .replaceAll('/tmp/', `${folder}/`)
      .replace('listen 8080;', `listen 127.0.0.1:${port};`)
      .replace(/server node:8080(.*)/, (_, rest) =>
        nodes.map((node) => `server 127.0.0.1:${node.port}${rest}`).join('\n'),
      ),
  );
}
