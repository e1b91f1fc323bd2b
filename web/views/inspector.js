// The form for whatever is selected.
import { rename } from '../model/actions.js';
import { SETTINGS, labelOf, recordAt } from '../model/parts.js';
import { variantOf } from '../model/schema.js';
import { state, watch } from '../model/store.js';
import { recordRows } from '../form/fields.js';
import { Form, written } from '../form/form.js';
import { byId, fill, h, sentence } from '../ui/dom.js';
import { icon, iconOfPart } from '../ui/icons.js';

/** Fields of the scene itself that have a place of their own, or none. */
const ELSEWHERE = [
  '$schema',
  'version',
  'converted_from',
  'caveat',
  'camera',
  'image',
  'render',
  'materials',
];

/** @param {Form} form @param {string} part */
function nameBox(form, part) {
  const box = h('input', {
    type: 'text',
    class: 'title',
    'aria-label': 'Name',
    'data-key': 'name',
  });
  let shown = '';
  const show = () => (box.value = shown = labelOf(state.scene, part));
  form.sync(() => shown === labelOf(state.scene, part) || show());
  box.addEventListener('change', () => {
    rename(part, box.value.trim());
    show();
  });
  return box;
}

/** @param {Form} form @param {string} part */
function heading(form, part) {
  const record = recordAt(part);
  const meaning = variantOf('scene', {}).properties[record]?.description ?? 'what is all around';
  return h(
    'header',
    {},
    h('span', { class: 'emblem' }, icon(iconOfPart(record, written(`${part}/type`)))),
    part in SETTINGS
      ? h('div', {}, h('h2', { class: 'title' }, SETTINGS[part]), h('p', {}, sentence(meaning)))
      : h(
          'div',
          {},
          nameBox(form, part),
          h('p', {}, `${sentence(record)} · `, h('code', {}, part)),
        ),
  );
}

export function mountInspector() {
  const panel = byId('inspector');
  const fields = h('div', { class: 'fields' });
  const head = h('div');
  const pause = h(
    'p',
    { class: 'paused' },
    icon('error'),
    'Paused until the JSON’s syntax is put right.',
  );
  panel.append(head, pause, fields);
  let form = new Form();

  function build() {
    const part = state.selection;
    form = new Form();
    fill(head, heading(form, part));
    fill(fields, recordRows(form, recordAt(part), part, part ? ['name'] : ELSEWHERE));
  }

  watch(['selection'], () => {
    build();
    fields.scrollTop = 0;
  });
  watch(['scene', 'resolved', 'error', 'warnings'], () => form.refresh() || build());
  watch(['syntaxError'], () => {
    pause.hidden = !state.syntaxError;
    fields.inert = head.inert = !pause.hidden;
  });
}
