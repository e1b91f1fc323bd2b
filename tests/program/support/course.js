// A small course: its staff, its students, one assignment, and either kind of store.
import { startRedis } from './fleet.js';
import { Client, encodePng, formOf, staff, startServer, tempFolder } from './harness.js';
import { flat } from './scenes.js';

/** A Client that adds `headers` to every request. */
class Caller extends Client {
  constructor(server, headers) {
    super(server.url);
    Object.assign(this, { port: server.port, headers });
  }

  request(method, route, body, options = {}) {
    const headers = { ...this.headers, ...options.headers };
    return super.request(method, route, body, { ...options, headers });
  }

  delete(route, options) {
    return this.request('DELETE', route, undefined, options);
  }
}

export const staffOf = (server) => new Caller(server, staff);

/** With these flags, the tests can stand for a proxy and say whom a request is from. */
export const BEHIND_PROXY = ['--trusted-proxy', '127.0.0.1'];
export const addressOf = (number) => `192.0.2.${number}`;
export const studentOf = (server, number) =>
  new Caller(server, { 'x-forwarded-for': addressOf(number) });

export const STORES = ['SQLite', 'Redis'];

/**
 * An empty store that lasts for one test. `flags` name it to any command, and `serve` starts a
 * server on it.
 */
export async function storeFor(t, kind, redisFlags = []) {
  const redis = kind === 'Redis' ? await startRedis(redisFlags) : null;
  const dataDir = tempFolder();
  const flags = redis ? ['--redis', redis.url] : ['--data-dir', dataDir];
  const servers = [];
  t.after(() => Promise.all(servers.map((server) => server.stop())).finally(redis?.kill));
  async function serve(args = [], options = {}) {
    const server = await startServer([...flags, ...BEHIND_PROXY, ...args], { dataDir, ...options });
    servers.push(server);
    return server;
  }
  return { redis, dataDir, flags, serve };
}

export const courseFor = async (t, kind, args) => (await storeFor(t, kind)).serve(args);

export const putAssignment = (server, scene = flat(90)) =>
  staffOf(server).request('PUT', '/v1/assignments/hw', {
    title: 'Grey',
    tests: [{ name: 'grey', scene, points: 5 }],
  });

const rightImage = encodePng(8, 6, () => [90, 90, 90]);

/** Records an attempt, which earns all 5 points of the usual assignment. */
export const submit = (server, student, headers = {}, grey = rightImage) =>
  staffOf(server).post('/v1/assignments/hw/submissions', formOf({ student, grey }), { headers });

export const grades = async (server) =>
  (await staffOf(server).get('/v1/assignments/hw/grades.csv')).text;

export const attempts = async (server) =>
  (await staffOf(server).get('/v1/assignments/hw/submissions')).json.submissions;

/** Calls `send` with 0, 1, 2… until it is refused. Gives the replies before that, and the refusal. */
export async function untilRefused(send) {
  const taken = [];
  while (taken.length < 5000) {
    const reply = await send(taken.length);
    if (reply.status >= 300) return { taken, refusal: reply };
    taken.push(reply);
  }
  throw new Error('nothing was ever refused');
}
