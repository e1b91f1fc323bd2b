// Keeps the scene, and some steps to undo, in the browser. A tab has its own copy for a reload, and
// shares a list of records with the other tabs. A new tab goes on from the newest record.
//
// A tab writes over a record only if that is still as the tab last read or wrote it. If another tab
// has changed it, this one starts a new record, so neither loses its work.
import { begin, history } from './document.js';
import { randomId } from './ids.js';
import { complain, state, watch } from './store.js';
import { clamp } from './vector.js';

/** @import { Step } from './document.js' */
/** The first release wrote only `version` and `texts`, and only under KEY itself.
 * @typedef {object} Work
 * @property {number} version
 * @property {string[]} texts the steps of undo, and then the present scene
 * @property {string[]} [originals] scenes as they were opened, if they are not among `texts`
 * @property {number[]} [origins] for each text, its original's place in both lists together
 * @property {number} [time] of the last edit */
/** @typedef {Work & {key: string}} Kept */

const KEY = 'candela.document';
const VERSION = 1;
/** Writing holds up the page, so a long text is written less often. */
const DELAY_MS = { least: 250, perCharacter: 0.01, most: 10_000 };
const MOST_STEPS = 30;
const MOST_UNDO_CHARACTERS = 500_000;
const NO_ROOM =
  'This browser cannot keep the scene. Save it to a file, or delete some of My scenes to make room.';

/** The record that this tab last read or wrote. @type {Kept | null} */
let mine = null;
let timer = 0;
let isSaved = true;

/** Null for a damaged record, which is left alone. @param {() => Storage} storage throws where the
 * browser forbids it @param {string} key @returns {Kept | null} */
function read(storage, key) {
  try {
    const work = JSON.parse(storage().getItem(key) ?? '');
    const isSound = work.texts?.length > 0 && work.texts.every(isText);
    return work.version > VERSION || isSound ? { key, ...work } : null;
  } catch {
    return null;
  }
}

/** @param {unknown} value */
const isText = (value) => typeof value === 'string';

/** @param {string} key */
const shared = (key) => read(() => localStorage, key);

/** Newest first. */
function records() {
  try {
    return Object.keys(localStorage)
      .flatMap((key) => (key.startsWith(KEY) && shared(key)) || [])
      .sort((a, b) => (b.time ?? 0) - (a.time ?? 0));
  } catch {
    return [];
  }
}

/** @param {Work} work */
export const presentText = ({ texts }) => texts[texts.length - 1];

/** @param {Work | null} a @param {Work} b */
const isSame = (a, b) =>
  a?.version === b.version && a.time === b.time && presentText(a) === presentText(b);

/** @param {Work} work @returns {Step[]} */
function stepsOf({ texts, originals = [], origins = [] }) {
  const all = [...texts, ...originals];
  return texts.map((text, i) => ({ text, original: all[origins[i]] ?? text }));
}

/** @param {Step[]} steps @param {number | undefined} time @returns {Work} */
function workOf(steps, time) {
  const texts = steps.map(({ text }) => text);
  const opened = steps.map(({ original }) => original);
  const originals = [...new Set(opened)].filter((text) => !texts.includes(text));
  const origins = opened.map((text) => [...texts, ...originals].indexOf(text));
  return { version: VERSION, texts, originals, origins, time };
}

function recentSteps() {
  const steps = history().slice(-MOST_STEPS);
  const undoSize = () => steps.slice(0, -1).reduce((sum, { text }) => sum + text.length, 0);
  while (undoSize() > MOST_UNDO_CHARACTERS) steps.shift();
  return steps;
}

/** False if the browser has no room, or forbids it. @param {() => void} write */
function succeeds(write) {
  try {
    write();
    return true;
  } catch {
    return false;
  }
}

/** @param {Kept} kept */
function adopt(kept) {
  mine = kept;
  // A copy that cannot be replaced must go, or a reload would bring back an older scene.
  if (succeeds(() => sessionStorage.setItem(KEY, JSON.stringify(kept)))) return;
  succeeds(() => sessionStorage.removeItem(KEY));
}

