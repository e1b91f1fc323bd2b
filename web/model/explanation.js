// The server's account of a pixel, as far as the editor reads it.
import { lastKeyOf } from '../json/pointer.js';
import { multiply } from './vector.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Vector } from './vector.js' */

/**
 * @typedef {{symbol: string, value: number | Vector}} Quantity
 * @typedef {{factors: Quantity[], given: Quantity[]}} Formula
 *
 * @typedef {{light: string, samples: number, direction: Vector, mirror: Vector, halfway: Vector,
 *   distance: number, attenuation: number, spot: number, energy: Vector, visibility: Vector,
 *   n_dot_l: number, r_dot_v?: number, n_dot_h?: number, ambient: Vector, diffuse: Vector,
 *   specular: Vector, dark: string | null, blocked_by: string | null,
 *   formulas?: {highlight: Formula}}} Light
 *
 * @typedef {{model: string, color: Vector, ambient: Vector, diffuse: Vector, specular: Vector,
 *   shininess: number, roughness: number, transmit: Vector, ior: number}} Material
 *
 * @typedef {{object: string | null, direction: Vector, color: Vector, radiance: Vector,
 *   distance: number, n_dot_l: number, weight: number, dark: string | null}} Emitter a path's sample of something that glows
 *
 * @typedef {{object: string, point: Vector, normal: Vector, view: Vector, material: Material,
 *   distance: number, incidence: number, front: boolean,
 *   gouraud: boolean, occlusion: number, fresnel: number, transmittance: Vector, emission: Vector,
 *   ambient: Vector, diffuse: Vector, specular: Vector, lights: Light[], emitter?: Emitter}} Hit
 *
 * @typedef {{kind: string, level: number, weight: number, factor: Vector, origin: Vector,
 *   direction: Vector, color: Vector, hit: Hit | null, children: Ray[], truncated?: boolean,
 *   angle: number, skipped: {kind: string, reason: string}[]}} Ray
 *
 * @typedef {{scene: Json, pixel: number[], color: Vector, bytes: number[], samples: number,
 *   integrator: string, ambient: Vector, fog?: {depth: number, scale: number, color: Vector},
 *   truncated: boolean, ray: Ray}} Explanation the reply, with the question's scene and pixel
 */

/** The rays of a tree from the top down. `path` names a ray by the kinds that lead to it.
 * @param {Ray} ray @returns {{ray: Ray, path: string}[]} */
export const raysOf = (ray, path = ray.kind) => [
  { ray, path },
  ...ray.children.flatMap((child) => raysOf(child, `${path} ${child.kind}`)),
];

/** @param {Explanation} explanation @param {Ray | null} ray */
export const pathTo = (explanation, ray) =>
  raysOf(explanation.ray).find((each) => each.ray === ray)?.path ?? '';

/** What a ray adds to its parent's colour. @param {Ray} ray */
export const gainOf = (ray) => multiply(ray.factor, ray.color);

/** Tells several lights' vectors apart: "₂" for the scene's second light.
 * @param {Hit} hit @param {Light} light */
export function subscriptOf({ lights, emitter }, light) {
  if (lights.length + Number(Boolean(emitter)) < 2) return '';
  return String(Number(lastKeyOf(light.light)) + 1).replace(
    /\d/g,
    (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)],
  );
}
