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
const KEYS = ['lesson', 'title', 'text', 'question', 'answer', 'sliders', 'show', 'scene'];

/** @param {Json} value from a file, a link or storage @returns {Lesson} */
export const soundLesson = (value) => ({
  title: String(value?.title ?? 'Lesson'),
  text: [value?.text ?? []].flat().map(String),
  question: String(value?.question ?? ''),
  answer: String(value?.answer ?? ''),
  sliders: soundSliders(value?.sliders),
});

/** The file's value, if it is a lesson and not a scene. @param {string} text @returns {Json} */
export function lessonFileIn(text) {
  try {
    const value = text.includes('"lesson"') && parse(text).value;
    return isRecord(value) && 'lesson' in value ? value : null;
  } catch (error) {
    if (error instanceof JsonError) return null;
    throw error;
  }
}

/** What is wrong with a lesson's file, and where; '' if nothing is. @param {Json} file */
export function faultOfLesson(file) {
  if (file.lesson !== LESSON_VERSION)
    return `/lesson: this Candela reads version ${LESSON_VERSION} only`;
  const unknown = Object.keys(file).find((key) => !KEYS.includes(key));
  if (unknown) return `/${unknown}: unknown key; a lesson has ${KEYS.join(', ')}`;
  const stray = Object.keys(asRecord(file.show)).find((key) => !SHOWN_KEYS.includes(key));
  if (stray) return `/show/${stray}: unknown key; "show" has ${SHOWN_KEYS.join(', ')}`;
  if (!isRecord(file.scene)) return '/scene: a lesson needs a scene';
  const written = file.sliders ?? [];
  if (!Array.isArray(written) || written.length > MOST_SLIDERS)
    return `/sliders: must be a list of at most ${MOST_SLIDERS} sliders`;
  const sliders = soundSliders(written);
  const lost = sliders.findIndex((slider) => !fieldOfSlider(file.scene, slider));
  return lost < 0
    ? ''
    : `/sliders/${lost}: the scene has no number, colour, switch or choice at "${sliders[lost].pointer}"`;
}

/** @param {Json} file @param {string} name of the file, for a message */
export function openLesson(file, name) {
  const fault = faultOfLesson(file);
  if (fault) return complain(`${name}: ${fault}.`);
  open(`${format({ name: file.title, ...file.scene })}\n`);
  const shown = viewInLink(new URLSearchParams(asRecord(file.show)), file.scene);
  update({ ...shown, lesson: soundLesson(file) });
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
