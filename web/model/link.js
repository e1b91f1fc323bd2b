// A share link's fragment: the saved scene's id, and what its sender was looking at.
import { isRecord, valueAt } from '../json/pointer.js';
import { soundCourse } from './course.js';
import { SETTINGS, partAround } from './parts.js';
import { soundSliders } from './sliders.js';
import { state } from './store.js';
import { passesOf } from './terms.js';
import { isVector } from './vector.js';
import { versionNamed } from './versions.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Slider } from './sliders.js' */
/** @import { State } from './store.js' */

/** What is being looked at, as pairs of a link. @returns {string[][]} */
export function viewPairs() {
  const { view, selection, pass, pixel, look, side, versus, course } = state;
  const pairs = [
    ['view', view],
    ['select', selection || '/'],
    ['pass', pass],
    ...Object.entries({ pixel, ...look }).map(([key, value]) => [key, String(value ?? '')]),
    ['side', side ? String([side.position, side.look_at]) : ''],
    ['versus', view === 'compare' ? String(versus) : ''],
    ['profile', course.profile],
    ...course.set.map((change) => ['set', change]),
    ...course.accept.map((code) => ['accept', code]),
  ];
  return pairs.filter(([, value]) => value);
}

/** Slashes and commas stay as they are, so that a person can read it. @param {string[][]} pairs */
export const fragmentOf = (pairs) =>
  String(new URLSearchParams(pairs)).replaceAll('%2F', '/').replaceAll('%2C', ',');

/** A slider is its pointer alone, or else JSON. @param {Slider[]} sliders */
export const sliderPairs = (sliders) =>
  sliders.map((slider) => [
    'slider',
    Object.keys(slider).length > 1 ? JSON.stringify(slider) : slider.pointer,
  ]);

/** @param {URLSearchParams} link */
export const slidersInLink = (link) =>
  soundSliders(
    link.getAll('slider').map((text) => {
      try {
        return JSON.parse(text);
      } catch {
        return text;
      }
    }),
  );

/** What a link asks to be shown, without whatever does not fit its scene.
 * @param {URLSearchParams} link @param {Json} scene @returns {Partial<State>} */
export function viewInLink(link, scene) {
  /** @param {string} key */
  const numbers = (key) => link.get(key)?.split(',').map(Number) ?? [];
  const [pixel, position, target, [height]] = ['pixel', 'position', 'look_at', 'height'].map(
    numbers,
  );
  const [from, towards] = [numbers('side').slice(0, 3), numbers('side').slice(3)];
  const selection = partAround(link.get('select') ?? '');
  const isThere =
    link.has('select') && (selection in SETTINGS || isRecord(valueAt(scene, selection)));
  /** @type {State['view'][]} */
  const views = ['terms', 'explain', 'compare', 'check'];
  const versus = link.get('versus')?.split(',') ?? [];
  return {
    ...(versus.length === 2 && versus.every(versionNamed) && { versus }),
    view: views.find((view) => view === link.get('view')) ?? 'scene',
    ...(isThere && { selection }),
    pass: passesOf(scene).find((pass) => pass === link.get('pass')) ?? '',
    pixel: pixel.length === 2 && pixel.every(Number.isInteger) ? pixel : null,
    look: isVector(position)
      ? { position, ...(isVector(target) && { look_at: target }), ...(height > 0 && { height }) }
      : null,
    side: isVector(from) && isVector(towards) ? { position: from, look_at: towards } : null,
    course: soundCourse({
      profile: link.get('profile'),
      set: link.getAll('set'),
      accept: link.getAll('accept'),
    }),
  };
}
