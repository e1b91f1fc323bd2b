// One ray's colour, worked out: each term of the equation with the server's numbers filled in.
import { valueAt } from '../json/pointer.js';
import { encodingOf, hexOf, rgbOf } from '../model/color.js';
import { gainOf, subscriptOf } from '../model/explanation.js';
import { labelOf, titleOf } from '../model/parts.js';
import { LOBES } from '../model/terms.js';
import { add, scale } from '../model/vector.js';
import { calculation, degrees, figure, formula, triple } from '../ui/board.js';
import { h, sentence } from '../ui/dom.js';
import { remark, swatch } from '../ui/widgets.js';

/** @import { Emitter, Explanation, Formula, Hit, Light, Ray } from '../model/explanation.js' */
/** @import { Factor } from '../ui/board.js' */
/** @import { Child } from '../ui/dom.js' */
/** What is being worked. @typedef {{explanation: Explanation, ray: Ray, hit: Hit}} Sheet */

/** The symbols of a child ray's factor and colour. @type {Record<string, string[]>} */
const MIRROR_SYMBOLS = { reflection: ['k_r', 'I_r'], refraction: ['k_t', 'I_t'] };
const BOUNCE_SYMBOLS = ['f cos θ / p', 'L_i'];

/** The terms that stand under a light's heading, or under that of the rays that go on. */
const SUBORDINATE = ['diffuse', 'specular', 'reflection', 'refraction', 'indirect'];

/** @param {number[]} rgb */
const isZero = (rgb) => rgb.every((x) => x === 0);

/** @param {number | number[]} value */
const isOne = (value) => [value].flat().every((x) => x === 1);

/** @param {Factor[]} factors */
const unlessOne = (...factors) => factors.filter(([, value]) => !isOne(value));

/** @param {string} text */
const absence = (text) => h('p', { class: 'dark' }, text);

/** @param {Explanation} explanation @param {number[]} color */
export const swatchOf = ({ scene }, color) => swatch(hexOf(color, encodingOf(scene)));

/** @param {Explanation} explanation
 * @param {{term: string, title?: string, result: number[], sign?: string, equals?: string}} head
 * @param {Factor[]} factors @param {Child[]} notes */
function block(explanation, { term, title = titleOf(term), result, ...signs }, factors, ...notes) {
  const level = SUBORDINATE.includes(term) ? 'h4' : 'h3';
  const heading = h(level, {}, title, swatchOf(explanation, result));
  const props = { class: 'worked', 'data-term': term };
  return h('div', props, heading, calculation(factors, result, signs), notes);
}

/** @param {Hit} hit */
function facts({ point, normal, view }) {
  const pairs = Object.entries({ P: point, N: normal, V: view });
  const cells = pairs.flatMap(([name, v]) => [h('dt', {}, formula(name)), h('dd', {}, triple(v))]);
  return h('dl', { class: 'facts' }, cells);
}

/** @param {Sheet} sheet */
function ambient({ explanation, hit }) {
  const fromLights = hit.lights.reduce((sum, light) => add(sum, light.ambient), [0, 0, 0]);
  /** @type {Factor[]} */
  const arriving = isZero(fromLights)
    ? [['I_a', explanation.ambient], ...unlessOne(['A', hit.occlusion])]
    : [['(I_a A + ΣE_a)', add(scale(explanation.ambient, hit.occlusion), fromLights)]];
  /** @type {Factor[]} */
  const factors = [['k_a', hit.material.ambient], ['O_d', hit.material.color], ...arriving];
  return block(explanation, { term: 'ambient', result: hit.ambient }, factors);
}

/** What light loses on its way to one term: through what lies between, and by the light's own
 * share. @param {Explanation} explanation @param {Light} light @param {string} term */
function losses({ scene }, light, term) {
  const share = rgbOf(valueAt(scene, `${light.light}/${term}`) ?? 1, encodingOf(scene));
  return unlessOne(['T', light.visibility], ['share', share]);
}