/** Short of room, it keeps the present scene alone. @param {number | undefined} time */
function save(time) {
  const isStillMine = mine && isSame(shared(mine.key), mine);
  const key = mine && isStillMine ? mine.key : `${KEY}.${randomId()}`;
  const choices = [recentSteps(), [{ text: state.text, original: state.text }]].map((steps) =>
    workOf(steps, time),
  );
  const work = choices.find((each) =>
    succeeds(() => localStorage.setItem(key, JSON.stringify(each))),
  );
  if (work) adopt({ ...work, key });
  else succeeds(() => sessionStorage.setItem(KEY, JSON.stringify(choices[1])));
  if (isSaved && !work) complain(NO_ROOM);
  isSaved = Boolean(work);
}

/** Saves an edit that is waiting, or a scene whose record another tab has taken over. */
function flush() {
  const isEdited = timer !== 0 || !isSaved;
  clearTimeout(timer);
  timer = 0;
  if (isEdited) return save(Date.now());
  if (mine && !records().some((work) => isReadable(work) && presentText(work) === state.text)) {
    save(mine.time);
  }
}

/** @param {Work} work */
const isReadable = ({ version }) => !(version > VERSION);

/** Opens this tab's scene, or else the newest, or else `first`. Saves each edit from then on.
 * @param {() => Promise<string>} first */
export async function startAutosave(first) {
  const saved = [read(() => sessionStorage, KEY) ?? [], records()].flat();
  const isOff = !saved.every(isReadable);
  if (saved.length === 0 || isOff) {
    const text = await first();
    begin([{ text, original: text }]);
  } else {
    adopt(saved[0]);
    begin(stepsOf(saved[0]));
  }
  if (isOff) {
    return complain(
      'A newer Candela saved a scene in this browser. It is left alone, so autosave is off.',
    );
  }
  watch(['text', 'original'], () => {
    const { least, perCharacter, most } = DELAY_MS;
    timer ||= setTimeout(flush, clamp(perCharacter * state.text.length, least, most));
  });
  keepWhatIsLeft();
  forgetEdit();
  flush();
  addEventListener('storage', ({ key, newValue }) => key === mine?.key && newValue && flush());
  document.addEventListener('visibilitychange', () => timer && flush());
  addEventListener('pagehide', flush);
  addEventListener('beforeunload', (event) => {
    flush();
    if (!isSaved) event.preventDefault();
  });
}

/** Gives a scene a record of its own, unless it has one. False if there is no room.
 * @param {Step} step */
function shelve(step) {
  if (otherWork().some((work) => presentText(work) === step.text)) return true;
  const record = JSON.stringify(workOf([step], Date.now() - 1)); // older than this tab's own
  return succeeds(() => localStorage.setItem(`${KEY}.${randomId()}`, record));
}

/** A changed scene is kept when another is opened in its place, since undo reaches back only so far.
 * A lesson's sliders are there to be played with, so a lesson's scene is not. */
function keepWhatIsLeft() {
  let before = { text: '', original: '', isLesson: false };
  watch(['text', 'original'], () => {
    const { text, original, lesson } = state;
    const isOpening = original !== before.original && text === original;
    const isWork = before.text !== before.original && !before.isLesson;
    if (isOpening && isWork && !shelve(before)) complain(NO_ROOM);
    before = { text, original, isLesson: Boolean(lesson) };
  });
}

export function keepCopy() {
  if (!shelve(state)) return complain(NO_ROOM);
  save(Date.now());
}

/** Showing a record is no edit, and must not make it the newest. */
function forgetEdit() {
  clearTimeout(timer);
  timer = 0;
}

/** The scenes that were put aside, and those that other tabs have left or still have open. */
export const otherWork = () =>
  records().filter((work) => isReadable(work) && !(work.key === mine?.key && isSame(mine, work)));

/** Goes on from another record. The present scene stays in its own. @param {Kept} kept */
export function resume(kept) {
  flush();
  if (!isSaved) return complain(NO_ROOM);
  adopt(kept);
  begin(stepsOf(kept));
  forgetEdit();
}

/** @param {Kept} kept */
export function discard(kept) {
  if (isSame(shared(kept.key), kept)) localStorage.removeItem(kept.key);
  flush();
}
