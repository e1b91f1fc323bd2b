// Lights and reflection models against hand calculation.
//
// The origin lies on a floor, so N = (0, 1, 0). The eye is at (0, 4, 3) and the light at (3, 4, 0):
// d = 5, N·L = N·V = 0.8, R·V = 0.64, N·H = 1.6/√3.28 and V·H = 1.64/√3.28.
import { test } from 'node:test';
import { assertNear, floats, matte, mean, pinpoint, seen, seenAt } from './support/lab.js';
import { add, dice, dot, radians, scale, sub, unit } from './support/vectors.js';

const EYE = [0, 4, 3];
const bulb = { type: 'point', position: [3, 4, 0] };
const floor = (material, lights = [bulb], more = {}) => ({ lights, objects: [{ type: 'plane', material }], ...more });
const shiny = (more) => matte(0, { specular: 0.5, shininess: 2, ...more });

function table(rows, sceneOf, tolerance) {
  for (const [name, input, expected] of rows) {
    test(name, async () => assertNear(await seen(sceneOf(input), EYE), expected, tolerance));
  }
}

const fading = (attenuation) => ({ ...bulb, attenuation });
// Pointing straight down, it sees the origin at cos ψ = 0.8, or 36.8699°.
const spot = (more) => ({ ...bulb, type: 'spot', direction: [0, -2, 0], angle: 40, ...more });

table(
  [
    ['a point light does not fade by default', bulb, 0.8],
    ['colour and intensity multiply', { ...bulb, color: [1, 0.5, 0.25], intensity: 3 }, [2.4, 1.2, 0.6]],
    ['linear attenuation is 1/d', fading('linear'), 0.16],
    ['quadratic attenuation is 1/d²', fading('quadratic'), 0.032],
    ['three coefficients give 1/(c + l·d + q·d²)', fading({ constant: 2, linear: 0.6, quadratic: 0.2 }), 0.08],
    ['the constant is 1 unless it is given', fading({ linear: 0.2 }), 0.4],
    ['attenuation may pass 1', fading({ constant: 0.25 }), 3.2],
    ['clamp stops attenuation at 1', fading({ constant: 0.25, clamp: true }), 0.8],
    ['clamp leaves less than 1 alone', fading({ constant: 4, clamp: true }), 0.2],
    ['a direction is the way that light travels', { type: 'directional', direction: [-8, -6, 0] }, 0.6],
    ['light from below adds nothing', { type: 'directional', direction: [-8, 6, 0], shadows: false }, 0],
    ['a spot is even inside its cone', spot({ angle: 36.9 }), 0.8],
    ['a spot is dark outside its cone', spot({ angle: 36.8 }), 0],
    ['a spot reaches 30° by default', spot({ angle: undefined }), 0],
    ['a spot falls off as cos^exponent', spot({ exponent: 3 }), 0.8 * 0.512],
    ['a penumbra is a smoothstep, 5/32 at a quarter', spot({ angle: 38.869898, penumbra: 8 }), 0.125],
    ['a penumbra leaves the middle alone', spot({ penumbra: 3 }), 0.8],
    ['a spot fades with distance too', spot({ exponent: 1, attenuation: 'linear' }), 0.128],
    ['a spot may be wider than a hemisphere', spot({ direction: [0, 1, 0], angle: 150 }), 0.8],
  ],
  (light) => floor(matte(1), [light]),
);

table(
  [
    ['the default material is 0.1 + 0.7·N·L', {}, 0.66],
    ['Od tints ambient and diffuse only', { color: [1, 0.5, 0], specular: 0.5, shininess: 1, emission: 0.01 }, [0.99, 0.66, 0.33]],
    ['Phong is ks·(R·V)^n, without N·L', shiny(), 0.2048],
    ['shininess is 32 by default', shiny({ specular: 1e6, shininess: undefined }), 0.62771],
    ['shininess need not be whole', shiny({ shininess: 0.5 }), 0.4],
    ['Blinn is ks·(N·H)^n', shiny({ model: 'blinn' }), (0.5 * 2.56) / 3.28],
    ['Lambert has no highlight', shiny({ model: 'lambert' }), 0],
    // α = 0.25 and F = 0.500004. D = 0.276384, G1 = 0.991362.
    ['Cook-Torrance with GGX', shiny({ model: 'cook_torrance' }), 0.133337],
    // D = exp(−4.5)/(π·0.0625·0.609161) = 0.092878, G = 1.
    ['Cook-Torrance with Beckmann', shiny({ model: 'cook_torrance', distribution: 'beckmann' }), 0.045592],
  ],
  (material) => floor(material),
);

