// Scenes for the ray tracer of student.js.
import { encodePng } from './harness.js';
import { TEXELS } from './student.js';

const paint = (diffuse, more) => ({ ambient: diffuse.map((c) => c / 6), diffuse, specular: 0.5, shininess: 20, ...more });
const ball = (name, material, ...transform) => ({ type: 'sphere', name, material, transform });
const quad = (name, material, corner, u, v) => ({ type: 'quad', name, material, corner, u, v });

const texture = {
  type: 'image',
  src: `data:;base64,${encodePng(TEXELS.side, TEXELS.side, TEXELS.at).toString('base64')}`,
  filter: 'nearest',
  repeat: [2, 1],
  blend: 0.7,
  base: [0.6, 0.5, 0.3],
};

/** Three balls on a floor, one of them a mirror, under a point, a directional and a spot light. */
export const stillLife = (model = 'phong', clamp = false) => ({
  image: { width: 120, height: 90 },
  camera: { position: [1, 3, 8], look_at: [0.3, 0.8, 0], fov: 40 },
  background: [0.1, 0.15, 0.3],
  render: { max_depth: 3 },
  lights: [
    { type: 'point', position: [-1, 2.6, 2], color: [0.6, 0.5, 0.4], attenuation: { constant: 0.4, quadratic: 0.05, clamp } },
    { type: 'directional', direction: [-1, -0.8, -0.5], color: [0.3, 0.3, 0.4] },
    { type: 'spot', position: [2, 5, 3], direction: [-1, -4, -2], angle: 35, penumbra: 30, color: [0.6, 0.6, 0.5] },
  ],
  objects: [
    quad('floor', paint([0.6, 0.6, 0.6], { model }), [-5, 0, 4], [10, 0, 0], [0, 0, -8]),
    ball('globe', paint([0.5, 0.5, 0.5], { model, diffuse: texture }), { translate: [-1.9, 1, 0] }),
    ball('egg', paint([0.8, 0.3, 0.2], { model }), { scale: [0.5, 1, 0.6] }, { rotate: { axis: [0, 0, 1], angle: 35 } }, { translate: [0.2, 1, 1.6] }),
    ball('mirror', paint([0.1, 0.2, 0.3], { model, reflect: 0.8 }), { scale: 1.3 }, { translate: [2, 1.3, -0.8] }),
    ball('lampshade', paint([0.5, 0.5, 0.5], { model }), { scale: 0.8 }, { translate: [-1.5, 5.5, 3] }),
  ],
});

/** A shiny ball between two dim mirrors, under a light that is brighter than white. */
export const mirrorHall = (clampRays = false) => ({
  image: { width: 120, height: 90 },
  camera: { position: [0.5, 1, 3.5], look_at: [-1, 0.2, 0], fov: 50 },
  background: [0.2, 0.2, 0.25],
  render: { max_depth: 5, clamp_rays: clampRays },
  lights: [{ type: 'point', position: [0, 3, -1], color: [2, 2, 2] }],
  objects: [
    ball('ball', paint([0.7, 0.5, 0.2], { specular: 0.8, shininess: 4 }), { scale: 0.6 }, { translate: [0.3, 0, 0] }),
    quad('left', paint([0.1, 0.1, 0.2], { reflect: 0.7, specular: 0 }), [-1.5, -2, 3], [0, 0, -30], [0, 4, 0]),
    quad('right', paint([0.1, 0.2, 0.1], { reflect: 0.7, specular: 0 }), [1.5, -2, -27], [0, 0, 30], [0, 4, 0]),
  ],
});

/** Two balls in empty space, lit from one side and from behind. */
export const backlit = () => ({
  image: { width: 120, height: 90 },
  camera: { position: [0, 0.5, 6], look_at: [0, 0, -1], fov: 35 },
  background: [0.1, 0.1, 0.1],
  render: { max_depth: 1 },
  lights: [
    { type: 'directional', direction: [1, -1, -0.2], color: [0.7, 0.7, 0.7] },
    { type: 'point', position: [6, 1, -5], color: [0.6, 0.5, 0.4] },
  ],
  objects: [
    ball('egg', paint([0.8, 0.3, 0.2], { shininess: 2 }), { scale: [0.8, 1.5, 1] }, { translate: [-1.3, 0, -1] }),
    ball('pea', paint([0.3, 0.8, 0.2], { shininess: 2 }), { scale: 1.2 }, { translate: [1.4, 0, -1.5] }),
  ],
});

/** A lamp just above a floor, seen from close by, and far above both half a roof. */
export const lowLamp = () => ({
  image: { width: 120, height: 90 },
  camera: { position: [0, 3, 4], look_at: [0, 0, 0], fov: 60 },
  background: [0, 0, 0],
  render: { max_depth: 1 },
  lights: [
    { type: 'point', position: [0, 2, 0], color: [0.6, 0.5, 0.4] },
    { type: 'directional', direction: [0, -1, 0], color: [0.3, 0.3, 0.4] },
  ],
  objects: [
    quad('floor', paint([0.6, 0.6, 0.6]), [-9, 0, 9], [18, 0, 0], [0, 0, -18]),
    quad('roof', paint([0.6, 0.6, 0.6]), [-20, 5, -20], [20, 0, 0], [0, 0, 40]),
  ],
});
