// A lesson: a scene, a few of its fields as sliders, some text and a question. It is data, in the
// format that docs/editor.md describes.
import { format } from '../json/format.js';
import { JsonError, parse } from '../json/parse.js';
import { asRecord, isRecord } from '../json/pointer.js';
import { open } from './document.js';
import { viewInLink } from './link.js';
import { recall, remember } from './preferences.js';
import { MOST_SLIDERS, fieldOfSlider, soundSliders } from './sliders.js';
import { complain, state, update, watch } from './store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Slider } from './sliders.js' */
/** @typedef {{title: string, text: string[], question: string, answer: string,
 *   sliders: Slider[]}} Lesson */

export const LESSON_VERSION = 1;

export const SHOWN_KEYS = ['view', 'select', 'pass', 'pixel', 'side', 'versus'];
const SLIDER_KEYS = ['pointer', 'label', 'min', 'max'];
const KEYS = ['lesson', 'title', 'text', 'question', 'answer', 'sliders', 'show', 'scene'];

/** @param {Json} value from a file, a link or storage @returns {Lesson} */
export const soundLesson = (value) => ({
  title: String(value?.title ?? 'Lesson'),
  text: [value?.text ?? []].flat().map(String),
  question: String(value?.question ?? ''),
  answer: String(value?.answer ?? ''),
  sliders: soundSliders(value?.sliders),
});

/** No scene has this key, so a lesson is known even if its JSON is broken. @param {string} text */
export const isLessonFile = (text) => /(^|[^\\])"lesson"\s*:\s*"?\d/.test(text);

/** @param {Json} record @param {string} pointer @param {string[]} keys */
function faultOfKeys(record, pointer, keys) {
  const unknown = Object.keys(asRecord(record)).find((key) => !keys.includes(key));
  return unknown ? `${pointer}/${unknown}: unknown key; the keys here are ${keys.join(', ')}` : '';
}

/** @param {Json} written @param {string} pointer @param {Json} scene */
function faultOfSlider(written, pointer, scene) {
  const [slider] = soundSliders([written]);
  if (!fieldOfSlider(scene, slider))
    return `${pointer}: the scene has no number, colour, switch or choice at "${slider.pointer}"`;
  if (written.min !== slider.min || written.max !== slider.max)
    return `${pointer}: give both "min" and "max", as numbers, with "min" the smaller`;
  return faultOfKeys(written, pointer, SLIDER_KEYS);
}

/** @param {Json} file */
const shownBy = ({ show, scene }) => viewInLink(new URLSearchParams(asRecord(show)), scene);

/** A link drops what does not fit its scene, but a lesson's author should hear of it.
 * @param {Json} file */
function faultOfShow(file) {
  const { view, selection, pass, pixel, side, versus } = shownBy(file);
  /** @type {Record<string, unknown>} */
  const taken = {
    view: view === file.show?.view,
    select: selection !== undefined,
    pass,
    pixel,
    side,
    versus,
  };
  const lost = SHOWN_KEYS.find((key) => file.show?.[key] !== undefined && !taken[key]);
  return lost
    ? `/show/${lost}: ${JSON.stringify(file.show[lost])} cannot be shown`
    : faultOfKeys(file.show, '/show', SHOWN_KEYS);
}

/** What is wrong with a lesson's file, and where; '' if nothing is. @param {Json} file */
export function faultOfLesson(file) {
  if (file.lesson !== LESSON_VERSION)
    return `/lesson: this Candela reads version ${LESSON_VERSION} only`;
  const sliders = file.sliders ?? [];
  if (!Array.isArray(sliders) || sliders.length > MOST_SLIDERS)
    return `/sliders: must be a list of at most ${MOST_SLIDERS} sliders`;
  return (
    faultOfKeys(file, '', KEYS) ||
    (isRecord(file.scene) ? '' : '/scene: a lesson needs a scene') ||
    sliders.map((each, i) => faultOfSlider(each, `/sliders/${i}`, file.scene)).find(Boolean) ||
    faultOfShow(file)
  );
}

/** @param {Json} file @param {string} name of the file, for a message */
export function openLesson(file, name) {
  const fault = faultOfLesson(file);
  if (fault) return complain(`${name}: ${fault}.`);
  const lesson = soundLesson(file);
  open(`${format({ name: lesson.title, ...file.scene })}\n`);
  update({ ...shownBy(file), lesson });
}

/** @param {string} text @param {string} name of its file */
export function openLessonFile(text, name) {
  try {
    openLesson(parse(text).value, name);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    complain(`${name}, line ${text.slice(0, error.offset).split('\n').length}: ${error.message}.`);
  }
}

/** @param {string | null} text JSON, from a link or from storage */
export function lessonIn(text) {
  try {
    const value = JSON.parse(text ?? '');
    return isRecord(value) ? soundLesson(value) : null;
  } catch {
    return null;
  }
}

/** A lesson outlasts a reload, and ends when another scene is shown. */
export function keepLesson() {
  watch(['original'], () => update({ lesson: null }));
  update({ lesson: lessonIn(recall('lesson')) });
  watch(['lesson'], () => remember('lesson', JSON.stringify(state.lesson)));
}
