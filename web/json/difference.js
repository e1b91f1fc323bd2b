// Where two texts differ.

/** `before` from `start` to `end` gave way to something `growth` characters longer.
 * @typedef {{start: number, end: number, growth: number}} Difference */

const STRIDE = 1024; // comparing slices is many times quicker than comparing characters

/** How far, up to `most`, the texts agree.
 * @param {number} most @param {(from: number, to: number) => boolean} agree */
function agreement(most, agree) {
  let length = 0;
  for (const step of [STRIDE, 1]) {
    while (length + step <= most && agree(length, length + step)) length += step;
  }
  return length;
}

/** @param {string} before @param {string} after @returns {Difference} */
export function difference(before, after) {
  const shorter = Math.min(before.length, after.length);
  const head = agreement(shorter, (from, to) => before.slice(from, to) === after.slice(from, to));
  const tail = agreement(
    shorter - head,
    (from, to) => before.slice(-to, before.length - from) === after.slice(-to, after.length - from),
  );
  return { start: head, end: before.length - tail, growth: after.length - before.length };
}
