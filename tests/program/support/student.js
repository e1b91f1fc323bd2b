// A small ray tracer, written as a student would, that shares nothing with Candela. It makes each
// mistake on request, in the line where a student makes it. It knows unit spheres and flat quads.
import { encodePng } from './harness.js';

const add = (a, b, s = 1) => [a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]];
const sub = (a, b) => add(a, b, -1);
const scale = (a, s) => [a[0] * s, a[1] * s, a[2] * s];
const times = (a, b) => [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const length = (a) => Math.sqrt(dot(a, a));
const unit = (a) => scale(a, 1 / length(a));
const triple = (x) => (Array.isArray(x) ? x : [x, x, x]);
const radians = (degrees) => (degrees * Math.PI) / 180;
const turn = ([x, y, z], a) => [x * Math.cos(a) - y * Math.sin(a), x * Math.sin(a) + y * Math.cos(a), z];
const BLACK = [0, 0, 0];

/** The texels of every texture, from the top row down. */
export const TEXELS = { side: 8, at: (x, y) => [30 * x + 20, 240 - 28 * y, 60 + 35 * ((3 * x + 5 * y) % 6)] };

/** Each step of a transform as three maps: points back, directions back, and normals forth. */
function stepsOf(object, makes) {
  const steps = (makes('transforms_ignored') ? [] : (object.transform ?? [])).map((step) => {
    if (step.translate) return { point: (p) => sub(p, step.translate), direction: (d) => d, normal: (n) => n };
    if (step.scale) {
      const back = (v) => times(v, triple(step.scale).map((s) => 1 / s));
      const forth = (v) => times(v, triple(step.scale));
      return { point: back, direction: back, normal: makes('normals_not_inverse_transposed') ? forth : back };
    }
    const angle = radians(step.rotate.angle) * (makes('wrong_rotation') ? -1 : 1);
    return { point: (p) => turn(p, -angle), direction: (d) => turn(d, -angle), normal: (n) => turn(n, angle) };
  });
  return makes('transform_order') ? steps.reverse() : steps;
}

function meetQuad({ corner, u, v }, origin, direction, least) {
  const normal = unit(cross(u, v));
  const t = dot(sub(corner, origin), normal) / dot(direction, normal);
  const within = sub(add(origin, direction, t), corner);
  const isInside = [u, v].every((edge) => dot(within, edge) >= 0 && dot(within, edge) <= dot(edge, edge));
  return t > least && isInside ? { t, normal } : null;
}

function meetSphere({ steps }, from, along, least, makes) {
  const origin = steps.reduceRight((p, step) => step.point(p), from);
  const direction = steps.reduceRight((d, step) => step.direction(d), along);
  const [a, b] = [dot(direction, direction), dot(origin, direction)];
  const root = Math.sqrt(b * b - a * (dot(origin, origin) - 1));
  const t = (-b - root) / a > least ? (-b - root) / a : (-b + root) / a;
  if (!(t > least)) return null;
  const local = add(origin, direction, t);
  const normal = steps.reduce((n, step) => step.normal(n), local);
  if (makes('normal_in_wrong_space')) return { t, local, normal: unit(add(from, along, t)) };
  return { t, local, normal: makes('normal_unnormalized') ? normal : unit(normal) };
}

function diffuseOf({ diffuse }, local, makes) {
  if (!diffuse.src) return diffuse;
  if (makes('missing_texture')) return diffuse.base;
  const fraction = (x) => x - Math.floor(x);
  const repeat = makes('texture_not_repeated') ? [1, 1] : diffuse.repeat;
  const u = fraction(repeat[0] * fraction(-Math.atan2(local[2], local[0]) / (2 * Math.PI)));
  const v = fraction(repeat[1] * (Math.asin(unit(local)[1]) / Math.PI + 0.5));
  const row = Math.floor(TEXELS.side * (makes('texture_flipped') ? v : 1 - v));
  const texel = scale(TEXELS.at(Math.floor(TEXELS.side * u), row), 1 / 255);
  if (makes('texture_blend')) return times(diffuse.base, texel);
  return add(scale(texel, diffuse.blend), diffuse.base, 1 - diffuse.blend);
}

function spotFactor(light, toLight, makes) {
  const angle = Math.acos(dot(unit(light.direction), scale(toLight, -1)));
  const [outer, inner] = [radians(light.angle), radians(light.angle - light.penumbra)];
  const by = makes('spot_falloff') ? Math.cos : (a) => a;
  const x = Math.min(1, Math.max(0, (by(angle) - by(inner)) / (by(outer) - by(inner))));
  return 1 - (3 * x * x - 2 * x * x * x);
}

/** The way from a point to the light, at its full length, and the light that arrives. */
function arrivalOf(light, point, makes) {
  if (light.type === 'directional') {
    if (makes('directional_as_point')) return { path: scale(point, -1), distance: length(point), color: light.color };
    const direction = makes('light_direction_unnormalized') ? light.direction : unit(light.direction);
    return { path: scale(direction, makes('light_direction_reversed') ? 1 : -1), distance: Infinity, color: light.color };
  }
  const path = sub(light.position, point);
  const distance = length(path);
  const { constant = 1, quadratic = 0, clamp } = makes('missing_attenuation') ? {} : (light.attenuation ?? {});
  const divisor = constant + quadratic * distance * distance;
  let factor = makes('attenuation_inverted') ? divisor : 1 / divisor;
  if (clamp && !makes('attenuation_not_clamped')) factor = Math.min(1, factor);
  if (light.type === 'spot') factor *= spotFactor(light, unit(path), makes);
  return { path, distance, color: scale(light.color, factor) };
}

class Tracer {
  constructor(scene, mistakes) {
    this.scene = scene;
    this.makes = (code) => mistakes.includes(code);
    this.objects = scene.objects
      .filter(({ name }) => !(this.makes('missing_object') && name === 'egg'))
      .map((object) => ({ ...object, steps: stepsOf(object, this.makes) }));
  }

  hit(origin, direction, least, skipped) {
    let nearest = null;
    for (const object of this.objects) {
      if (object === skipped) continue;
      const found = (object.type === 'quad' ? meetQuad : meetSphere)(object, origin, direction, least, this.makes);
      if (found && found.t < (nearest?.t ?? Infinity)) nearest = Object.assign(found, { object });
    }
    return nearest;
  }

  isBlocked(light, { path, distance }, point, hit) {
    const { makes } = this;
    if (makes('missing_shadows') || (makes('directional_unshadowed') && light.type === 'directional')) return false;
    let direction = makes('shadow_distance_unnormalized') ? path : unit(path);
    if (makes('spot_shadow_direction') && light.type === 'spot') direction = unit(scale(light.direction, -1));
    const origin = makes('offset_too_large') ? add(point, hit.normal, 0.2) : point;
    const blocker = this.hit(origin, direction, makes('shadow_acne') ? 0 : 1e-6, makes('no_self_shadow') && hit.object);
    return blocker?.t < (makes('shadow_past_light') ? Infinity : makes('shadow_limited_by_hit') ? Math.min(hit.t, distance) : distance);
  }

  highlight({ model, shininess }, n, l, v, path, back) {
    const { makes } = this;
    if (makes('missing_specular')) return 0;
    const halfway = unit(makes('half_vector_unnormalized') ? add(path, back) : add(l, v));
    const isBlinn = (model === 'blinn') !== (makes('blinn_for_phong') || makes('phong_for_blinn'));
    const cosine = isBlinn ? dot(n, halfway) : dot(add(scale(l, -1), n, 2 * dot(n, l)), v);
    return (makes('negative_cosine') ? cosine : Math.max(0, cosine)) ** shininess;
  }

  shade(hit, point, back, level) {
    const { makes, scene } = this;
    const { material } = hit.object;
    const n = hit.normal;
    let v = unit(makes('view_from_camera') ? sub(scene.camera.position, point) : back);
    if (makes('view_reversed') && level > 1) v = scale(v, -1);
    let [color, isBlocked, isLit] = [BLACK, false, false];
    for (const light of makes('missing_light') ? scene.lights.slice(1) : scene.lights) {
      const arrival = arrivalOf(light, point, makes);
      const isLong = makes('light_direction_unnormalized') && light.type === 'directional';
      const l = isLong ? arrival.path : unit(arrival.path);
      isBlocked = this.isBlocked(light, arrival, point, hit) || (isBlocked && makes('shadow_carries_over'));
      if (isBlocked || (dot(n, l) <= 0 && !makes('no_self_shadow'))) continue;
      isLit = true;
      color = add(color, times(arrival.color, diffuseOf(material, hit.local, makes)), Math.max(0, dot(n, l)));
      color = add(color, arrival.color, material.specular * this.highlight(material, n, l, v, arrival.path, back));
    }
    if (makes('missing_ambient') || (makes('shadowed_ambient') && !isLit)) return color;
    return add(color, material.ambient, makes('ambient_for_each_light') ? scene.lights.length : 1);
  }

  trace(origin, direction, level = 1) {
    const { makes, scene } = this;
    const hit = this.hit(origin, direction, makes('reflection_acne') ? 0 : 1e-6);
    if (!hit) return scene.background;
    if (makes('debug_normals')) return add(triple(0.5), hit.normal, 0.5);
    const point = add(origin, direction, hit.t);
    let color = this.shade(hit, point, sub(origin, point), level);
    const { reflect, specular } = hit.object.material;
    const depth = scene.render.max_depth - (makes('depth_off_by_one') ? 1 : makes('wrong_depth') ? 3 : 0);
    if (reflect && level < depth && !makes('missing_reflection')) {
      const mirrored = add(direction, unit(hit.normal), -2 * dot(direction, unit(hit.normal)));
      color = add(color, this.trace(point, mirrored, level + 1), makes('reflection_weight') ? specular : reflect);
    }
    const clamps = Boolean(scene.render.clamp_rays) !== (makes('clamp_final_only') || makes('clamp_every_ray'));
    return clamps ? color.map((c) => Math.min(1, c)) : color;
  }

  pixel(x, y) {
    const { makes } = this;
    const { camera, image } = this.scene;
    const forward = unit(sub(camera.look_at, camera.position));
    const right = unit(cross(forward, [0, 1, 0]));
    const up = makes('up_not_perpendicular') ? [0, 1, 0] : cross(right, forward);
    const aspect = makes('wrong_aspect') ? 1 : image.width / image.height;
    const half = (makes('fov_in_degrees') ? camera.fov : radians(camera.fov)) / (makes('fov_half_angle') ? 1 : 2);
    const tall = Math.tan(half) / (makes('fov_axis') ? aspect : 1);
    const wide = makes('fov_times_aspect') ? Math.tan(aspect * half) : aspect * tall;
    const [s, t] = [(x + 0.5) / image.width, (y + (makes('shifted') ? 1.5 : 0.5)) / image.height];
    const direction = unit(add(add(forward, right, wide * (2 * s - 1)), up, tall * (1 - 2 * t)));
    const color = this.trace(makes('eye_minus_center') ? sub(camera.position, camera.look_at) : camera.position, direction);
    return color.map((c) => Math.floor(255 * (makes('overflow_not_clamped') ? c : Math.min(1, Math.max(0, c)))) % 256);
  }
}

/** The PNG that a program with these mistakes, given by their codes, makes of the scene. */
export function studentImage(scene, ...mistakes) {
  const tracer = new Tracer(scene, mistakes);
  return encodePng(scene.image.width, scene.image.height, (x, y) => tracer.pixel(x, y));
}