const full = { ambient: 0.5, diffuse: 0.25, specular: 0.5, shininess: 1 };
table(
  [
    ['Ia scales the ambient term', floor(full, [], { ambient: [1, 0.5, 0] }), [0.5, 0.25, 0]],
    ['lights add up', floor(matte(1), [bulb, { type: 'point', position: [0, 1, 0], intensity: 0.5 }]), 1.3],
    [
      "a light's three factors each scale one term",
      floor(full, [{ ...bulb, ambient: [1, 0, 0], diffuse: [0, 1, 0], specular: [0, 0, 1] }], { ambient: 0 }),
      [0.5, 0.2, 0.32],
    ],
    [
      "a light's ambient part fades, but comes from behind too",
      floor(full, [{ type: 'point', position: [3, -4, 0], ambient: 1, attenuation: 'linear' }], { ambient: 0 }),
      0.1,
    ],
    ["a spot's ambient part stays in its cone", floor(full, [spot({ angle: 20, ambient: 1 })], { ambient: 0 }), 0],
    ['with shininess 0 the highlight is ks, even where R·V < 0', floor(shiny({ shininess: 0 }), [{ type: 'point', position: [0, 1, 9] }]), 0.5],
  ],
  (scene) => scene,
);

for (const model of ['phong', 'blinn', 'cook_torrance']) {
  test(`a light just behind the surface makes no ${model} highlight`, async () => {
    const from = (height) => floor(shiny({ model }), [{ type: 'point', position: [0, height, -9], shadows: false }]);
    assertNear(await seen(from(-0.1), [0, 1, 9]), 0, 0);
    assertNear((await seen(from(0.1), [0, 1, 9])).map(Math.sign), 1, 0);
  });
}

/** The textbooks' forms, in tangents where the renderer uses cosines. N is (0, 1, 0). */
function highlight({ model, distribution, specular, shininess, roughness }, l, v) {
  const h = unit(add(l, v));
  if (model === 'phong') return specular * Math.max(0, dot([-l[0], l[1], -l[2]], v)) ** shininess;
  if (model === 'blinn') return specular * h[1] ** shininess;
  const a2 = roughness ** 4;
  const tan2 = (w) => 1 / w[1] ** 2 - 1;
  const smith = (w) => 2 / (1 + Math.sqrt(1 + a2 * tan2(w)));
  const [spread, g] =
    distribution === 'ggx'
      ? [1 / (1 + tan2(h) / a2) ** 2, smith(l) * smith(v)]
      : [Math.exp(-tan2(h) / a2), Math.min(1, (2 * h[1] * v[1]) / dot(v, h), (2 * h[1] * l[1]) / dot(v, h))];
  const f = specular + (1 - specular) * (1 - dot(v, h)) ** 5;
  return (spread * g * f) / (a2 * h[1] ** 4 * 4 * v[1]);
}

test('every model matches double precision from random directions, grazing ones too', async () => {
  const { number, pick } = dice(1);
  for (let i = 0; i < 160; i++) {
    const model = pick(['phong', 'blinn', 'cook_torrance', 'cook_torrance']);
    const distribution = pick(['ggx', 'beckmann']);
    const material = matte(0, { model, distribution, specular: number(), shininess: number(0, 40), roughness: number(0.3, 1) });
    const [l, v] = [1, -1].map((side) => unit([side * number(-0.3, 1), pick([0.05, number(0.1, 1)]), number(-0.5, 0.5)]));
    const color = await seen(floor(material, [{ type: 'directional', direction: scale(l, -1) }]), v);
    assertNear(color, highlight(material, l, v), 1e-4, JSON.stringify({ material, l, v }));
  }
});

test('without a local viewer, V is the same for every pixel', async () => {
  const scene = floor(shiny(), [{ type: 'directional', direction: [-3, -4, 0] }], {
    image: { width: 5, height: 5 },
    camera: { position: EYE },
    render: { local_viewer: false },
  });
  for (const pixel of (await floats(scene)).pixels) assertNear(pixel, 0.2048);
});

test('a surface is lit on the side that is seen, unless two_sided is false', async () => {
  const below = { type: 'point', position: [3, -4, 0] };
  const fromBelow = (two_sided, light) => seen(floor(matte(1, { two_sided }), [light]), [0, -4, 3]);
  assertNear(await fromBelow(true, below), 0.8);
  assertNear(await fromBelow(true, bulb), 0);
  assertNear(await fromBelow(false, below), 0);
  assertNear(await fromBelow(false, bulb), 0.8);
});

// Under 1/d², the mean of N·L/d² over a flat lamp is its solid angle over its area.
const cornerAngle = (a, b, h) => Math.atan((a * b) / (h * Math.hypot(a, b, h)));
const ell = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]].map(([x, z]) => [x, 1, z]);
table(
  [
    ['a rect is the mean of its points', { type: 'rect', position: [0, 1, 0], u: [4, 0, 0], v: [0, 0, 2] }, cornerAngle(2, 1, 1) / 2],
    ['a disc is the mean of its points', { type: 'disc', position: [0, 3, 0], normal: [0, 5, 0], radius: 4, intensity: 10 }, 0.5],
    ['a concave polygon is the mean of its points', { type: 'polygon', vertices: ell }, (2 * cornerAngle(2, 1, 1) - cornerAngle(1, 1, 1)) / 3],
    ["a sphere acts as its centre, by Newton's shell theorem", { type: 'sphere', position: [0, 2, 0], radius: 1.2 }, 0.25],
  ],
  (light) => floor(matte(1), [{ ...light, attenuation: 'quadratic', samples: 4096 }]),
  4e-4,
);

