// The course's settings in the Check view: a profile, changes to the scene, and accepted variants.
import { acceptVariant, setCourse } from '../model/course.js';
import { titleOf } from '../model/parts.js';
import { state, watch } from '../model/store.js';
import { onRefusal, requestJson } from '../net/api.js';
import { byId, fill, h, sentence } from '../ui/dom.js';
import { iconButton } from '../ui/widgets.js';

/** @typedef {{name: string, description: string, format?: string}} Profile */

/** The mistakes that the server knows, any of which a course may accept.
 * @type {{code: string, message: string}[]} */
let variants = [];

/** @param {string} code */
export const isVariant = (code) => variants.some((variant) => variant.code === code);

/** "blinn_for_phong" as "Blinn for Phong". @param {string} code */
export const titleOfCode = (code) =>
  titleOf(code).replace(/ (phong|blinn)/, (name) => ` ${titleOf(name.trim())}`);

/** The profiles for this scene's format come first. @param {Profile[]} profiles */
function showProfiles(profiles) {
  const { profile } = state.course;
  /** @param {Profile} each */
  const fits = ({ format }) => Number(format === state.scene?.converted_from);
  const names = profiles.toSorted((a, b) => fits(b) - fits(a)).map(({ name }) => name);
  const options = [...new Set(['', ...names, profile])].map((name) =>
    h('option', { value: name, selected: name === profile }, name || 'None'),
  );
  fill(byId('profile'), options);
  const chosen = profiles.find(({ name }) => name === profile);
  byId('profile-meaning').textContent = sentence(
    chosen?.description ?? 'a course’s settings that its scene files leave out',
  );
}

function showAccepted() {
  const { accept } = state.course;
  const marks = accept.map((code) =>
    h(
      'li',
      { class: 'mark' },
      h('span', { class: 'label' }, titleOfCode(code)),
      iconButton('close', `Stop accepting ${titleOfCode(code)}`, () =>
        setCourse({ accept: accept.filter((each) => each !== code) }),
      ),
    ),
  );
  fill(byId('accepted'), marks);
  const options = variants
    .filter(({ code }) => !accept.includes(code))
    .toSorted((a, b) => a.code.localeCompare(b.code))
    .map(({ code, message }) => h('option', { value: code, title: message }, titleOfCode(code)));
  fill(byId('accept'), h('option', { value: '' }, 'Add a variant…'), options);
}

/** Calls `use` with a control's value when the user changes it.
 * @param {string} id @param {(value: string) => void} use */
function onChange(id, use) {
  const control = /** @type {HTMLSelectElement | HTMLTextAreaElement} */ (byId(id));
  control.addEventListener('change', () => use(control.value));
  return control;
}

export function mountCourse() {
  onChange('profile', (profile) => setCourse({ profile }));
  onChange('accept', (code) => code && acceptVariant(code));
  const box = onChange('set', (text) =>
    setCourse({
      set: text.split('\n').flatMap((line) => line.trim().replace(/\s*=\s*/, '=') || []),
    }),
  );
  box.addEventListener('keydown', (event) => {
    if (event instanceof KeyboardEvent && event.key === 'Enter')
      box.dispatchEvent(new Event('change'));
  });

  /** @type {Profile[]} */
  let profiles = [];
  function show() {
    const { set, accept } = state.course;
    if (document.activeElement !== box) box.value = set.join('\n');
    byId('course-count').textContent =
      set.length + accept.length > 0 ? `(${set.length + accept.length})` : '';
    showProfiles(profiles);
    showAccepted();
  }
  watch(['course', 'original'], show);

  let isAsked = false;
  watch(['view'], async () => {
    if (isAsked || state.view !== 'check') return;
    isAsked = true;
    [profiles = [], variants = []] = await Promise.all(
      ['v1/profiles', 'v1/mistakes'].map((route) => requestJson(route).catch(onRefusal(() => {}))),
    );
    show();
  });
}
