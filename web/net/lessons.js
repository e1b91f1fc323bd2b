// The lessons that are built in: the files that lessons/index.json lists.
import { openLesson } from '../model/lesson.js';
import { complain } from '../model/store.js';
import { requestJson } from './api.js';

/** @import { Json } from '../json/pointer.js' */

/** @type {Promise<{name: string, file: Json}[]> | undefined} */
let fetched;

/** @param {string} name */
const fetchLesson = async (name) => ({ name, file: await requestJson(`lessons/${name}.json`) });

export const builtInLessons = () =>
  (fetched ??= requestJson('lessons/index.json').then((names) =>
    Promise.all(names.map(fetchLesson)),
  ));

/** @param {string} name */
export async function startLesson(name) {
  const lesson = (await builtInLessons()).find((each) => each.name === name);
  if (lesson) openLesson(lesson.file, `${name}.json`);
  else complain('This server does not have the lesson that the link names.');
}
