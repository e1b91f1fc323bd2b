// Places labels near their points, so that none covers another or leaves the picture.
import { overlap } from './bounds.js';
import { add, clamp, radians, rotate } from './vector.js';

/** @import { Box } from './bounds.js' */
/** A label belongs at `from`, on the side `towards`, which is a unit vector.
 * @typedef {{from: number[], towards: number[], width: number}} Label */

const HEIGHT = 22;
const GAPS = [16, 22, 30, 42, 58, 78, 104];
const TURNS = [0, 40, -40, 80, -80, 130, -130, 180];

/** Offsets for a label that points along x, the nearest to its first choice first. */
const OFFSETS = GAPS.flatMap((gap) => TURNS.map((turn) => ({ gap, turn }))).sort(
  (a, b) => a.gap + Math.abs(a.turn) / 5 - (b.gap + Math.abs(b.turn) / 5),
);

/** The middle of each label. Earlier ones choose first.
 * @param {Label[]} labels @param {Box[]} obstacles @param {{width: number, height: number}} picture */
export function placeLabels(labels, obstacles, picture) {
  const taken = [...obstacles];
  return labels.map(({ from, towards, width }) => {
    const half = [width / 2, HEIGHT / 2];
    const limits = [picture.width, picture.height];
    /** @param {number[]} point */
    const inside = (point) => point.map((x, i) => clamp(x, half[i], limits[i] - half[i]));
    const choices = OFFSETS.map(({ gap, turn }) => {
      const middle = inside(
        add(inside(from), rotate([...towards, 0], [0, 0, 1], radians(turn)), gap),
      );
      return { middle, min: add(middle, half, -1), max: add(middle, half) };
    });
    /** @param {Box} box */
    const isFree = (box) =>
      taken.every((other) => overlap(box, other, 0) <= 0 || overlap(box, other, 1) <= 0);
    const chosen = choices.find(isFree) ?? choices[0];
    taken.push(chosen);
    return chosen.middle;
  });
}
