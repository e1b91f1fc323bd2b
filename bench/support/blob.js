// A bumpy closed mesh of any size, as a binary PLY file.
import path from 'node:path';
import { tempFolder } from '../../tests/program/support/harness.js';

/** The path of a new file with about this many triangles. */
export function blobFile(triangles) {
  const rings = Math.round(Math.sqrt(triangles / 4));
  const around = 2 * rings;
  const vertices = new Float32Array(3 * (rings + 1) * around);
  const faces = Buffer.alloc(17 * rings * around);
  for (let i = 0; i < (rings + 1) * around; i++) {
    const [down, turn] = [(Math.PI * Math.floor(i / around)) / rings, (2 * Math.PI * i) / around];
    const p = [Math.sin(down) * Math.cos(turn), Math.cos(down), Math.sin(down) * Math.sin(turn)];
    const radius = 0.85 + 0.2 * Math.sin(7 * p[0]) * Math.sin(7 * p[1]) * Math.sin(7 * p[2]);
    vertices.set(p.map((x) => x * radius), 3 * i);
    if (i >= rings * around) continue;
    const next = i - (i % around) + ((i + 1) % around);
    faces[17 * i] = 4;
    [i, next, next + around, i + around].forEach((corner, k) => faces.writeInt32LE(corner, 17 * i + 1 + 4 * k));
  }
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${vertices.length / 3}`,
    ...['x', 'y', 'z'].map((axis) => `property float ${axis}`),
    `element face ${rings * around}`,
    'property list uchar int vertex_indices',
    'end_header\n',
  ].join('\n');
  const file = Buffer.concat([Buffer.from(header), Buffer.from(vertices.buffer), faces]);
  return path.join(tempFolder({ 'blob.ply': file }), 'blob.ply');
}
