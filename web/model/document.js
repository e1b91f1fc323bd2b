// The one way to change the scene. Its text is the truth: a control rewrites a value in the text,
// and the rest is read from there. So undo is a list of texts.
import { JsonError, parse } from '../json/parse.js';
import { valueAt } from '../json/pointer.js';
import { setValue } from '../json/rewrite.js';
import { firstPart } from './parts.js';
import { complain, state, update } from './store.js';

/** @import { Json } from '../json/pointer.js' */
/** A text, and what that scene's was when it was opened.
 * @typedef {{text: string, original: string}} Step */
/** @typedef {Step & {selection: string}} Version */

const MOST_STEPS = 200;
const PAUSE_MS = 700; // typing or key presses with no longer gap are one step

/** @type {Version[]} */
let past = [];
/** @type {Version[]} */
let future = [];
/** What the latest step changed, and when, while more may still join it. */
let openStep = { subject: '', time: 0 };

/** @param {string} text */
function read(text) {
  try {
    const tree = parse(text);
    return { tree, scene: tree.value, syntaxError: null };
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    return { scene: state.scene, syntaxError: error };
  }
}

/** Looking around ends when another scene is shown, or the scene's camera changes: the user wants
 * to see that. @param {Version} version */
function show({ text, original, selection }) {
  const reading = read(text);
  const [before, after] = [state.scene, reading.scene].map((scene) =>
    JSON.stringify(scene?.camera),
  );
  update({
    text,
    original,
    look: original === state.original && before === after ? state.look : null,
    ...reading,
    selection: stillThere(reading.scene, selection),
    canUndo: past.length > 0,
    canRedo: future.length > 0,
  });
}

/** The settings can be selected even if the scene leaves them out.
 * @param {Json} scene @param {string} selection */
const stillThere = (scene, selection) =>
  selection.lastIndexOf('/') <= 0 || valueAt(scene, selection) !== undefined ? selection : '';

/** @returns {Version} */
const present = () => ({ text: state.text, original: state.original, selection: state.selection });

function closeStep() {
  openStep = { subject: '', time: 0 };
}

/** A press starts a new step, which lasts as long as the drag does. @param {boolean} holding */
export function hold(holding) {
  closeStep();
  update({ holding });
}

/** Replaces the text. Writes about one `subject` in one drag, or without a pause, are one step.
 * @param {string} text @param {{subject?: string, selection?: string, original?: string}} options */
export function write(
  text,
  { subject = '', selection = state.selection, original = state.original } = {},
) {
  if (text === state.text && original === state.original) return;
  const time = performance.now();
  const isGoingOn = state.holding || time - openStep.time < PAUSE_MS;
  if (!subject || subject !== openStep.subject || !isGoingOn) {
    past = [...past.slice(1 - MOST_STEPS), present()];
  }
  openStep = { subject, time };
  future = [];
  show({ text, original, selection });
}

/** Whether controls may rewrite the text; if not, says why. */
export function isEditable() {
  if (state.syntaxError) complain('The JSON has a syntax error. Fix it or undo, then try again.');
  return !state.syntaxError;
}

/** @param {string} text @param {Record<string, Json>} changes */
const applied = (text, changes) =>
  Object.entries(changes).reduce((rest, [pointer, value]) => setValue(rest, pointer, value), text);

/** Sets values by pointer; undefined removes one. An edit that selects is a step of its own.
 * @param {Record<string, Json>} changes @param {string} [selection] */
export function edit(changes, selection) {
  const subject = selection === undefined ? Object.keys(changes).join() : '';
  if (isEditable()) write(applied(state.text, changes), { subject, selection });
}

/** Shows another scene; undo brings back the one before. @param {string} text */
export function open(text) {
  const clean = text.replace(/\r\n?/g, '\n');
  update({ pass: '', pixel: null, look: null, lesson: null });
  write(clean, { original: clean, selection: firstPart(read(clean).scene) });
}

export const isChanged = () => state.text !== state.original;

/** Goes back to the scene as it was opened; undo brings back the changes. */
export const revert = () => write(state.original);

/** Begins with the last of `steps`, and the others to undo to. @param {Step[]} steps */
export function begin(steps) {
  const last = steps[steps.length - 1];
  past = steps.slice(0, -1).map((step) => ({ ...step, selection: '' }));
  future = [];
  closeStep();
  show({ ...last, selection: firstPart(read(last.text).scene) });
}

/** Every step that undo can reach, and then the present one. @returns {Step[]} */
export const history = () => [...past, present()];

/** @param {Version[]} from @param {Version[]} to */
function travel(from, to) {
  const version = from.pop();
  if (!version) return;
  to.push(present());
  closeStep();
  show(version);
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
