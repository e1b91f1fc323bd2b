// One object of each kind, and ways to resize and move a whole scene.
import { add, scale } from './vectors.js';

const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [i & 1, (i >> 1) & 1, i >> 2].map((bit) => 2 * bit - 1));
const sides = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/** Convex and closed, with the origin inside, and within 1 of it on every axis. */
export const solids = {
  sphere: { type: 'sphere', center: [0, 0, 0], radius: 1 },
  box: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] },
  cylinder: { type: 'cylinder', base: [0, -1, 0], top: [0, 1, 0], radius: 1 },
  cone: { type: 'cone', base: [0, -1, 0], top: [0, 1, 0], radius: 1 },
  'cube mesh': { type: 'mesh', vertices: corners, faces: sides },
  'faceted sphere': { type: 'sphere', center: [0, 0, 0], radius: 1, segments: 12, shading: 'flat' },
};

/** Flat, through the origin, and not along any axis. */
export const sheets = {
  plane: { type: 'plane', point: [0, 0, 0], normal: [1, 4, 2] },
  disc: { type: 'disc', center: [0, 0, 0], normal: [1, 4, 2], radius: 1 },
  quad: { type: 'quad', corner: [-1, -0.25, 1], u: [2, -0.5, 0], v: [0, 1, -2] },
  triangle: { type: 'triangle', vertices: [[-1, -0.25, 1], [1, -0.75, 1], [0, 0.5, -1]] },
};

/** The cube from -1 to 1 as six quads, and as six planes, all facing out. */
export const quadWalls = sides.map(([a, b, , d]) => {
  const edge = (to) => add(corners[to], scale(corners[a], -1));
  return { type: 'quad', corner: corners[a], u: edge(b), v: edge(d) };
});
export const planeWalls = sides.map(([a, , c]) => {
  const middle = scale(add(corners[a], corners[c]), 0.5);
  return { type: 'plane', point: middle, normal: middle };
});

export const turned = [{ rotate: { axis: [1, 2, 3], angle: 37 } }];
export const uneven = [{ scale: [1.3, 0.6, 0.9] }, ...turned];
export const mirrored = [{ scale: [-1.2, 0.7, 1] }, ...turned];
export const sheared = [{ matrix: [1, 0.8, 0, 0, 0, 1, 0, 0, 0.5, 0, 1, 0, 0, 0, 0, 1] }];

const POINTS = ['position', 'look_at', 'center', 'point', 'min', 'max', 'base', 'top', 'corner'];

/**
 * The same picture, `size` times as large and moved by `offset`. Objects get a transform if
 * `byTransform` or if they have one already; otherwise their own coordinates change.
 */
export function relocate(scene, { size = 1, offset = [0, 0, 0], byTransform = false }) {
  const place = (point) => add(scale(point, size), offset);
  const rewrite = (key, value) => {
    if (POINTS.includes(key)) return place(value);
    if (key === 'vertices') return value.map(place);
    if (key === 'u' || key === 'v') return scale(value, size);
    if (key === 'children') return value.map(moveObject);
    return key === 'radius' || key === 'height' ? value * size : value;
  };
  const move = (thing) => Object.fromEntries(Object.entries(thing).map(([key, value]) => [key, rewrite(key, value)]));
  const moveObject = (object) =>
    byTransform || object.transform
      ? { ...object, transform: [...(object.transform ?? []), { scale: size }, { translate: offset }] }
      : move(object);
  return { ...scene, camera: move(scene.camera), lights: scene.lights?.map(move), objects: scene.objects.map(moveObject) };
}
