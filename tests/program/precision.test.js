// The faults that other ray tracers have shipped: acne, leaks, cracks and skewed normals.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertNear, count, differing, floats, glowing, matte, mean, seenAt, server } from './support/lab.js';
import { squareObj } from './support/scenes.js';
import { mirrored, planeWalls, quadWalls, relocate, sheared, sheets, solids, turned, uneven } from './support/shapes.js';
import { add, cross, dice, scale, sub, unit } from './support/vectors.js';

const FAR = [1000, 1000, -1000];
const placements = {
  'as written': {},
  'scaled by 0.0001': { size: 1e-4 },
  'scaled by 0.0001 with a transform': { size: 1e-4, byTransform: true },
  'scaled by 100,000': { size: 1e5 },
  'scaled by 100,000 with a transform': { size: 1e5, byTransform: true },
  'moved by 1,000': { offset: FAR },
  'moved by 1,000 with a transform': { offset: FAR, byTransform: true },
};
const distortions = {
  plain: undefined,
  uneven,
  mirrored,
  sheared,
  wafer: [{ scale: [1, 0.002, 1] }, ...turned],
  needle: [{ scale: [0.02, 1.5, 0.02] }, ...turned],
};
const image = { width: 48, height: 48 };

/** One test for each placement, of [name, scene] cases; `faults` counts a scene's bad pixels. */
function everywhere(title, cases, faults) {
  for (const [where, placement] of Object.entries(placements)) {
    test(`${title}, ${where}`, async () => {
      const found = [];
      for (const [name, scene] of cases) {
        const bad = await faults(relocate({ image, ...scene }, placement), name);
        if (bad) found.push(`${name}: ${bad} pixels`);
      }
      assert.equal(found.join('; '), '');
    });
  }
}

function* distorted(shapes, names = Object.keys(distortions)) {
  for (const [shape, object] of Object.entries(shapes)) {
    for (const name of names) yield [`${name} ${shape}`, { ...object, transform: distortions[name] }];
  }
}
const casesOf = (objects, sceneOf) => [...objects].map(([name, object]) => [name, sceneOf(object)]);

/** Acne in a picture whose objects cannot shade themselves. With n = 0, a grazing light counts fully. */
async function selfShadows(scene) {
  const [shadowed, open] = await Promise.all([true, false].map((shadows) => floats({ ...scene, render: { shadows } })));
  assert.ok(count(open, ([r]) => r > 0) > 3, `${JSON.stringify(scene.objects)} is not in view`);
  return differing(shadowed, open, 0.5);
}
const flagged = matte(0, { specular: 1, shininess: 0 });
const outside = { position: [1.5, 2, 4], look_at: [0, 0, 0], fov: 40 };
const lamps = [
  { type: 'point', position: [-3, 4, 2] },
  { type: 'point', position: [2000, 100, 900] },
  { type: 'point', position: [1.5, 2, 4] },
  { type: 'directional', direction: [-1, -0.001, -0.002] },
  { type: 'directional', direction: [-2, 0.499, 0] }, // grazes the sheets
];

everywhere(
  'a convex shape never shades itself',
  casesOf(distorted({ ...solids, ...sheets }), (object) => ({ camera: outside, lights: lamps, objects: [{ ...object, material: flagged }] })),
  selfShadows,
);

everywhere(
  'a distant camera sees no acne',
  casesOf(distorted({ ...solids, ...sheets }, ['plain', 'uneven']), (object) => ({
    camera: { position: [150, 200, 400], look_at: [0, 0, 0], fov: 0.4 },
    lights: lamps.slice(0, 3),
    objects: [{ ...object, material: flagged }],
  })),
  selfShadows,
);

const grounds = {
  plane: { type: 'plane', point: [0, 0, 0] },
  quad: { type: 'quad', corner: [-1e4, 0, 1e4], u: [2e4, 0, 0], v: [0, 0, -2e4] },
  box: { type: 'box', min: [-1e4, -1, -1e4], max: [1e4, 0, 1e4] },
  ball: { type: 'sphere', center: [0, -1000, 0], radius: 1000 },
  slivers: { type: 'mesh', vertices: [[-1e4, 0, 0], [0, 0, 1], [1e4, 0, 0.3], [0, 0, -1]], faces: [[0, 1, 2], [0, 2, 3]] },
};
everywhere(
  'a vast floor has no acne out to its horizon',
  casesOf(Object.entries(grounds), (object) => ({
    camera: { position: [4, 0.5, 0], look_at: [0, 0, 0], fov: 20 },
    lights: lamps.slice(0, 4),
    objects: [{ ...object, material: flagged }],
  })),
  selfShadows,
);

