// A form of chosen fields, from anywhere in the scene.
import { fieldOfSlider, labelOfSlider } from '../model/sliders.js';
import { state, watch } from '../model/store.js';
import { fill } from '../ui/dom.js';
import { fieldRows } from './fields.js';
import { Form } from './form.js';

/** @import { Slider } from '../model/sliders.js' */
/** @import { State } from '../model/store.js' */

/** A slider whose place is gone from the scene is left out.
 * @param {HTMLElement} panel @param {(keyof State)[]} keys what `choose` depends on
 * @param {() => Slider[]} choose */
export function mountSliders(panel, keys, choose) {
  /** @type {Form | undefined} */
  let form;
  const wanted = () =>
    choose().flatMap((slider) => {
      const field = fieldOfSlider(state.scene, slider);
      const label = labelOfSlider(state.scene, slider);
      return field ? [{ pointer: slider.pointer, field, label }] : [];
    });
  function build() {
    const fresh = (form = new Form(panel.id));
    const rows = fresh.depend(wanted).flatMap((slot) => fieldRows({ form: fresh, ...slot }));
    fill(panel, rows);
  }
  watch([...keys, 'scene', 'resolved', 'error', 'warnings'], () => form?.refresh() || build());
  watch(['syntaxError'], () => (panel.inert = Boolean(state.syntaxError)));
}
