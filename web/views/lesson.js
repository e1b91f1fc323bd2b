// The list of lessons, and the panel of the one that is open.
import { mountSliders } from '../form/sliders.js';
import { state, update, watch } from '../model/store.js';
import { builtInLessons, startLesson } from '../net/lessons.js';
import { byId, fill, h } from '../ui/dom.js';
import { button, iconButton, openDialog } from '../ui/widgets.js';

export async function showLessons() {
  const rows = (await builtInLessons()).map(({ name, file }) => {
    const onclick = () => {
      dialog.close();
      startLesson(name);
    };
    return h(
      'li',
      {},
      h('button', { onclick }, h('b', {}, file.title), h('small', {}, file.question)),
    );
  });
  const more = h('a', { href: 'docs/teaching#lessons', target: '_blank' }, 'write your own');
  const dialog = openDialog(
    'Lessons',
    h('ol', { class: 'lessons' }, rows),
    h('p', {}, 'Each takes a few minutes. You can also ', more, '.'),
  );
}

/** A built-in lesson leads to the next one. @param {string} title */
async function nextButton(title) {
  const all = await builtInLessons();
  const here = all.findIndex(({ file }) => file.title === title);
  const next = here >= 0 && all[here + 1];
  return (
    next &&
    button('', `Next: ${next.file.title}`, () => startLesson(next.name), { 'data-key': 'next' })
  );
}

export function mountLesson() {
  const [title, text, question, next] = [
    h('h2'),
    h('div'),
    h('div', { class: 'question' }),
    h('div'),
  ];
  const sliders = h('div', { id: 'lesson-sliders', class: 'sliders' });
  byId('lesson').append(
    h(
      'header',
      {},
      title,
      iconButton('lesson', 'All lessons', showLessons),
      iconButton('close', 'Leave the lesson', () => update({ lesson: null })),
    ),
    h('div', { class: 'prose' }, text, sliders, question, next),
  );
  mountSliders(sliders, ['lesson'], () => state.lesson?.sliders ?? []);
  watch(['lesson'], async () => {
    const { lesson } = state;
    document.body.classList.toggle('learning', Boolean(lesson));
    if (!lesson) return;
    title.textContent = lesson.title;
    fill(
      text,
      lesson.text.map((paragraph) => h('p', {}, paragraph)),
    );
    question.hidden = !lesson.question;
    fill(
      question,
      h('p', {}, h('b', {}, 'Try it. '), lesson.question),
      lesson.answer && h('details', {}, h('summary', {}, 'Answer'), h('p', {}, lesson.answer)),
    );
    text.parentElement?.scrollTo(0, 0);
    const onward = await nextButton(lesson.title);
    if (lesson === state.lesson) fill(next, onward);
  });
  byId('gallery-head').append(button('lesson', 'Lessons', showLessons, { class: 'button quiet' }));
}
