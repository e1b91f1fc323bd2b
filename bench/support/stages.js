// The scenes that the renderer is timed on: shiny orange things on a floor, under three lights.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { add, cross, scale, unit } from '../../tests/program/support/vectors.js';

export const stage = (things, distance, image = { width: 1920, height: 1080 }) => ({
  image,
  render: { max_depth: 5 },
  camera: { position: [0, 1.2, distance], look_at: [0, 0, 0], fov: 45 },
  background: [0.08, 0.36, 0.75],
  lights: [[4, 6, 5], [-5, 4, 3], [0, 7, -3]].map((position) => ({ type: 'point', position, color: 0.45 })),
  materials: {
    floor: { color: [0.8, 0.8, 0.7] },
    shiny: { color: [1, 0.6, 0.3], diffuse: 0.6, specular: 0.4, shininess: 32, reflect: 0.3 },
  },
  objects: [
    { type: 'plane', point: [0, -1, 0], material: 'floor' },
    ...things.map((thing) => ({ ...thing, material: 'shiny' })),
  ],
});

const rounded = (x) => Number(x.toFixed(6));
export const ball = (center, radius) => ({ type: 'sphere', center: center.map(rounded), radius: rounded(radius) });

export const grid = (image) =>
  stage([-0.5, 0.6, 1.7].flatMap((y) => [-2.4, -1.2, 0, 1.2, 2.4].map((x) => ball([x, y, 0], 0.5))), 6, image);

/** Where a sphereflake's nine children sit, as [turns about the axis, radians above the equator]. */
const BUDS = [...[0, 1, 2, 3, 4, 5].map((i) => [i / 6, 0]), ...[1, 5, 9].map((i) => [i / 12, 0.96])];

function sphereflake(center, radius, axis, generations) {
  const across = unit(cross(Math.abs(axis[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], axis));
  const children = (generations ? BUDS : []).flatMap(([turns, rise]) => {
    const angle = 2 * Math.PI * turns;
    const level = add(scale(across, Math.cos(angle)), scale(cross(axis, across), Math.sin(angle)));
    const way = add(scale(level, Math.cos(rise)), scale(axis, Math.sin(rise)));
    return sphereflake(add(center, scale(way, (4 * radius) / 3)), radius / 3, way, generations - 1);
  });
  return [ball(center, radius), ...children];
}

export const flake = () => stage(sphereflake([0, 0, 0], 1, [0, 1, 0], 4), 5);

/** The Stanford bunny that Debian's glmark2-data installs: its file, and its lists for the peers. */
export function bunnyMesh() {
  const [src] = execFileSync('dpkg', ['-L', 'glmark2-data'], { encoding: 'utf8' }).match(/^.*\/bunny\.obj$/m);
  const text = fs.readFileSync(src, 'utf8');
  const rows = (key) => [...text.matchAll(new RegExp(`^${key} (.*)`, 'gm'))].map(([, row]) => row.trim().split(/\s+/).map(Number));
  return { src, vertices: rows('v'), faces: rows('f').map((face) => face.map((number) => number - 1)) };
}

export const meshStage = (mesh, image) => stage([{ type: 'mesh', shading: 'flat', ...mesh }], 3.5, image);
