// All that the editor knows. Views watch it and update it, and never call each other. Only
// document.js updates the text and what follows from it.
import { recall } from './preferences.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Look } from './camera.js' */
/** @import { Course } from './course.js' */
/** @import { Lesson } from './lesson.js' */
/** @import { Side } from '../net/viewed.js' */
/** @import { Waiting } from '../net/files.js' */
/** @import { Explanation, Ray } from './explanation.js' */
/** @import { JsonError, Node } from '../json/parse.js' */
/** @typedef {'scene' | 'terms' | 'explain' | 'compare' | 'check'} View */
/** @typedef {'move' | 'rotate' | 'scale'} Tool */
/** The server's word on a place in the scene.
 * @typedef {{pointer: string, message: string}} Remark */
/** @typedef {{kind: 'down' | 'busy' | 'token', message: string}} Outage */
/** @typedef {{label: string, share: number, cancel: () => void}} Task */
/** `image` is the picture of the first of `sides`, and `other` that of the second, in Compare.
 * @typedef {{image: ImageBitmap, other?: ImageBitmap, sides: Side[], scene: Json, pass: string,
 *   samples: number, milliseconds: number, quality: 'draft' | 'refining' | 'stopped' | 'final'}} Frame */

const contents = {
  text: '',
  /** The text of this scene when it was opened. */
  original: '',
  /** The last text that parsed. @type {Node | null} */
  tree: null,
  /** That tree's value, which may be of any shape. @type {Json} */
  scene: {},
  /** @type {JsonError | null} */
  syntaxError: null,
  canUndo: false,
  canRedo: false,

  /** Why the server refuses the scene. @type {Remark | null} */
  error: null,
  /** @type {Remark[]} */
  warnings: [],
  /** The last accepted scene, with every default filled in. @type {Json} */
  resolved: null,
  /** The picture in the viewport. @type {Frame | null} */
  frame: null,
  /** The size at which it is shown, in CSS pixels. */
  shown: { width: 1, height: 1 },

  /** @type {View} */
  view: 'scene',
  /** Where the user looks from, if not through the scene's camera. @type {Look | null} */
  look: null,
  /** The pointer of the part that the inspector shows. */
  selection: '',
  /** What the selected object's handles do. @type {Tool} */
  tool: 'move',
  /** A pass to show in place of the scene's own, or ''. */
  pass: '',
  /** The names of the versions on the left and the right of Compare. */
  versus: ['phong', 'blinn'],
  /** @type {Lesson | null} */
  lesson: null,
  /** Whether a mouse button or a finger is down. */
  holding: false,

  /** The pixel to explain. @type {number[] | null} */
  pixel: null,
  /** @type {Explanation | null} */
  explanation: null,
  /** The ray of it that is being worked. @type {Ray | null} */
  ray: null,
  /** Where the user looks from, to see those rays from the side. @type {Look | null} */
  side: null,
  /** The image to check. @type {File | null} */
  submission: null,
  /** @type {Course} */
  course: { profile: '', set: [], accept: [] },
  /** @type {Waiting | null} */
  waiting: null,

  token: recall('token'),
  /** @type {Outage | null} */
  outage: null,
  /** Long renders. @type {Task[]} */
  tasks: [],
  /** @type {{message: string, isError: boolean} | null} */
  notice: null,
};

/** @typedef {typeof contents} State */
/** @type {Readonly<State>} */
export const state = contents;

/** @type {{keys: (keyof State)[], react: () => void}[]} */
const watchers = [];

/** Calls `react` now, and after each update that changes one of `keys`.
 * @param {(keyof State)[]} keys @param {() => void} react */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

/** @param {Partial<State>} changes */
export function update(changes) {
  const before = { ...contents };
  Object.assign(contents, changes);
  const due = watchers.filter(({ keys }) => keys.some((key) => before[key] !== contents[key]));
  for (const { react } of due) react();
}

/** @param {string} message */
export const tell = (message) => update({ notice: { message, isError: false } });

/** @param {string} message */
export const complain = (message) => update({ notice: { message, isError: true } });