/** Adds the one factor that the server does not report, which is what the others leave of the
 * result. @param {Factor[]} factors @param {string} symbol @param {number[]} result
 * @returns {Factor[]} */
function withRest(factors, symbol, result) {
  const channel = (/** @type {number} */ i) =>
    factors.reduce((product, [, value]) => product * (Array.isArray(value) ? value[i] : value), 1);
  const rest = result.map((x, i) => Number((x / channel(i)).toPrecision(5)));
  // A channel that another factor makes 0 tells nothing, so it follows the others.
  return [
    ...factors,
    [symbol, rest.map((x) => (Number.isFinite(x) ? x : (rest.find(Number.isFinite) ?? 0)))],
  ];
}

/** A light with a size gives means, whose product is only near the result. @param {Light} light */
const equalsFor = (light) => (light.samples > 1 ? '≈' : '=');

const gouraudNote = () =>
  remark(
    'Gouraud shading lights the triangle’s three vertices, each with its own E, N, L and V, and blends them. The weights ',
    formula('w_i'),
    ' say how near this point is to each.',
  );

/** @param {Sheet} sheet @param {Light} light */
function diffuse({ explanation, hit }, light) {
  const head = { term: 'diffuse', result: light.diffuse };
  const lost = losses(explanation, light, 'diffuse');
  /** @type {Factor[]} */
  const surface = [
    ['k_d', hit.material.diffuse],
    ['O_d', hit.material.color],
  ];
  if (hit.gouraud) {
    return block(
      explanation,
      head,
      withRest([...lost, ...surface], 'Σ w_i E_i (N_i·L_i)', light.diffuse),
    );
  }
  return block(explanation, { ...head, equals: equalsFor(light) }, [
    ...lost,
    ['E', light.energy],
    ...surface,
    ['N·L', light.n_dot_l],
  ]);
}

/** The factors are those that the material's model reports.
 * @param {Sheet} sheet @param {Light} light @param {Formula} highlight */
function specular({ explanation, hit }, light, { factors, given }) {
  const head = { term: 'specular', result: light.specular };
  const lost = losses(explanation, light, 'specular');
  if (hit.gouraud) {
    const lobe = LOBES[hit.material.model];
    const blend = `Σ w_i E_i ${(lobe ?? 'S').replace(/[A-Z]/g, '$&_i')}`;
    /** @type {Factor[]} */
    const known = lobe ? [...lost, ['k_s', hit.material.specular]] : lost;
    return block(explanation, head, withRest(known, blend, light.specular));
  }
  /** @type {Factor[]} */
  const own = factors.map(({ symbol, value }) => [symbol.replace(/^k/, 'k_'), value]);
  const numbers = given.flatMap(({ symbol, value }) =>
    typeof value === 'number' ? [', ', formula(symbol), ` = ${figure(value)}`] : [],
  );
  return block(
    explanation,
    { ...head, equals: equalsFor(light) },
    [...lost, ['E', light.energy], ...own],
    remark(...numbers.slice(1)),
  );
}

/** @param {Hit} hit @param {Light} light */
function lightFacts(hit, light) {
  const { direction, distance, attenuation, spot, samples } = light;
  const all = [
    `L${subscriptOf(hit, light)} = ${triple(direction)}`,
    distance > 0 && `d = ${figure(distance)}`,
    attenuation !== 1 && `attenuation ${figure(attenuation)}`,
    spot !== 1 && `spot ${figure(spot)}`,
    samples > 1 && `mean of ${samples} points`,
  ];
  return all.filter(Boolean).join(' · ');
}

/** @param {Sheet} sheet @param {Light} light */
function lightBlocks(sheet, light) {
  const { scene } = sheet.explanation;
  const heading = h(
    'h3',
    {},
    labelOf(scene, light.light),
    h('small', {}, lightFacts(sheet.hit, light)),
  );
  if (!light.dark) {
    const highlight = light.formulas?.highlight;
    return [heading, diffuse(sheet, light), highlight && specular(sheet, light, highlight)];
  }
  const blocker = light.blocked_by && light.dark.includes(light.blocked_by) ? light.blocked_by : '';
  const why = blocker ? `In the shadow of ${labelOf(scene, blocker)}` : sentence(light.dark);
  return [heading, absence(`${why}.`)];
}

