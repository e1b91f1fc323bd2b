// Scenes whose pixels or whose cost are known beforehand.

/** Every pixel is `level` of 255. */
export const flat = (level, width = 8, height = 6) => ({
  image: { width, height },
  background: level / 255,
});

/** A lit ball on a floor, with detail in every band. */
export const ball = (image = {}) => ({
  image: { width: 64, height: 48, ...image },
  camera: { position: [0, 2, 5] },
  lights: [{ type: 'point', position: [4, 5, 4] }],
  objects: [
    { type: 'sphere', material: { color: [0.9, 0.2, 0.1], specular: 0.5, reflect: 0.3 } },
    {
      type: 'plane',
      point: [0, -1, 0],
      material: { color: { type: 'checker', colors: [1, 0.2] } },
    },
  ],
});

/** Glass inside a hall of mirrors: rays split at every one of 64 levels, so no pixel ever ends. */
export const endless = (seed = 0, image = {}) => ({
  image: { width: 320, height: 240, ...image },
  render: { max_depth: 64, min_weight: 0, seed },
  lights: [{ type: 'point', position: [0, 5.5, 0] }],
  objects: [
    { type: 'box', min: [-6, -6, -6], max: [6, 6, 6], material: { reflect: 1 } },
    ...[1, 2, 3, 4, 5.2].map((radius) => ({
      type: 'sphere',
      radius,
      material: { reflect: 1, transmit: 1, ior: 1.1 },
    })),
  ],
});

/** An OBJ of the square from (-1, -1, 0) to (1, 1, 0), in 2·cells² triangles. */
export function squareObj(cells) {
  const lines = [];
  for (let y = 0; y <= cells; y++) {
    for (let x = 0; x <= cells; x++)
      lines.push(`v ${(2 * x) / cells - 1} ${(2 * y) / cells - 1} 0`);
  }
  for (let cell = 0; cell < cells * cells; cell++) {
    const corner = cell + Math.floor(cell / cells) + 1;
    lines.push(`f ${corner} ${corner + 1} ${corner + cells + 2} ${corner + cells + 1}`);
  }
  return `${lines.join('\n')}\n`;
}

/** A small picture in a file of about `size` bytes, which differs for each number. */
export const bulky = (number, size) => ({
  ...flat(number % 256),
  name: `${number}`,
  description: 'x'.repeat(size),
});

/** The same for a mesh. */
export const bulkyObj = (number, size) => `# ${number} ${'x'.repeat(size)}\n${squareObj(1)}`;

/** `count` balls, in about 40 bytes of text each. */
export const crowd = (count) => ({
  ...flat(0),
  objects: Array.from({ length: count }, (_, i) => ({ type: 'sphere', center: [i % 1000, Math.floor(i / 1000), -9] })),
});
