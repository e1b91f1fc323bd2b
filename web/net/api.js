// Requests to the server. One that finds it down, busy or locked says so in the store, and tries
// again until it is answered or aborted; so callers see only answers.
import { randomId } from '../model/ids.js';
import { state, update, watch } from '../model/store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Outage } from '../model/store.js' */
/** @typedef {Record<string, string | string[] | number | undefined>} Query */
/** `patience` ends the waits between attempts, but unlike `signal` never an attempt itself.
 * @typedef {{method?: string, body?: BodyInit, query?: Query, signal?: AbortSignal,
 *   patience?: AbortSignal, keepalive?: boolean}} Options */

const RETRY_MS = 1000;
const LONGEST_WAIT_MS = 300_000;
const SPREAD = 0.2; // of a wait is added at random, so that a whole class does not return at once
const HOPELESS_MS = 20_000; // a 503 after this long is the server's time limit, and would recur
/** A POST to these makes something, so its retries carry one key and the server makes it once. */
const CREATING = /^v1\/(jobs|assignments\/[^/]+\/submissions)$/;

/** @type {Outage} */
const BUSY = { kind: 'busy', message: 'The server is busy. Your edits are kept; retrying…' };

/** The server understood, and said no. */
export class Refusal extends Error {
  /** @param {Json} problem as RFC 9457 has it */
  constructor(problem) {
    super(problem.detail);
    /** @type {string} */
    this.pointer = problem.pointer ?? '';
    /** @type {number | undefined} */
    this.line = problem.line;
  }
}

/** Wakes requests that wait for a token. */
const tokens = new EventTarget();
watch(['token'], () => tokens.dispatchEvent(new Event('change')));

/** Rejects if aborted. @param {(wake: () => void) => void} arrange @param {AbortSignal} [signal]
 * @returns {Promise<void>} */
function waitFor(arrange, signal) {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    arrange(resolve);
    signal?.addEventListener('abort', () => reject(signal.reason), { once: true });
  });
}

/** @param {number} milliseconds @param {AbortSignal} [signal] */
export const pause = (milliseconds, signal) =>
  waitFor((wake) => setTimeout(wake, milliseconds), signal);

const ROOT = new URL('..', import.meta.url);

/** Relative to the editor's own files, so that the editor works under a reverse proxy's prefix.
 * @param {string} route @param {Query} query */
export function urlOf(route, query = {}) {
  const url = new URL(route, ROOT);
  for (const [key, value] of Object.entries(query)) {
    for (const each of [value ?? ''].flat()) {
      if (each !== '') url.searchParams.append(key, String(each));
    }
  }
  return url.href;
}

/** @param {Response | null} response null if there was none @returns {Outage | null} */
function outageOf(response) {
  if (!response || response.status === 502 || response.status === 504) {
    return { kind: 'down', message: 'The server is not answering. Your edits are kept; retrying…' };
  }
  if (response.status === 401) {
    const message = state.token ? 'The server refused that token.' : 'This server wants a token.';
    return { kind: 'token', message };
  }
  return response.status === 429 || response.status === 503 ? BUSY : null;
}

/** `Retry-After` holds seconds or a date. @param {Response | null} response */
function waitAskedBy(response) {
  const asked = response?.headers.get('retry-after') ?? '';
  const milliseconds = /^\d+$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - Date.now();
  return (
    Math.min(Math.max(milliseconds || 0, RETRY_MS), LONGEST_WAIT_MS) * (1 + SPREAD * Math.random())
  );
}

/** When each route that was busy may be asked again. That binds new requests too, or every edit
 * would ask at once. @type {Map<string, number>} */
const reopenings = new Map();
let waiters = 0;

/** @param {Outage | null} outage */
function announce(outage) {
  const shown = outage ?? (waiters > 0 ? BUSY : null);
  if (shown?.message !== state.outage?.message) update({ outage: shown });
}

