// What the user must know about the picture: that the scene is changed, that the camera or the
// settings are not the scene's, or that a long render is under way.
import { changesScene, clearCourse } from '../model/course.js';
import { isChanged, revert } from '../model/document.js';
import { keepLook, stopLooking } from '../model/look.js';
import { state, tell, watch } from '../model/store.js';
import { byId, h } from '../ui/dom.js';
import { button, iconButton } from '../ui/widgets.js';

/** @import { Task } from '../model/store.js' */

export function revertScene() {
  revert();
  tell('The scene is as you opened it. Undo brings back your changes.');
}

function mountChanged() {
  const title = 'Go back to the scene as you opened it';
  const mark = byId('changed');
  mark.append(h('b', {}, 'Changed'), button('', 'Revert', revertScene, { title }));
  watch(['text', 'original'], () => (mark.hidden = !isChanged()));
}

function mountLook() {
  const mark = byId('looking');
  mark.append(
    h('b', {}, 'Looking around'),
    button('', 'Go back', stopLooking, { title: 'Look through the scene’s camera again (Esc)' }),
    button('', 'Set camera', keepLook, { title: 'Move the scene’s camera here' }),
  );
  const aside = byId('aside');
  aside.append(
    h('b', {}, 'From the side'),
    button('', 'Go back', stopLooking, { title: 'Look along the ray again (Esc)' }),
  );
  watch(['look', 'side'], () => {
    mark.hidden = !state.look || Boolean(state.side);
    aside.hidden = !state.side;
  });
}

function mountCourseMark() {
  const mark = byId('course-mark');
  const name = h('b', {
    class: 'label',
    title: 'The picture is made with these settings of the Check view',
  });
  mark.append(name, iconButton('close', 'Turn off the course’s settings', clearCourse));
  watch(['course'], () => {
    const { profile, set } = state.course;
    const changes = set.length > 0 && `${set.length} ${set.length > 1 ? 'settings' : 'setting'}`;
    name.textContent = [profile, changes].filter(Boolean).join(' + ');
    mark.hidden = !changesScene();
  });
}

/** Each task keeps its element, so that Cancel does not change under a finger. */
function mountTasks() {
  /** @type {Map<Task['cancel'], HTMLElement>} */
  const marks = new Map();
  watch(['tasks'], () => {
    for (const [cancel, mark] of marks) {
      if (state.tasks.some((task) => task.cancel === cancel)) continue;
      mark.remove();
      marks.delete(cancel);
    }
    for (const { label, share, cancel } of state.tasks) {
      if (!marks.has(cancel)) {
        const parts = [
          h('span', { class: 'label' }, label),
          h('progress', { 'aria-label': label }),
          button('', 'Cancel', cancel),
        ];
        marks.set(cancel, byId('tasks').appendChild(h('div', { class: 'mark' }, parts)));
      }
      marks.get(cancel)?.querySelector('progress')?.setAttribute('value', String(share));
    }
  });
}

export function mountStatus() {
  mountChanged();
  mountLook();
  mountCourseMark();
  mountTasks();
}
