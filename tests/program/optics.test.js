// Shadows, mirrors, glass, the stopping rules and fog, against hand calculation.
import { test } from 'node:test';
import { assertNear, floats, glowing, matte, seen } from './support/lab.js';
import { quadWalls, solids } from './support/shapes.js';
import { radians } from './support/vectors.js';

const level = (y, material, more) => ({ type: 'plane', point: [0, y, 0], material, ...more });
const clear = (transmit, more) => matte(0, { transmit, ...more });

/** The floor's origin under a light at height 10, seen from below whatever shades it. */
function shaded(objects, light = {}, render = {}) {
  const lights = [{ type: 'point', position: [0, 10, 0], ...light }];
  return seen({ lights, render, objects: [level(0, matte(1)), ...objects] }, [0, 0.5, 1]);
}

test('only what lies between a point and the light shades it', async () => {
  assertNear(await shaded([level(5)]), 0, 0);
  assertNear(await shaded([level(9.99)]), 0, 0);
  assertNear(await shaded([level(10.01)]), 1);
  assertNear(await shaded([level(1e6)], { type: 'directional', position: undefined, direction: [0, -1, 0] }), 0, 0);
});

test('an object, a group, a light and the render can each do without shadows', async () => {
  assertNear(await shaded([level(5, {}, { shadows: false })]), 1);
  assertNear(await shaded([{ type: 'group', shadows: false, children: [level(5)] }]), 1);
  assertNear(await shaded([level(5)], { shadows: false }), 1);
  assertNear(await shaded([level(5)], {}, { shadows: false }), 1);
});

test('a shadow is tinted by kt at each surface, without bending, Fresnel or absorption', async () => {
  const glass = clear([0.9, 0.5, 0.2], { fresnel: true, absorption: 3 });
  assertNear(await shaded([level(3, glass, { normal: [0, 1, -1] })]), [0.9, 0.5, 0.2]);
  assertNear(await shaded([level(3, glass), level(4, clear(0.5)), level(11, glass)]), [0.45, 0.25, 0.1]);
  assertNear(await shaded([level(3, glass), level(4)]), 0, 0);
});

// The light goes through the middle: a shared edge of the cube mesh, a vertex of twelve facets.
for (const [name, solid] of Object.entries({ ...solids, 'cube of quads': { type: 'group', children: quadWalls } })) {
  test(`a glass ${name} tints its shadow exactly twice`, async () => {
    const aside = name === 'cone' ? 0.1 : 0;
    assertNear(await shaded([{ ...solid, material: clear(0.5), transform: [{ translate: [aside, 4, 0] }] }]), 0.25);
  });
}

test('faces that coincide count once, for a shadow as for a refracted ray', async () => {
  const block = (low, high) => ({ type: 'box', min: [-1, low, -1], max: [1, high, 1], material: clear(0.5) });
  const touching = [block(2, 3), block(3, 4)];
  assertNear(await shaded([block(2, 3), block(3.001, 4)]), 0.0625);
  assertNear(await shaded(touching), 0.125);
  assertNear(await seen({ objects: touching, background: 1 }, [0, 9, 0]), 0.125);
});

const bead = (center) => ({ type: 'sphere', center, radius: 0.002, material: glowing(1) });

test('a mirror shows kr times what lies at the equal angle, whatever its colour', async () => {
  const mirror = level(0, matte(0, { color: 0.1, reflect: [0.8, 0.4, 0.2] }));
  assertNear(await seen({ objects: [mirror, bead([3, 4, 0])] }, [-6, 8, 0]), [0.8, 0.4, 0.2]);
  assertNear(await seen({ objects: [mirror], background: 0.5 }, [-6, 8, 0]), [0.4, 0.2, 0.1]);
});

test("refraction follows Snell's law, into the front and out of the back", async () => {
  // With an index of 4/3, a sine of 0.8 outside is 0.6 inside.
  const water = level(0, clear([0.9, 0.5, 0.2], { ior: 4 / 3 }));
  assertNear(await seen({ objects: [water, bead([3, -4, 0])] }, [-4, 3, 0]), [0.9, 0.5, 0.2]);
  assertNear(await seen({ objects: [water, bead([-4, 3, 0])] }, [3, -4, 0]), [0.9, 0.5, 0.2]);
});

/** Red is what a surface sends up, and green what it sends down. */
function divided(material, degrees, side = 1) {
  const objects = [level(0, material), level(2, glowing([1, 0, 0])), level(-2, glowing([0, 1, 0]))];
  return seen({ objects }, [Math.sin(radians(degrees)), side * Math.cos(radians(degrees)), 0]);
}

test('past the critical angle of 41.81°, kt joins kr', async () => {
  const glass = clear(0.7, { reflect: 0.1 });
  assertNear(await divided(glass, 41.7, -1), [0.7, 0.1, 0]);
  assertNear(await divided(glass, 41.9, -1), [0, 0.8, 0]);
  assertNear(await divided(clear(0.7, { fresnel: true }), 60, -1), [0, 0.7, 0]);
});