/** @param {string} route @param {AbortSignal} [signal] */
async function awaitTurn(route, signal) {
  const left = () => (reopenings.get(route) ?? 0) - performance.now();
  if (left() <= 0) return;
  waiters++;
  try {
    announce(BUSY);
    while (left() > 0) await pause(left(), signal);
  } finally {
    waiters--;
    // The banner goes if the user has given up, and no other request has come to wait.
    if (signal?.aborted) setTimeout(() => state.outage === BUSY && announce(null), RETRY_MS);
  }
}

/** The body is read here, so that a connection that breaks halfway counts as no answer.
 * @param {string} route @param {Options} options @param {string} key */
async function attempt(route, { query, body, method = body ? 'POST' : 'GET', ...rest }, key) {
  const headers = new Headers(state.token ? { authorization: `Bearer ${state.token}` } : {});
  if (method === 'POST' && CREATING.test(route)) headers.set('idempotency-key', key);
  try {
    const response = await fetch(urlOf(route, query), { method, body, headers, ...rest });
    return { response, blob: await response.blob() };
  } catch {
    rest.signal?.throwIfAborted();
    return null;
  }
}

/** @param {Blob} blob @returns {Promise<Json>} */
const decodeJson = async (blob) => JSON.parse(await blob.text());

/** @param {{response: Response, blob: Blob}} reply */
async function refusalOf({ response, blob }) {
  const detail = `the server answered ${response.status} ${response.statusText}`;
  return new Refusal({ detail, ...(await decodeJson(blob).catch(() => ({}))) });
}

/** Gives the body. Throws a Refusal, or the signal's reason.
 * @param {string} route @param {Options} options */
export async function request(route, options = {}) {
  const { signal, patience = signal } = options;
  const key = randomId();
  for (;;) {
    await awaitTurn(route, patience);
    const { token } = state;
    const start = performance.now();
    const reply = await attempt(route, options, key);
    const response = reply?.response ?? null;
    if (token !== state.token) continue;
    const ranOutOfTime = response?.status === 503 && performance.now() - start > HOPELESS_MS;
    const outage = ranOutOfTime ? null : outageOf(response);
    announce(outage);
    if (reply && !outage) {
      if (reply.response.ok) return reply.blob;
      const refusal = await refusalOf(reply);
      signal?.throwIfAborted();
      throw refusal;
    }
    if (outage === BUSY) reopenings.set(route, performance.now() + waitAskedBy(response));
    else if (outage?.kind === 'down') await pause(waitAskedBy(response), patience);
    else await waitFor((wake) => tokens.addEventListener('change', wake, { once: true }), patience);
  }
}

/** Never gives an answer that came after an abort.
 * @param {string} route @param {Options} options @returns {Promise<Json>} */
export async function requestJson(route, options = {}) {
  const value = await decodeJson(await request(route, options));
  options.signal?.throwIfAborted();
  return value;
}

/** The same for a PNG, whose stored values are left as they are.
 * @param {Blob} png @param {AbortSignal} [signal] */
export async function decodeImage(png, signal) {
  const image = await createImageBitmap(png, { colorSpaceConversion: 'none' });
  signal?.throwIfAborted();
  return image;
}

/** @param {string} route @param {Options} options */
export const requestImage = async (route, options = {}) =>
  decodeImage(await request(route, options), options.signal);

/** What the server says of a pixel of the scene's own image.
 * @param {Json} scene @param {number[]} pixel @param {Options} options */
export const explainPixel = (scene, pixel, options) =>
  requestJson('v1/explain', { body: JSON.stringify({ scene, pixel }), ...options });

/** @param {unknown} error */
const isAbort = (error) => error instanceof DOMException && error.name === 'AbortError';

/** For `catch`: lets an abort pass, hands a refusal to `report`, and throws anything else again.
 * @param {(refusal: Refusal) => void} report */
export const onRefusal = (report) => (/** @type {unknown} */ error) => {
  if (error instanceof Refusal) report(error);
  else if (!isAbort(error)) throw error;
};
