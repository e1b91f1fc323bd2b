// A render of any length: a plain request if it is quick, else a job that shows its progress.
import { state, update } from '../model/store.js';
import { Refusal, onRefusal, pause, request, requestJson } from './api.js';

/** @import { Query } from './api.js' */
/** @typedef {{body: string, query: Query, signal: AbortSignal}} Order */

export const PATIENCE_MS = 1500;
const JOBLESS_MS = 15_000;
const POLL_MS = 150;

/** Null if the server is at work on it for too long. Time lost to an outage does not count.
 * @param {Order} order @returns {Promise<Blob | null>} */
export async function renderWithin(order, milliseconds = PATIENCE_MS) {
  for (;;) {
    const deadline = AbortSignal.timeout(milliseconds);
    const signal = AbortSignal.any([order.signal, deadline]);
    try {
      return await request('v1/render', { ...order, signal });
    } catch (error) {
      if (error !== deadline.reason) throw error;
      if (!state.outage) return null;
      milliseconds = PATIENCE_MS;
    }
  }
}

/** @param {string} route @param {AbortSignal} signal @param {(share: number) => void} report */
async function awaitJob(route, signal, report) {
  for (;;) {
    const job = await requestJson(route, { signal });
    if (job.state === 'done') return request(`${route}/image`, { signal });
    if (job.state === 'failed' || job.state === 'cancelled') {
      throw new Refusal({ detail: `the render was ${job.state}`, ...job.error });
    }
    report(job.progress);
    await pause(POLL_MS, signal);
  }
}

/** A job outlives its client, so an abort, or leaving the page, has to cancel it.
 * @param {Order} order @param {(share: number) => void} report */
async function renderAsJob({ signal, ...order }, report) {
  // Aborting the order would lose the job's id, and leave it running.
  const { id } = await requestJson('v1/jobs', { ...order, patience: signal });
  const route = `v1/jobs/${id}`;
  const cancel = () =>
    request(route, { method: 'DELETE', keepalive: true }).catch(onRefusal(() => {}));
  addEventListener('pagehide', cancel);
  try {
    return await awaitJob(route, signal, report);
  } finally {
    removeEventListener('pagehide', cancel);
    if (signal.aborted) cancel();
  }
}

let mayStartJobs = true;

/** A job is stored, so a page that must change nothing on the server waits for plain requests. */
export function forbidJobs() {
  mayStartJobs = false;
}

/** The PNG, or null if the user cancelled it, or it is too long to make without a job.
 * @param {Order} order @param {string} label @param {boolean} isLong known to need a job */
export async function render(order, label, isLong = false) {
  if (!mayStartJobs) return renderWithin(order, JOBLESS_MS);
  const quick = isLong ? null : await renderWithin(order);
  if (quick) return quick;
  const user = new AbortController();
  const cancel = () => user.abort();
  const others = () => state.tasks.filter((task) => task.cancel !== cancel);
  /** @param {number} share */
  const report = (share) => update({ tasks: [...others(), { label, share, cancel }] });
  try {
    report(0);
    return await renderAsJob(
      { ...order, signal: AbortSignal.any([order.signal, user.signal]) },
      report,
    );
  } catch (error) {
    if (error !== user.signal.reason) throw error;
    return null;
  } finally {
    update({ tasks: others() });
  }
}
