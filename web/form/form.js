// What keeps a form in step with the scene. Its controls only take new values as the scene changes,
// so that a slider survives its own drag; the form is built again when its shape changes.
import { valueAt } from '../json/pointer.js';
import { state } from '../model/store.js';

/** @import { Json } from '../json/pointer.js' */
/** @import { Field } from '../model/schema.js' */
/** The place that a control edits. `label` is its name for a screen reader.
 * @typedef {{form: Form, pointer: string, field: Field, label: string}} Slot */

export class Form {
  /** @type {(() => void)[]} */
  #shows = [];
  /** @type {(() => boolean)[]} */
  #assumptions = [];

  /** @param {string} name tells its elements from those of another form for the same fields */
  constructor(name = 'inspector') {
    this.name = name;
  }

  /** Runs `show` now and after each change. @param {() => void} show */
  sync(show) {
    this.#shows.push(show);
    show();
  }

  /** Reads something on which the form's shape depends. @template T @param {() => T} read */
  depend(read) {
    const value = read();
    const seen = JSON.stringify(value);
    this.#assumptions.push(() => JSON.stringify(read()) === seen);
    return value;
  }

  /** False if the form no longer fits the scene. */
  refresh() {
    const fits = this.#assumptions.every((holds) => holds());
    if (fits) for (const show of this.#shows) show();
    return fits;
  }
}

/** @param {string} pointer */
export const written = (pointer) => valueAt(state.scene, pointer);

/** What is written, or else its default; the server knows those that depend on other fields.
 * @param {Slot} slot @returns {Json} */
export const valueOf = ({ pointer, field }) =>
  written(pointer) ?? field.default ?? valueAt(state.resolved, pointer);

/** The attributes of a slot's input. @param {Slot} slot @param {string} role among its inputs */
export const inputProps = (slot, role = '') => ({
  'data-key': `${slot.pointer} ${role}`,
  'aria-label': `${slot.label} ${role}`.trim(),
  'aria-describedby': meaningId(slot),
});

/** @param {Slot} slot */
export const meaningId = ({ form, pointer }) => form.name + pointer.replace(/\s/g, '_');