everywhere(
  'a convex mirror does not see itself, and glass with index 1 is crossed exactly twice',
  casesOf(distorted(solids, ['plain', 'uneven', 'mirrored', 'sheared']), (object) => ({
    camera: outside,
    background: 1,
    render: { max_depth: 3 },
    objects: [{ ...object, material: matte(0, { reflect: [0.5, 0, 0], transmit: [0, 0.5, 0], ior: 1 }) }],
  })),
  async (scene) => count(await floats(scene), (pixel) => !['1,1,1', '0.5,0.25,0'].includes(String(pixel))),
);

const rooms = { ...solids, quads: { type: 'group', children: quadWalls }, planes: { type: 'group', children: planeWalls } };
const roomCases = (more, material) =>
  casesOf(distorted(rooms, ['plain', 'uneven', 'mirrored', 'sheared']), (room) => ({
    // From the middle, rays go exactly through the plain rooms' edges and corners.
    image: { width: 33, height: 33 },
    camera: { position: [0, 0, 0], look_at: [0, 0, -1], fov: (360 / Math.PI) * Math.atan(33 / 16) },
    objects: [{ ...room, material }],
    ...more,
  }));
const lit = async (scene) => count(await floats(scene), (pixel) => pixel.some((x) => x !== 0));
const around = [[3, 3, -3], [-3, 0, -3], [0, 4, 0], [0.1, -3, -0.2], [0, 0, 5], [-4, -1, -1]].flatMap((position) => [
  { type: 'point', position },
  { type: 'directional', direction: position },
]);

everywhere('no light leaks into a closed room', roomCases({ background: 1, lights: around }, { ...flagged, reflect: 0.9 }), lit);

everywhere(
  'no path leaks out of a closed room',
  roomCases({ background: 1, lights: around.slice(0, 2), render: { integrator: 'path', max_depth: 8 } }, matte(1)),
  lit,
);

everywhere('a lamp in a room reaches every corner', roomCases({ lights: [{ type: 'point', position: [0.1, -0.2, 0.15] }] }, flagged), selfShadows);

const flush = [
  { type: 'point', position: [0.3, 1, 0.2] },
  { type: 'rect', position: [0, 1, 0], u: [1, 0, 0], v: [0, 0, 1], samples: 1 },
  { type: 'disc', position: [0, 1, 0], normal: [0, -1, 0], radius: 0.5, samples: 1 },
  { type: 'polygon', vertices: [[0, 1, 0], [0.5, 1, 0], [0, 1, 0.5]], samples: 1 },
];
const ceilinged = Object.entries(rooms).filter(([name]) => !/sphere|cone/.test(name));
const downwards = { position: [0, 0.5, 0.9], look_at: [0, -0.3, 0], fov: 80 };
everywhere(
  'a lamp that is flush with the ceiling is not hidden by it',
  casesOf(ceilinged, (room) => ({ camera: downwards, lights: flush, objects: [{ ...room, material: flagged }] })),
  selfShadows,
);

everywhere(
  'a shadow starts where its object touches the floor',
  casesOf(Object.entries(grounds), (ground) => ({
    camera: { position: [0.005, 0.05, 0.03], look_at: [0.005, 0, 0], fov: 8 },
    lights: [{ type: 'directional', direction: [1, -1, 0] }],
    objects: [{ ...ground, material: flagged }, { type: 'box', min: [-1, -0.5, -1], max: [0, 0.02, 1], material: matte(0) }],
  })),
  lit,
);

