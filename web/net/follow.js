// Keeps something that the server computes in step with a scene that keeps changing.
import { state } from '../model/store.js';
import { clamp } from '../model/vector.js';
import { onRefusal, pause } from './api.js';

/** @import { Refusal } from './api.js' */
/** @typedef {(signal: AbortSignal) => Promise<void>} Step */

const GRACE_MS = 300;
const REST_MS = { holding: 200, free: 40, most: 600 };

/** Gives a function to call after each change. It runs `draft`, and once the changes rest,
 * `refine`. One run is alive at a time, so an old answer can never follow a newer one. A change
 * aborts it at once, except that a draft gets a moment to finish: a steady drag would otherwise
 * never show a frame.
 * @param {{draft?: Step, refine?: Step, refused: (refusal: Refusal) => void}} work */
export function follower({ draft, refine, refused }) {
  let run = new AbortController();
  let graceEnds = 0;
  let waiting = 0; // a timer, while a change waits for the draft

  async function steps(/** @type {AbortSignal} */ signal) {
    const start = performance.now();
    try {
      await draft?.(signal);
    } finally {
      if (!signal.aborted) graceEnds = 0;
      if (!signal.aborted && waiting) restart();
    }
    // Where drafts are slow, so are the changes, and refining between them would only be in the way.
    const rest = state.holding ? REST_MS.holding : REST_MS.free;
    await pause(clamp(2 * (performance.now() - start), rest, REST_MS.most), signal);
    await refine?.(signal);
  }

  function restart() {
    clearTimeout(waiting);
    waiting = 0;
    run.abort();
    const { signal } = (run = new AbortController());
    graceEnds = performance.now() + GRACE_MS;
    steps(signal).catch(onRefusal(refused));
  }

  return () => {
    const grace = graceEnds - performance.now();
    if (grace > 0) waiting ||= setTimeout(restart, grace);
    else restart();
  };
}
