// A course's settings, which its scene files do not hold: a profile, changes to the scene, and the
// variants that count as correct. The server applies them, so the scene's text stays as it is.
import { asList } from '../json/pointer.js';
import { recall, remember } from './preferences.js';
import { state, update, watch } from './store.js';

/** @import { Json } from '../json/pointer.js' */
/** Each of `set` is "POINTER=JSON", and `accept` holds codes of the diagnosis.
 * @typedef {{profile: string, set: string[], accept: string[]}} Course */

/** @param {Json} value from a link or from storage @returns {Course} */
export const soundCourse = (value) => ({
  profile: String(value?.profile ?? ''),
  set: asList(value?.set).map(String),
  accept: asList(value?.accept).map(String),
});

/** @param {Partial<Course>} changes */
export const setCourse = (changes) => update({ course: { ...state.course, ...changes } });

/** @param {string} code */
export const acceptVariant = (code) =>
  setCourse({ accept: [...new Set([...state.course.accept, code])] });

/** Settings that are already empty stay the same object, so that no picture is made again. */
export function clearCourse() {
  if (changesScene() || state.course.accept.length > 0) update({ course: soundCourse(null) });
}

/** Whether the pictures differ from the scene as it is written. */
export const changesScene = () => state.course.profile !== '' || state.course.set.length > 0;

/** For any route that takes a scene. */
export const courseQuery = () => ({ profile: state.course.profile, set: state.course.set });

/** The settings outlast a reload, and go on to the next scene of the same course. */
export function keepCourse() {
  try {
    update({ course: soundCourse(JSON.parse(recall('course'))) });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  let [original, format] = [state.original, state.scene?.converted_from];
  watch(['original'], () => {
    if (original === state.original) return;
    const isSameCourse = format && format === state.scene?.converted_from;
    [original, format] = [state.original, state.scene?.converted_from];
    if (!isSameCourse) clearCourse();
  });
  watch(['course'], () => remember('course', JSON.stringify(state.course)));
}