test("Fresnel's share of kt joins kr", async () => {
  const glass = clear(1, { fresnel: true });
  const brewster = (Math.atan(1.5) * 180) / Math.PI;
  const polarised = (5 / 13) ** 2 / 2;
  assertNear(await divided(glass, 0), [0.04, 0.96, 0]);
  assertNear(await divided(glass, 0, -1), [0.96, 0.04, 0]);
  assertNear(await divided(glass, brewster), [polarised, 1 - polarised, 0]);
  assertNear(await divided(glass, 90 - brewster, -1), [1 - polarised, polarised, 0]);
  assertNear(await divided(glass, 80), [0.387704, 0.612296, 0]);
  assertNear(await divided(clear(0.5, { fresnel: true, reflect: 0.25 }), 0), [0.27, 0.48, 0]);
});

test('a right-angled prism is a perfect mirror', async () => {
  const vertices = [-1, 1].flatMap((z) => [[-1, -1, z], [1, -1, z], [-1, 1, z]]);
  const faces = [[0, 2, 1], [3, 4, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]];
  const prism = { type: 'mesh', vertices, faces, material: clear(1) };
  assertNear(await seen({ objects: [prism, bead([0, -3, 0])] }, [-5, 0, 0]), 1);
});

test('a ray that ends on the back of a surface is dimmed by exp(−absorption·length)', async () => {
  const ball = (more) => ({ type: 'sphere', material: clear(1, { absorption: [0, 0.5, 1], ...more }) });
  const dimmed = [1, Math.exp(-1), Math.exp(-2)];
  assertNear(await seen({ background: 1, objects: [ball()] }, [0, 0, 5]), dimmed);
  assertNear(await seen({ objects: [ball({ emission: 1 })] }, [0, 0, 5]), dimmed.map((x) => 1 + x));
  assertNear(await seen({ background: 1, objects: [ball()] }, [0, 0, 0], [1, 0, 0]), dimmed.map(Math.sqrt));
});

/** Between two mirrors that glow with 1, a pixel is the sum of the weights of its rays. */
function hall(reflect, render) {
  const objects = [-1, 1].map((y) => level(y, glowing(1, { reflect })));
  return seen({ objects, render }, [0, 0, 0], [1, 2, 0]);
}

test('max_depth counts the camera ray, and is 5 by default', async () => {
  assertNear(await hall(1, { max_depth: 1 }), 1);
  assertNear(await hall(1, { max_depth: 2 }), 2);
  assertNear(await hall(1, {}), 5);
  assertNear(await hall(1, { max_depth: 64 }), 64);
});

test('a ray is traced only if its weight is above min_weight', async () => {
  assertNear(await hall(0.5, { max_depth: 64, min_weight: 0.25 }), 1.5);
  assertNear(await hall(0.5, { max_depth: 64, min_weight: 0.249 }), 1.75);
  assertNear(await hall(0.5, { max_depth: 64 }), 2 - 2 ** -9);
  assertNear(await hall([0.1, 0.5, 0], { min_weight: 0.2 }), [1.11, 1.75, 1]);
});

test('a ray that is not traced adds nothing, not even the background', async () => {
  const scene = { background: 1, objects: [level(0, matte(0, { reflect: 1 }))], render: { max_depth: 1 } };
  assertNear(await seen(scene, [0, 1, 1]), 0, 0);
});

test("clamp_rays cuts each ray's colour to 1", async () => {
  const objects = [level(0, matte(0, { reflect: 0.25 })), level(2, glowing([8, 2, 0.5]))];
  assertNear(await seen({ objects }, [0, 1, 1]), [2, 0.5, 0.125]);
  assertNear(await seen({ objects, render: { clamp_rays: true } }, [0, 1, 1]), [0.25, 0.25, 0.125]);
});

/** A red wall at depth z in blue fog, so that every pixel is (s, 0, 1 − s), however oblique. */
async function assertFog(fog, z, s) {
  const objects = [{ type: 'plane', point: [0, 0, 5 - z], normal: [0, 0, 1], material: glowing([1, 0, 0]) }];
  const image = await floats({ image: { width: 3, height: 3 }, camera: { fov: 100 }, objects, fog: { color: [0, 0, 1], ...fog } });
  for (const pixel of image.pixels) assertNear(pixel, [s, 0, 1 - s]);
}

test('linear fog runs between its two scales, and is constant outside', async () => {
  const cueing = { near: 2, far: 10, near_scale: 0.9, far_scale: 0.1 };
  await assertFog({ near: 2, far: 10 }, 4, 0.75);
  await assertFog(cueing, 1, 0.9);
  await assertFog(cueing, 4, 0.7);
  await assertFog(cueing, 50, 0.1);
});

test('exponential fog is exp(−density·z)', () => assertFog({ type: 'exponential', density: 0.25 }, 8, Math.exp(-2)));

test('fog leaves the background and reflected rays alone', async () => {
  const fog = { near: 0, far: 4, color: 0 };
  assertNear(await seen({ fog, background: 0.5 }, [0, 1, 0]), 0.5);
  const objects = [level(0, matte(0, { reflect: 1 })), level(100, glowing(1))];
  assertNear(await seen({ fog, objects }, [0, 1, 0]), 0.75);
});