/** @param {Explanation} explanation @param {Emitter} emitter */
function sampled(explanation, { object, color, radiance, dark, weight }) {
  const title = `Light from ${object ? labelOf(explanation.scene, object) : 'the background'}`;
  const why = dark ? sentence(dark) : `Radiance ${triple(radiance)}, with weight ${figure(weight)}`;
  return block(explanation, { term: 'direct', title, result: color }, [], remark(`${why}.`));
}

/** The law that gives a child its direction. @param {Hit} hit @param {Ray} child */
function angles({ incidence, front, material }, { kind, angle }) {
  if (kind !== 'refraction')
    return `It comes at ${degrees(incidence)} and leaves at ${degrees(angle)}.`;
  const [before, after] = (front ? [1, material.ior] : [material.ior, 1]).map(figure);
  return `Snell’s law: ${before} × sin ${degrees(incidence)} = ${after} × sin ${degrees(angle)}`;
}

/** @param {Sheet} sheet @param {Ray} child */
function onward({ explanation, hit }, child) {
  const [factor, color] = MIRROR_SYMBOLS[child.kind] ?? BOUNCE_SYMBOLS;
  const name =
    child.kind in MIRROR_SYMBOLS
      ? { term: child.kind }
      : { term: 'indirect', title: `${titleOf(child.kind)} bounce` };
  const fresnel =
    hit.fresnel > 0 &&
    remark(
      `Fresnel’s equations move ${figure(hit.fresnel)} of `,
      formula('k_t'),
      ' to ',
      formula('k_r'),
      '.',
    );
  return block(
    explanation,
    { ...name, result: gainOf(child) },
    [
      [factor, child.factor],
      [color, child.color],
    ],
    remark(angles(hit, child)),
    fresnel,
  );
}

/** @param {Sheet} sheet */
function sum({ explanation, ray, hit }) {
  const terms = Object.entries({
    emitted: hit.emission,
    'amb.': hit.ambient,
    'diff.': hit.diffuse,
    'spec.': hit.specular,
    sampled: hit.emitter?.color ?? [0],
    ...Object.fromEntries(
      ray.children.map((child) => [
        child.kind in MIRROR_SYMBOLS ? `${child.kind.slice(0, 4)}.` : 'bounce',
        gainOf(child),
      ]),
    ),
  });
  const absorbs = !isOne(hit.transmittance);
  const equals = absorbs || ray.truncated ? '→' : '=';
  const head = { term: 'result', title: 'Sum', result: ray.color, sign: '+', equals };
  const note =
    absorbs && remark(`Absorption on the way leaves ${triple(hit.transmittance)} of it.`);
  return block(
    explanation,
    head,
    terms.filter(([, color]) => !isZero(color)),
    note,
  );
}

/** @param {Explanation} explanation @param {Ray} ray @returns {Child[]} */
export function workingOf(explanation, ray) {
  const { hit, children, skipped } = ray;
  if (!hit) {
    const title = 'It hits nothing, and sees the background';
    return [block(explanation, { term: 'emission', title, result: ray.color }, [])];
  }
  const sheet = { explanation, ray, hit };
  return [
    facts(hit),
    !isZero(hit.emission) && block(explanation, { term: 'emission', result: hit.emission }, []),
    explanation.integrator !== 'path' && ambient(sheet),
    hit.gouraud && gouraudNote(),
    ...hit.lights.flatMap((light) => lightBlocks(sheet, light)),
    hit.emitter && sampled(explanation, hit.emitter),
    children.length + skipped.length > 0 && h('h3', {}, 'Rays that go on'),
    ...children.map((child) => onward(sheet, child)),
    ...skipped.map(({ kind, reason }) => absence(`No ${kind} ray: ${reason}.`)),
    sum(sheet),
  ];
}
