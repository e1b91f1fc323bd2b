// What the editor has to say: passing notices, and a banner while the server cannot be used.
import { remember } from '../model/preferences.js';
import { state, update, watch } from '../model/store.js';
import { byId, fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { iconButton } from '../ui/widgets.js';

const NOTICE_MS = { plain: 4000, error: 12_000 };

function tokenForm() {
  const input = h('input', {
    type: 'password',
    'aria-label': 'Token',
    autocomplete: 'off',
    required: true,
    pattern: '[ -~]+',
    'data-key': 'token',
  });
  const form = h('form', {}, input, h('button', { class: 'button primary' }, 'Use token'));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    update({ token: input.value.trim() });
    remember('token', state.token);
  });
  return form;
}

export function mountNotices() {
  watch(['outage'], () => {
    const { outage } = state;
    byId('outage').hidden = !outage;
    fill(
      byId('outage'),
      outage && [
        icon('warning'),
        h('p', {}, outage.message),
        outage.kind === 'token' && tokenForm(),
      ],
    );
  });
  let timer = 0;
  const dismiss = () => update({ notice: null });
  watch(['notice'], () => {
    const { notice } = state;
    clearTimeout(timer);
    if (!notice) return fill(byId('notice'));
    timer = setTimeout(dismiss, notice.isError ? NOTICE_MS.error : NOTICE_MS.plain);
    const words = [icon(notice.isError ? 'error' : 'check'), h('span', {}, notice.message)];
    fill(
      byId('notice'),
      h(
        'div',
        { class: notice.isError ? 'pill error' : 'pill' },
        words,
        iconButton('close', 'Dismiss', dismiss),
      ),
    );
  });
}