const sized = {
  rect: (size) => ({ position: bulb.position, u: [size, 0, 0], v: [0, size, size] }),
  disc: (size) => ({ position: bulb.position, normal: [1, 1, 0], radius: size }),
  sphere: (size) => ({ position: bulb.position, radius: size }),
  polygon: (size) => ({ vertices: [[1, 0, 0], [-1, 0, 1], [0, 0, -1]].map((p) => add(bulb.position, scale(p, size))) }),
};
for (const [type, fields] of Object.entries(sized)) {
  test(`a shrinking ${type} light tends to a point light`, async () => {
    for (const size of [1, 0.1, 0.01, 0.001]) {
      const scene = floor({ ...full, ambient: 0 }, [{ type, ...fields(size), attenuation: 'linear', intensity: 5 }]);
      assertNear(await seen(scene, EYE), 0.2 + 0.32, 0.04 * size, `size ${size}:`);
    }
  });
}

test('a lamp that is half hidden gives half its light, and 16 samples are already smooth', async () => {
  const scene = floor(matte(1), [{ type: 'rect', position: [0, 100, 0], u: [2, 0, 0], v: [0, 0, 2] }]);
  scene.objects.push({ type: 'quad', corner: [-9, 50, -3], u: [18, 0, 6], v: [0, 0, 9] });
  const image = await floats(pinpoint(scene, EYE, [0, 0, 0], 32));
  assertNear(mean(image), 0.5, 0.005);
  // Independent samples would deviate by 0.125.
  assertNear(Math.sqrt(mean({ pixels: image.pixels.map((p) => p.map((x) => (x - 0.5) ** 2)) })[0]), 0, 0.0625);
});

// The origin is the centroid of this triangle, whose normals lean by 0°, 60° and −60° about z.
const corners = [[0, 0, -2], [1, 0, 1], [-1, 0, 1]];
const normals = [0, 60, -60].map((angle) => [Math.sin(radians(angle)), Math.cos(radians(angle)), 0]);
const facet = (shading, material, light) => ({
  lights: [light],
  objects: [{ type: 'mesh', vertices: corners, faces: [[0, 2, 1]], normals, shading, material }],
});
const noon = { type: 'directional', direction: [0, -1, 0] };

test('flat, smooth and Gouraud shading take the face, the mean normal and the mean colour', async () => {
  const halfway = [0.5, 0, -0.5]; // between the first two corners
  const at = (shading) => seenAt(facet(shading, matte(1), noon), add(halfway, [-1e-6, 0, 0]), [0, 1, 0]);
  assertNear(await at('flat'), 1);
  assertNear(await at('smooth'), Math.cos(radians(30)));
  assertNear(await at(undefined), Math.cos(radians(30)));
  assertNear(await at('gouraud'), 0.75);
});

test('Gouraud shading takes L, V and d at the vertices, and shadows at the pixel', async () => {
  const terms = corners.map((corner, i) => {
    const [way, n] = [sub(bulb.position, corner), normals[i]];
    const [l, v] = [unit(way), unit(sub(EYE, corner))];
    const rDotV = dot(sub(scale(n, 2 * dot(n, l)), l), v);
    return dot(n, l) > 0 ? (0.25 * dot(n, l) + 0.5 * Math.max(0, rDotV)) / Math.hypot(...way) : 0;
  });
  const scene = facet('gouraud', { ...full, ambient: 0 }, fading('linear'));
  assertNear(await seen(scene, EYE), dot(terms, [1, 1, 1]) / 3);
  scene.objects.push({ type: 'sphere', center: [1.5, 2, 0], radius: 0.05 });
  assertNear(await seen(scene, EYE), 0, 0);
});

test('missing normals are made from the faces, weighted by area', async () => {
  // Faces of area 1 (up) and 3 (along x) share an edge.
  const vertices = [[0, 0, -1], [0, 0, 1], [-1, 0, 0], [0, -3, 0]];
  const at = (shading) => {
    const objects = [{ type: 'mesh', vertices, faces: [[0, 2, 1], [0, 1, 3]], shading, material: matte(1) }];
    return seenAt({ lights: [noon], objects }, [-1e-5, 0, 0], [0, 1, 0]);
  };
  assertNear(await at('smooth'), 1 / Math.sqrt(10), 1e-4);
  assertNear(await at(undefined), 1);
});
