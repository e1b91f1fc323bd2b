// Vectors as [x, y, z], in double precision, and seeded chance.

export const add = (a, b) => a.map((x, i) => x + b[i]);
export const sub = (a, b) => a.map((x, i) => x - b[i]);
export const mul = (a, b) => a.map((x, i) => x * b[i]);
export const scale = (a, s) => a.map((x) => x * s);
export const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const unit = (a) => scale(a, 1 / Math.hypot(...a));
export const sum = (vectors) => vectors.reduce(add, [0, 0, 0]);
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
export const radians = (degrees) => (degrees * Math.PI) / 180;

/** The same seed draws the same values on every machine. */
export function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  const number = (low = 0, high = 1) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return low + ((high - low) * ((mixed ^ (mixed >>> 13)) >>> 0)) / 2 ** 32;
  };
  const vector = (low = -1, high = -low) => [0, 1, 2].map(() => number(low, high));
  const pick = (list) => list[Math.floor(number(0, list.length))];
  return { number, vector, pick, maybe: (chance, value) => (number() < chance ? value : undefined) };
}
