// The terms of the lighting equation. Each is also a pass that the server can render.
import { isPathTraced } from './color.js';
import { variantOf } from './schema.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Shading } from './shading.js' */
/** @typedef {{pass: string, formula: string, meaning: string}} Term */

/** The diffuse and specular formulas depend on the surface. @type {Term[]} */
const WHITTED = [
  { pass: 'emission', formula: 'I_e', meaning: 'glow, background and fog' },
  { pass: 'ambient', formula: 'k_a O_d I_a', meaning: 'light from everywhere at once' },
  { pass: 'diffuse', formula: '', meaning: 'brightest where it faces a light' },
  { pass: 'specular', formula: '', meaning: 'the highlight; it follows the eye' },
  { pass: 'reflection', formula: 'k_r I_r', meaning: 'what the mirrored ray brings back' },
  { pass: 'refraction', formula: 'k_t I_t', meaning: 'what the bent ray brings back' },
];

/** @type {Term[]} */
const PATH = [
  { pass: 'direct', formula: 'L_e + T L_e', meaning: 'light seen at once, or after one bounce' },
  { pass: 'indirect', formula: 'T^2L_e + T^3L_e + …', meaning: 'light that bounced more often' },
];

/** The term in which each symbol of the schema appears. @type {Record<string, string>} */
export const TERM_OF_SYMBOL = {
  Ie: 'emission',
  Ia: 'ambient',
  ka: 'ambient',
  A: 'ambient',
  Od: 'diffuse',
  kd: 'diffuse',
  ks: 'specular',
  n: 'specular',
  D: 'specular',
  '√α': 'specular',
  kr: 'reflection',
  kt: 'refraction',
  η: 'refraction',
  α: 'refraction',
  F: 'refraction',
};

/** What follows E in a highlight, by the material's model. @type {Record<string, string>} */
export const LOBES = { phong: '(R·V)^n', blinn: '(N·H)^n' };

/** Gouraud shading blends the three vertices' terms with the weights w. */
const BLEND = 'Σw ';

/** @param {Shading} shading @returns {Record<string, string>} */
function formulasFor({ model, isGouraud }) {
  const light = `${isGouraud ? BLEND : ''}E`;
  /** @type {Record<string, string>} */
  const others = { lambert: '0', cook_torrance: `${light} πDGF/(4 N·V)` };
  return {
    diffuse: `k_d O_d ${light} (N·L)`,
    specular: LOBES[model] ? `k_s ${light} ${LOBES[model]}` : (others[model] ?? `${light} S`),
  };
}

/** The terms that add up to the scene's colour. @param {Json} scene @param {Shading} shading */
export function termsOf(scene, shading = { model: '', isGouraud: false }) {
  if (isPathTraced(scene)) return PATH;
  const formulas = formulasFor(shading);
  return WHITTED.map((term) => ({ ...term, formula: formulas[term.pass] ?? term.formula }));
}

/** The passes that are data, and no term of any equation. @returns {string[]} */
export const dataPasses = () =>
  variantOf('render', {}).properties.pass.enum.filter(
    (/** @type {string} */ pass) =>
      pass !== 'color' && ![...WHITTED, ...PATH].some((term) => term.pass === pass),
  );

/** @param {Json} scene */
export const passesOf = (scene) => [...termsOf(scene).map(({ pass }) => pass), ...dataPasses()];
