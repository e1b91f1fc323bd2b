// How to lay out pictures with captions, so that they are as large as their space allows.

/** In CSS pixels. The gap before each tile holds its operator. */
const GAP = 24;
const NARROWEST = 125;
/** A wide tile has room for a line of words under its name and formula. */
const CAPTIONS = [
  { width: 220, height: 50, isFull: true },
  { width: 190, height: 32, isFull: false },
  { width: 0, height: 50, isFull: false }, // the formula goes under the name
];

/** @param {number} count @param {number} aspect of each picture
 * @param {{width: number, height: number}} space */
export function tiling(count, aspect, space) {
  const choices = Array.from({ length: count }, (_, i) => {
    const columns = i + 1;
    const room = Math.max(0, space.width / columns - GAP);
    const caption = CAPTIONS.find(({ width }) => width <= room) ?? CAPTIONS[0];
    const height = space.height / Math.ceil(count / columns) - caption.height;
    const picture = Math.max(0, Math.min(room, height * aspect));
    const tile = Math.max(picture, caption.width || room);
    return { columns, gap: GAP, picture, tile, caption };
  });
  const legible = choices.filter(({ columns, tile }) => columns === 1 || tile >= NARROWEST);
  return legible.reduce((best, each) => (each.picture > best.picture ? each : best));
}
