// Runs the built program and its server for the tests and the benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';

export const root = path.resolve(path.dirname(fileURLToPath(import.meta.url)), '../../..');
export const program = path.resolve(process.env.CANDELA ?? path.join(root, 'build/candela'));

/** A sanitizer reserves terabytes of addresses, so its builds cannot run under a cap on memory. */
export const isSanitized = () => /__[at]san_init/.test(fs.readFileSync(program, 'latin1'));

const children = new Map(); // each with the signal that ends it
const folders = [];
process.on('exit', () => {
  for (const [child, signal] of children) child.kill(signal);
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export const asBody = (value) =>
  typeof value === 'string' || value instanceof Uint8Array || value instanceof FormData
    ? value
    : JSON.stringify(value);

/** A new folder, removed at exit, holding `files`: {name: text, bytes or a JSON value}. */
export function tempFolder(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'candela-'));
  folders.push(folder);
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), asBody(contents));
  }
  return folder;
}

/** Like spawn, but the child never outlives this process. `closed` gives [status, signal]. */
export function launch([command, ...args], { env, ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...env } });
  children.set(child, options.killSignal ?? 'SIGKILL');
  child.closed = once(child, 'close').finally(() => children.delete(child));
  return child;
}

/** Runs `candela ...args`. Gives its status, stderr, and stdout as text and as `bytes`. */
export async function run(args, { input = '', prefix = [], ...options } = {}) {
  const child = launch([...prefix, program, ...args], options);
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => {}).end(asBody(input));
  const [status, signal] = await child.closed;
  const bytes = Buffer.concat(out);
  return { status, signal, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() };
}

/** The PNG that `candela render` makes of a scene; throws if it fails. */
export async function renderPng(scene, args = [], options = {}) {
  const result = await run(['render', '-', '-o', '-', ...args], { input: scene, ...options });
  if (result.status !== 0) throw new Error(`render failed: ${result.signal ?? result.stderr}`);
  return result.bytes;
}

/** {width, height, data (RGBA), at(x, y) giving [r, g, b]}. */
export function decodePng(bytes) {
  const { width, height, data } = PNG.sync.read(Buffer.from(bytes));
  const at = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
  return { width, height, data, at };
}

/** A PNG whose pixels are color(x, y), as [r, g, b]. */
export function encodePng(width, height, color) {
  const png = new PNG({ width, height });
  for (let i = 0; i < width * height; i++) {
    png.data.set([...color(i % width, Math.floor(i / width)), 255], 4 * i);
  }
  return PNG.sync.write(png);
}

/** A multipart form with a file for each of {name: text or bytes}. */
export function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, new Blob([value]), name);
  return form;
}

/** Polls until `condition` gives something true, and gives that. The limit only catches a hang. */
export async function until(condition, what = String(condition), seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(10)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`gave up waiting for ${what}`);
}

const STAFF_TOKEN = 'staff-token-for-tests';
export const staff = { authorization: `Bearer ${STAFF_TOKEN}` };

/** An HTTP client. Replies are {status, headers, bytes, text, json}. */
export class Client {
  constructor(url) {
    this.url = url;
  }

  /** `body` is text, bytes, a FormData or a JSON value; `options` are fetch's. */
  async request(method, route, body, options = {}) {
    const init = { method, body: body === undefined ? undefined : asBody(body), ...options };
    const response = await fetch(this.url + route, init);
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = bytes.length > 0 && /json/.test(response.headers.get('content-type'));
    return {
      status: response.status,
      headers: response.headers,
      bytes,
      json: isJson ? JSON.parse(bytes) : undefined,
      get text() {
        return bytes.toString();
      },
    };
  }

  get(route, options) {
    return this.request('GET', route, undefined, options);
  }

  post(route, body, options) {
    return this.request('POST', route, body, options);
  }

  /** One value from /metrics, such as 'candela_renders_total'; 0 if it is not there. */
  async metric(name) {
    const lines = (await this.get('/metrics')).text.split('\n');
    const line = lines.find((candidate) => candidate.startsWith(`${name} `));
    return line ? Number(line.slice(name.length)) : 0;
  }
}

class Server extends Client {
  constructor(url, child, dataDir, readLog) {
    super(url);
    Object.assign(this, { child, dataDir, readLog, port: Number(new URL(url).port) });
  }

  /** All that it has written to standard error. */
  get log() {
    return this.readLog();
  }

  /** Sends SIGTERM, and throws unless it exits with 0, as it does not after a sanitizer's report. */
  async stop() {
    if (this.killed) return;
    this.child.kill('SIGTERM');
    const [status, signal] = await this.child.closed;
    if (status !== 0)
      throw new Error(`server ended with ${status ?? signal}:\n${this.log.slice(-8000)}`);
  }

  async kill() {
    this.killed = true;
    this.child.kill('SIGKILL');
    await this.child.closed;
  }
}

/**
 * Starts `candela serve ...args` on a free loopback port, with two threads, STAFF_TOKEN and a new
 * data folder unless told otherwise. `prefix` is a command to run it under, and `binary` another
 * build of Candela. Call stop() at the end.
 */
export async function startServer(args = [], options = {}) {
  const { dataDir = tempFolder(), env, prefix = [], binary = program } = options;
  const logFile = path.join(tempFolder(), 'log');
  const log = fs.openSync(logFile, 'w');
  const child = launch([...prefix, binary, 'serve', ...args], {
    stdio: ['ignore', 'ignore', log],
    env: {
      CANDELA_LISTEN: '127.0.0.1:0',
      CANDELA_THREADS: '2',
      CANDELA_DATA_DIR: dataDir,
      CANDELA_ADMIN_TOKEN: STAFF_TOKEN,
      ...env,
    },
  });
  fs.closeSync(log);
  const readLog = () => fs.readFileSync(logFile, 'utf8');
  const [, url] = await until(() => {
    if (child.exitCode !== null || child.signalCode) throw new Error(`no server: ${readLog()}`);
    return /listening on (http:\/\/[^\s"]+)[\s"]/.exec(readLog());
  }, 'the server to listen');
  return new Server(url, child, dataDir, readLog);
}

/** The most memory that a server has ever held, in bytes. */
export const peakMemory = (server) =>
  1024 * /VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1];

/** startServer for one test, which stops it when it ends. */
export async function serverFor(test, args, options) {
  const server = await startServer(args, options);
  test.after(() => server.stop());
  return server;
}