const table = {
  image: { width: 96, height: 64 },
  camera: { position: [0.3, 5, 9], look_at: [0, 0, 0] },
  background: 0.2,
  lights: [lamps[0], { type: 'spot', position: [3, 7, 3], direction: [-3, -7, -3], penumbra: 9 }],
  objects: [
    { type: 'plane', point: [0, -1.01, 0], material: { reflect: 0.2 } },
    ...Object.values(solids).map((solid, i) => {
      const material = [{ specular: 0.5, reflect: 0.4 }, { diffuse: 0.1, transmit: 0.8, fresnel: true }][i % 2];
      const [object] = relocate({ camera: {}, objects: [solid] }, { offset: [3 * (i % 3) - 3, 0, i < 3 ? 1.5 : -1.5] }).objects;
      return { ...object, material };
    }),
  ],
};
everywhere('mirrors, glass and shadows look the same', [['table', table]], async (scene) => {
  const changed = differing(await floats(scene), await floats(table), 2 / 255);
  return changed > 0.001 * 96 * 64 ? changed : 0;
});

everywhere(
  'a glowing room is as bright, and its corners as occluded',
  casesOf(distorted(rooms, ['plain', 'uneven']), (room) => ({
    image: { width: 12, height: 12, samples: 16 },
    camera: { position: [0, 0, 0], look_at: [0.3, -0.6, -1], fov: 100 },
    objects: [{ ...room, material: matte(0.5, { emission: 1 }) }],
  })),
  async (scene) => {
    assertNear(mean(await floats({ ...scene, render: { integrator: 'path', pass: 'direct' } })), 1.5, 0.01);
    return lit({ ...scene, render: { pass: 'occlusion', ambient_occlusion: { samples: 2 } } });
  },
);

everywhere(
  'a convex shape does not occlude or light itself',
  casesOf(distorted({ ...solids, ...sheets }, ['plain', 'uneven', 'wafer']), (object) => ({
    image: { width: 24, height: 24 },
    camera: outside,
    objects: [{ ...object, material: matte(0.5, { emission: 1 }) }],
  })),
  async (scene) =>
    count(await floats({ ...scene, render: { pass: 'occlusion', ambient_occlusion: { samples: 8 } } }), ([r]) => r !== 1) +
    count(await floats({ ...scene, render: { integrator: 'path' } }), ([r]) => r !== 0 && Math.abs(r - 1) > 1e-3),
);

// The lamp is at the eye, so a shadow ray retraces its camera ray, through the same edges. Walls
// that are separate objects are left out: a ray through their common edge does meet both.
everywhere(
  'a glass room tints a shadow once, through its edges and corners too',
  roomCases({ lights: [{ type: 'point', position: [0, 0, 0] }] }, matte(0, { transmit: 0.5, ior: 1 })).map(([name, scene]) => [
    name,
    { ...scene, objects: [...scene.objects, { ...solids.sphere, radius: 9, material: flagged }] },
  ]).filter(([name]) => !/planes|quads/.test(name)),
  async (scene) => count(await floats(scene), ([r]) => r !== 0.25),
);

test('a scene that is far from the camera has no acne where a mirror shows it', async () => {
  const mirror = { type: 'disc', center: [0, 0, 0], normal: [0, -1, 1], material: matte(0, { reflect: 1 }), shadows: false };
  for (const [name, object] of distorted({ ...solids, ...sheets }, ['plain', 'sheared', 'wafer'])) {
    const far = relocate({ camera: {}, lights: lamps.slice(0, 3), objects: [{ ...object, material: flagged }] }, { offset: [0, -1000, 0] });
    const dark = await selfShadows({ ...far, image, camera: { fov: 0.15 }, objects: [mirror, ...far.objects] });
    // Floats tell distances of 1,000 apart by 0.00006, so on a wafer's rim the back can tie with the front.
    assert.ok(dark <= (name.startsWith('wafer') ? 1 : 0), `${name}: ${dark} pixels`);
  }
});

