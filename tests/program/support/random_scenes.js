// Seeded scenes that between them use every feature of the format.
import { encodePng } from './harness.js';
import { quadWalls, sheets, solids } from './shapes.js';
import { add, dice, scale } from './vectors.js';

const texels = encodePng(5, 3, (x, y) => [60 * x, 120 * y, 250 - 40 * x]);
const src = `data:image/png;base64,${texels.toString('base64')}`;

function paint({ number, vector, pick }, most) {
  const color = vector(0, most);
  const checker = { type: 'checker', colors: [color, vector(0, most)], size: number(0.2, 1) };
  const image = { type: 'image', src, filter: pick(['nearest', 'bilinear']), repeat: [2, 3], blend: most };
  return pick([color, color, color, checker, image]);
}

function material(d) {
  const { number, vector, pick, maybe } = d;
  return {
    model: pick(['phong', 'blinn', 'lambert', 'cook_torrance', 'cook_torrance']),
    distribution: pick(['ggx', 'beckmann']),
    color: paint(d, 1),
    diffuse: paint(d, 0.7),
    specular: maybe(0.8, paint(d, 0.3)),
    emission: maybe(0.25, paint(d, 1)),
    shininess: pick([0, 1, 7.5, 300]),
    roughness: number(0.1, 1),
    reflect: maybe(0.4, vector(0, 0.4)),
    transmit: maybe(0.35, vector(0.2, 0.6)),
    absorption: maybe(0.3, vector(0, 1)),
    ior: number(0.8, 2),
    fresnel: maybe(0.5, true),
    two_sided: maybe(0.2, false),
  };
}

function object(d) {
  const { number, vector, pick, maybe } = d;
  const shape = pick([
    ...Object.values(solids),
    sheets.disc,
    sheets.quad,
    { ...sheets.triangle, normals: [[0, 1, 0], [1, 2, 0], [0, 1, 1]], uvs: [[0, 0], [2, 0], [1, 1]] },
    { type: pick(['cone', 'cylinder']), open: true },
    { type: 'sphere', segments: 14, shading: pick(['smooth', 'gouraud']) },
    { type: 'group', children: quadWalls.slice(1) },
  ]);
  const transform = [
    { scale: pick([number(0.4, 0.9), vector(0.3, 1), [-0.7, 0.5, 0.9]]) },
    { rotate: { axis: vector(), angle: number(0, 360) } },
    { translate: vector(-1.7) },
  ];
  return { ...shape, transform, material: material(d), shadows: maybe(0.1, false) };
}

function light({ number, vector, pick, maybe }) {
  const position = add([0, 5, 2], vector(-3));
  const down = scale(position, -1);
  const terms = { constant: 0.5, linear: 0.05, quadratic: 0.02, clamp: maybe(0.5, true) };
  const attenuation = pick(['none', 'linear', 'quadratic', terms]);
  const outline = [[0, 0, 0], [2, 0, 0], [0.5, 0, 0.5], [0, 0, 2]];
  const kind = pick([
    { type: 'point', position, attenuation },
    { type: 'directional', direction: down },
    { type: 'spot', position, attenuation, direction: down, angle: 25, penumbra: pick([0, 9]), exponent: 3 },
    { type: 'rect', position, attenuation, u: vector(), v: vector(), samples: 3 },
    { type: 'disc', position, attenuation, normal: vector(), radius: 1, samples: 4 },
    { type: 'polygon', attenuation, vertices: outline.map((p) => add(p, position)), samples: 2 },
    { type: 'sphere', position, attenuation, radius: 0.7, samples: 5 },
  ]);
  const factors = { ambient: maybe(0.3, vector(0, 1)), diffuse: maybe(0.3, vector(0, 1)), specular: maybe(0.3, 0.5) };
  return { ...kind, ...factors, color: vector(0.3, 1), intensity: number(0.5, 1.5), shadows: maybe(0.1, false) };
}

/** Odd seeds are path traced. `more` is merged into `image` and `render`. */
export function randomScene(seed, more = {}) {
  const d = dice(seed);
  const { vector, pick, maybe } = d;
  const fogs = [{ near: 4, far: 14, far_scale: 0.2 }, { type: 'exponential', density: 0.08 }];
  return {
    image: {
      width: 37,
      height: 29,
      samples: pick([1, 1, 3, 4]),
      exposure: pick([1, 1.7]),
      tonemap: pick(['clamp', 'reinhard', 'aces']),
      encoding: pick(['linear', 'srgb', 2.2]),
      transparent: maybe(0.2, true),
      ...more.image,
    },
    camera: { ...pick([{}, {}, { aperture: 0.2 }, { type: 'orthographic', height: 5 }]), position: add([0, 2, 6], vector()) },
    render: {
      integrator: seed % 2 ? 'path' : 'whitted',
      seed,
      max_depth: pick([2, 4, 6]),
      clamp_rays: maybe(0.15, true),
      local_viewer: maybe(0.2, false),
      ambient_occlusion: maybe(0.3, { samples: 3, distance: 2 }),
      ...more.render,
    },
    background: vector(0, 0.5),
    ambient: vector(0, 1),
    fog: maybe(0.4, { ...pick(fogs), color: vector(0, 1) }),
    lights: [light(d), light(d), light(d)],
    objects: [{ type: 'plane', point: [0, -2, 0], material: material(d) }, ...Array.from({ length: 9 }, () => object(d))],
  };
}
