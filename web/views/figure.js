// The dialog that makes a live figure for course notes, or the start of a lesson, from the scene
// and the view as they are now.
import { format } from '../json/format.js';
import { valueAt } from '../json/pointer.js';
import { imageSize } from '../model/camera.js';
import { courseQuery } from '../model/course.js';
import { isEditable } from '../model/document.js';
import { LESSON_VERSION, SHOWN_KEYS } from '../model/lesson.js';
import { fragmentOf, sliderPairs, viewPairs } from '../model/link.js';
import { seenFromLook } from '../model/look.js';
import { labelOf, sceneName } from '../model/parts.js';
import {
  MOST_SLIDERS,
  fieldOfSlider,
  labelOfSlider,
  nameOfField,
  slidersOnOffer,
} from '../model/sliders.js';
import { state } from '../model/store.js';
import { requestJson, urlOf } from '../net/api.js';
import { fill, h } from '../ui/dom.js';
import { button, iconButton, openDialog } from '../ui/widgets.js';
import { copy, download, fileName, refused } from './exports.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Slider } from '../model/sliders.js' */

/** The frame, in pixels: its width, the most for its picture, a slider's row, and all the rest. */
const FRAME = { width: 640, picture: 440, row: 30, rest: 112 };
const REACH = 5; // of a slider for a coordinate, to each side of its value
const CAMERA_KEYS = ['position', 'look_at', 'height'];

/** The camera that the user looks through is written into the figure's scene instead. */
const shownPairs = () => viewPairs().filter(([key]) => !CAMERA_KEYS.includes(key));

/** The browser writes the markup, so that a name stays text.
 * @param {string} id @param {Slider[]} sliders */
function snippets(id, sliders) {
  const size = imageSize(state.frame?.scene);
  const picture = Math.round(Math.min((FRAME.width * size.height) / size.width, FRAME.picture));
  const title = sceneName(state.scene);
  const frame = h('iframe', {
    src: urlOf(`embed/${id}#${fragmentOf([...shownPairs(), ...sliderPairs(sliders)])}`),
    title,
    width: FRAME.width,
    height: picture + FRAME.row * sliders.length + FRAME.rest,
    loading: 'lazy',
  });
  const image = document.implementation.createHTMLDocument().createElement('img');
  image.src = urlOf(`v1/scenes/${id}.png`, { ...courseQuery(), pass: state.pass });
  image.alt = title;
  const live = frame.outerHTML.replace(/><\/iframe>$/, ' style="border: 0; max-width: 100%"$&');
  return { frame, live, still: image.outerHTML };
}

/** @param {Json} scene @param {Slider[]} sliders */
function saveLesson(scene, sliders) {
  const lesson = {
    lesson: LESSON_VERSION,
    title: sceneName(scene),
    text: ['Write a few sentences here.'],
    question: 'Write a question here.',
    answer: 'Write its answer here.',
    ...state.lesson,
    sliders,
    show: Object.fromEntries(shownPairs().filter(([key]) => SHOWN_KEYS.includes(key))),

    scene,
  };
  download(new Blob([`${format(lesson)}\n`]), fileName('lesson.json'));
}

/** A coordinate has no usual range, so it gets one about its value.
 * @param {string} pointer @returns {Slider} */
function newSlider(pointer) {
  const field = fieldOfSlider(state.scene, { pointer });
  if (field?.['x-kind'] !== 'number' || field['x-range']) return { pointer };
  const middle = Math.round(valueAt(state.scene, pointer) ?? field.default ?? 0);
  return { pointer, min: middle - REACH, max: middle + REACH };
}

/** @param {Slider} slider changed in place @param {() => void} changed @param {() => void} remove */
function sliderRow(slider, changed, remove) {
  const name = labelOfSlider(state.scene, slider);
  const label = h('input', { type: 'text', value: name, 'aria-label': `Label of ${name}` });
  /** @type {number[]} */
  const range = fieldOfSlider(state.scene, slider)?.['x-range'] ?? [];
  const ends = range.map((value, i) =>
    h('input', {
      type: 'number',
      step: 'any',
      value,
      'aria-label': `${i ? 'Most' : 'Least'} of ${name}`,
    }),
  );
  function onchange() {
    const [min, max] = ends.map((box) => box.valueAsNumber);
    Object.assign(slider, { label: label.value || undefined }, min < max && { min, max });
    changed();
  }
  return h('li', { onchange }, label, ends, iconButton('close', `Remove ${name}`, remove));
}

/** @param {(pointer: string) => void} add */
function sliderMenu(add) {
  const groups = slidersOnOffer(state.scene, state.selection).map(({ part, pointers }) =>
    h(
      'optgroup',
      { label: labelOf(state.scene, part) },
      pointers.map((value) => h('option', { value }, nameOfField(state.scene, value))),
    ),
  );
  const menu = h(
    'select',
    { 'aria-label': 'Add a slider' },
    h('option', { value: '' }, 'Add a slider…'),
    groups,
  );
  menu.addEventListener('change', () => {
    if (menu.value) add(menu.value);
    menu.value = '';
  });
  return menu;
}

export async function showFigureDialog() {
  const scene = seenFromLook(state.scene, state.look);
  const saved =
    isEditable() &&
    (await requestJson('v1/scenes', { body: JSON.stringify(scene) }).catch(refused));
  if (!saved) return;
  let sliders = structuredClone(state.lesson?.sliders ?? []);
  const [list, preview] = [h('ul'), h('div', { class: 'preview' })];
  const status = h('span', { role: 'status' });
  const [live, still] = ['Live figure', 'Still image'].map((name) =>
    h('textarea', { readonly: true, rows: 3, 'aria-label': name }),
  );
  const menu = sliderMenu((pointer) => {
    if (sliders.every((slider) => slider.pointer !== pointer))
      choose([...sliders, newSlider(pointer)]);
  });
  function show() {
    const made = snippets(saved.id, sliders);
    [live.value, still.value, status.textContent] = [made.live, made.still, ''];
    fill(preview, made.frame);
  }
  /** @param {Slider[]} chosen */
  function choose(chosen) {
    sliders = chosen;
    const without = (/** @type {Slider} */ slider) =>
      choose(sliders.filter((each) => each !== slider));
    fill(
      list,
      sliders.map((slider) => sliderRow(slider, show, () => without(slider))),
    );
    menu.disabled = sliders.length >= MOST_SLIDERS;
    show();
  }
  choose(sliders);
  const help = h('a', { href: 'docs/teaching#live-figures', target: '_blank' }, 'allow your site');
  const controls = h(
    'div',
    { class: 'choices' },
    h(
      'p',
      {},
      'Choose the sliders that your readers get, and paste the HTML into your notes. The server’s administrator must ',
      help,
      '.',
    ),
    list,
    menu,
    live,
    button('copy', 'Copy the live figure', () => copy(live, status), { class: 'button primary' }),
    still,
    h(
      'footer',
      {},
      button('copy', 'Copy the still image', () => copy(still, status)),
      button('lesson', 'Save as a lesson', () => saveLesson(scene, sliders)),
    ),
    status,
  );
  openDialog('Make a figure', controls, preview).classList.add('figure');
}
