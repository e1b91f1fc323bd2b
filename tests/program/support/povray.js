// POV-Ray as an independent renderer of a subset of Candela's scenes: point and directional lights,
// named materials, and spheres, planes, boxes, cylinders, cones, tori about the origin and flat meshes, scaled and then translated.
import fs from 'node:fs';
import path from 'node:path';
import { launch, tempFolder } from './harness.js';

const triple = (value) => (Array.isArray(value) ? value : [value, value, value]);
const vector = (value) => `<${triple(value)}>`;
const scaled = (a, factor) => triple(a).map((x) => x * factor);
const unit = (a) => scaled(a, 1 / Math.hypot(...a));
const cross = (a, b) => [1, 2, 0].map((j, i) => a[j] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[j]);

function camera({ camera: { position, look_at: target, fov, fov_axis: axis }, image }, mirror) {
  const forward = unit(target.map((x, i) => x - position[i]));
  const right = unit(cross(forward, [0, 1, 0]));
  const pixel = (2 * Math.tan((fov * Math.PI) / 360)) / (axis === 'horizontal' ? image.width : image.height);
  const across = scaled(right, mirror[0] * pixel * image.width);
  const up = scaled(cross(right, forward), mirror[1] * pixel * image.height);
  return `camera { location ${vector(position)} direction ${vector(forward)} right ${vector(across)} up ${vector(up)} }`;
}

// POV-Ray fades a light by 2/(1 + (d/fade_distance)²), so only constant and quadratic terms map.
function light({ position, direction, color, attenuation }, gain) {
  if (direction) {
    return `light_source { ${vector(scaled(direction, -1000))} rgb ${vector(scaled(color, gain))} parallel point_at 0 }`;
  }
  const { constant = 0.5, quadratic } = attenuation ?? {};
  const fade = quadratic ? `fade_distance ${Math.sqrt(constant / quadratic)} fade_power 2` : '';
  return `light_source { ${vector(position)} rgb ${vector(scaled(color, gain / (2 * constant)))} ${fade} }`;
}

// Its ambient and diffuse terms are weighed by what is not transmitted.
function material({ model, color = 1, ambient = 0.1, diffuse = 0.7, specular = 0, shininess = 32, reflect = 0, transmit = 0, ior = 1.5 }) {
  const highlight = model === 'blinn' ? `specular ${specular} roughness ${1 / shininess}` : `phong ${specular} phong_size ${shininess}`;
  const finish = `ambient ${ambient / (1 - transmit)} diffuse ${diffuse / (1 - transmit)} ${highlight} reflection ${reflect}`;
  return `pigment { rgbt <${triple(color)},${transmit}> } finish { ${finish} } interior { ior ${ior} }`;
}

const list = (items) => `{ ${items.length}, ${items.map(vector)} }`;

// A unit sphere whose normals, once POV-Ray has transformed them properly, are those of a renderer
// that multiplies them by the scale itself.
function sphereWithNaiveNormals(scale) {
  const [rings, around] = [48, 96];
  const points = [];
  const faces = [];
  for (let i = 0; i <= rings; i++) {
    for (let j = 0; j < around; j++) {
      const [down, turn] = [(Math.PI * i) / rings, (2 * Math.PI * j) / around];
      points.push([Math.sin(down) * Math.cos(turn), Math.cos(down), Math.sin(down) * Math.sin(turn)]);
      const [a, b] = [i * around + j, i * around + ((j + 1) % around)];
      if (i < rings) faces.push([a, b, a + around], [b, b + around, a + around]);
    }
  }
  const normals = points.map((point) => point.map((x, axis) => x * scale[axis] ** 2));
  return `mesh2 { vertex_vectors ${list(points)} normal_vectors ${list(normals)} face_indices ${list(faces)}`;
}

const shapes = {
  sphere: ({ center = 0, radius = 1 }) => `sphere { ${vector(center)}, ${radius}`,
  plane: ({ point }) => `plane { y, ${point[1]}`,
  box: ({ min, max }) => `box { ${vector(min)}, ${vector(max)}`,
  cylinder: ({ base, top, radius }) => `cylinder { ${vector(base)}, ${vector(top)}, ${radius}`,
  cone: ({ base, top, radius }) => `cone { ${vector(base)}, ${radius}, ${vector(top)}, 0`,
  torus: ({ radius, tube_radius }) => `torus { ${radius}, ${tube_radius} sturm`,
  mesh: ({ vertices, faces }) => `mesh2 { vertex_vectors ${list(vertices)} face_indices ${list(faces)}`,
};

function object(item, scene, naiveNormals) {
  const [{ scale } = {}, { translate } = {}] = item.transform ?? [];
  const shape = scale && naiveNormals ? sphereWithNaiveNormals(scale) : shapes[item.type](item);
  const transform = scale ? `scale ${vector(scale)} translate ${vector(translate)}` : '';
  const shadow = scene.render.shadows === false ? 'no_shadow' : '';
  return `${shape} ${transform} ${material(scene.materials[item.material])} ${shadow} }`;
}

/**
 * The command that has POV-Ray render a scene to out.png, and its folder. `flags` are its own; `mirror` reverses the camera's right
 * or up with -1; `gain` scales all light.
 */
export function povrayJob(scene, { threads = 1, flags = [], mirror = [1, 1], gain = 1, naiveNormals } = {}) {
  const text = [
    '#version 3.7;',
    `global_settings { assumed_gamma 1 max_trace_level ${scene.render.max_depth} adc_bailout 0.001`,
    `ambient_light ${gain * (scene.ambient ?? 1)} }`,
    `background { rgb ${vector(scaled(scene.background, gain))} }`,
    camera(scene, mirror),
    ...scene.lights.map((item) => light(item, gain)),
    ...scene.objects.map((item) => object(item, scene, naiveNormals)),
  ].join('\n');
  const cwd = tempFolder({ 'scene.pov': text });
  const size = [`+W${scene.image.width}`, `+H${scene.image.height}`];
  const gamma = `File_Gamma=${scene.image.encoding ?? '1.0'}`;
  return { cwd, command: ['povray', '+Iscene.pov', '+Oout.png', ...size, '-D', '-A', '-V', `+WT${threads}`, gamma, ...flags] };
}

/** The PNG that POV-Ray makes of a scene. */
export async function renderWithPovray(scene, options) {
  const { cwd, command } = povrayJob(scene, options);
  const child = launch(command, { cwd, stdio: 'ignore' });
  const [status] = await child.closed;
  if (status !== 0) throw new Error(`povray failed on ${path.join(cwd, 'scene.pov')}`);
  return fs.readFileSync(path.join(cwd, 'out.png'));
}