test('normals follow the inverse transpose under uneven, mirroring and shearing transforms', async () => {
  const { vector } = dice(5);
  const S = Math.SQRT1_2;
  // A point of each shape and two tangents there, whose cross product points out.
  const patches = [
    [solids.sphere, [0.6, 0, 0.8], [0.8, 0, -0.6], [0, 1, 0]],
    [solids.box, [1, 0.3, 0.2], [0, 1, 0], [0, 0, 1]],
    [solids['cube mesh'], [1, 0.3, 0.2], [0, 1, 0], [0, 0, 1]],
    [solids.cylinder, [S, 0.2, S], [1, 0, -1], [0, 1, 0]],
    [solids.cylinder, [0.1, 1, 0.3], [0, 0, 1], [1, 0, 0]],
    [solids.cone, [0.3, 0, 0.4], [0.8, 0, -0.6], [-0.3, 1, -0.4]],
    ...Object.values(sheets).map((sheet) => [sheet, [0, 0, 0], [2, -0.5, 0], [0, 1, -2]]),
    [{ ...sheets.triangle, normals: [[0, 1, 1], [0, 1, 1], [0, 1, 1]] }, [0, 0, 0], [1, 0, 0], [0, 1, -1]],
  ];
  for (const [shape, point, ...tangents] of patches) {
    for (const hand of [1, -1, 1, -1]) {
      const columns = [[2 * hand, 0, 0], [0, 0.8, 0], [0, 0, 1.2]].map((axis) => add(axis, vector(-0.25)));
      const map = (p) => columns.map((column, i) => scale(column, p[i])).reduce(add);
      const matrix = [0, 1, 2].flatMap((row) => [...columns.map((column) => column[row]), 0]).concat(0, 0, 0, 1);
      const normal = scale(unit(cross(...tangents.map(map))), hand);
      const objects = [{ ...shape, transform: [{ matrix }], material: { two_sided: false } }];
      const color = await seenAt({ objects, render: { pass: 'normal' } }, map(point), normal);
      assertNear(sub(scale(color, 2), [1, 1, 1]), normal, 1e-4, `${shape.type} by ${matrix}:`);
    }
  }
});

test('an open cylinder or cone can be seen through from its ends', async () => {
  const down = (type, open) => seenAt({ objects: [{ type, open, material: glowing(0.5) }], background: 1, render: { pass: 'depth' } }, [0.25, -0.5, 0], [0, -1, 0]);
  assertNear(await down('cylinder', false), 0.25);
  assertNear(await down('cylinder', true), 0);
  assertNear(await down('cone', true), 0.75);
});

for (const cells of [32, 384]) {
  const mesh = server.post('/v1/assets', squareObj(cells)).then(({ json }) => ({ type: 'mesh', src: json.src }));

  test(`no ray passes between ${2 * cells * cells} triangles, through their edges or their vertices`, async () => {
    for (const [where, placement] of Object.entries(placements).filter(([, { size, byTransform }]) => byTransform || !size)) {
      for (const camera of [{ type: 'orthographic', height: 63 / 32 }, { fov: (360 / Math.PI) * Math.atan(63 / 256) }]) {
        const scene = {
          image: { width: 63, height: 63 },
          camera: { position: [0, 0, 4], look_at: [0, 0, 0], ...camera },
          background: 1,
          lights: [{ type: 'directional', direction: [0, 0, -1] }],
          objects: [{ ...(await mesh), material: matte(0, { transmit: [0, 0.5, 0], ior: 1 }), transform: [] }],
        };
        const pixels = await floats(relocate(scene, placement));
        assert.equal(count(pixels, (pixel) => String(pixel) !== '0,0.5,0'), 0, where);
      }
    }
  });

  test(`${2 * cells * cells} triangles have no acne, and tint a shadow once`, async () => {
    for (const [where, placement] of Object.entries(placements)) {
      const sheet = { ...(await mesh), transform: uneven, material: flagged };
      assert.equal(await selfShadows(relocate({ image, camera: outside, lights: lamps, objects: [sheet] }, placement)), 0, where);
      const scene = {
        image: { width: 63, height: 63 },
        camera: { type: 'orthographic', height: 63 / 32, position: [0, 0, -1], look_at: [0, 0, -2] },
        lights: [{ type: 'directional', direction: [0, 0, -1] }],
        objects: [
          { ...sheet, transform: [], material: { transmit: 0.5 } },
          { type: 'plane', point: [0, 0, -2], normal: [0, 0, 1], material: flagged },
        ],
      };
      assert.equal(count(await floats(relocate(scene, placement)), ([r]) => r !== 0.5), 0, where);
    }
  });
}

test('a closed mesh of many triangles is watertight', async () => {
  const scene = { image, camera: { position: [0, 0, 0], look_at: [0, 1, 0], fov: 120 }, background: 1, lights: around };
  const objects = [{ type: 'sphere', segments: 128, shading: 'flat', material: { ...flagged, reflect: 0.9 }, transform: [{ scale: [1, 2, 1] }] }];
  assert.equal(await lit({ ...scene, objects }), 0);
});
