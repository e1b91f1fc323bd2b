// The lighting equation under the picture. Each term is a button that shows that term alone.
import { titleOf } from '../model/parts.js';
import { shadingOf } from '../model/shading.js';
import { state, update, watch } from '../model/store.js';
import { dataPasses, termsOf } from '../model/terms.js';
import { formula, operator } from '../ui/board.js';
import { byId, fill, h } from '../ui/dom.js';

/** @import { Term } from '../model/terms.js' */

/** @type {Term} */
const WHOLE = { pass: '', formula: 'I', meaning: 'all the terms together' };

/** @param {Term} term */
function termButton(term) {
  const name = term.pass || 'result';
  const isShown = state.pass === term.pass;
  const props = { 'data-key': name, 'aria-pressed': isShown };
  const onclick = () => update({ pass: isShown ? '' : term.pass });
  return h(
    'button',
    { class: 'term', title: `Show ${name}: ${term.meaning}`, ...props, onclick },
    formula(term.formula, name),
    h('small', {}, name),
  );
}

/** A menu of the passes that are data.
 * @param {string} chosen @param {(pass: string) => void} choose */
export function passMenu(chosen, choose) {
  const options = dataPasses().map((pass) =>
    h('option', { value: pass, selected: pass === chosen }, titleOf(pass)),
  );
  const props = { 'aria-label': 'Other passes', 'data-key': 'passes' };
  const menu = h('select', props, h('option', { value: '' }, 'Other passes'), options);
  menu.addEventListener('change', () => choose(menu.value));
  return menu;
}

/** That of the explained ray's hit, or else of what is selected. */
function shadingInView() {
  const hit = state.view === 'explain' && state.ray?.hit;
  return hit
    ? { model: hit.material.model, isGouraud: hit.gouraud }
    : shadingOf(state.scene, state.selection);
}

export function mountEquation() {
  let drawn = '';
  watch(['scene', 'pass', 'selection', 'view', 'ray'], () => {
    const terms = termsOf(state.scene, shadingInView());
    const wanted = JSON.stringify([terms, state.pass]);
    if (wanted === drawn) return;
    drawn = wanted;
    const sum = terms.flatMap((term, i) => [operator(i ? '+' : '='), termButton(term)]);
    fill(
      byId('equation'),
      termButton(WHOLE),
      sum,
      passMenu(state.pass, (pass) => update({ pass })),
    );
  });
}
