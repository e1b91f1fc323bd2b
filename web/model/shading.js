// Which formulas light an object, or a whole scene.
import { asList, asRecord, valueAt } from '../json/pointer.js';
import { materialOf, recordAt } from './parts.js';
import { variantOf } from './schema.js';

/** @import { Json } from '../json/pointer.js' */
/** `model` is '' where surfaces differ in it. @typedef {{model: string, isGouraud: boolean}} Shading */

/** What some objects have in common. Only materials with a highlight have a say in the model, if
 * there are any. This runs after every edit, so it walks the values and not their pointers.
 * @param {Json} scene @param {Json} objects @param {Json} inherited their group's material
 * @returns {Shading} */
function sharedBy(scene, objects, inherited) {
  const usual = variantOf('material', {}).properties.model.default;
  const [all, glossy, shadings] = [new Set(), new Set(), new Set()];
  /** @param {Json} written */
  function note(written) {
    const { model = usual, specular } = asRecord(
      typeof written === 'string' ? scene?.materials?.[written] : written,
    );
    all.add(model);
    if (model !== 'lambert' && [specular].flat().some(Boolean)) glossy.add(model);
  }
  /** @param {Json} list @param {Json} outer */
  function search(list, outer) {
    for (const object of asList(list)) {
      const { material = outer, materials, children, shading } = asRecord(object);
      if (children) {
        search(children, material);
        continue;
      }
      shadings.add(shading === 'gouraud');
      note(material);
      if (materials) Object.values(materials).forEach(note);
    }
  }
  search(objects, inherited);
  const [model = usual, other] = glossy.size > 0 ? glossy : all;
  const isKnown = variantOf('material', {}).properties.model.enum.includes(model);
  return {
    model: isKnown && !other ? model : '',
    isGouraud: shadings.size === 1 && shadings.has(true),
  };
}

/** That of a part, if it is an object or a material; else that of the whole scene.
 * @param {Json} scene @param {string} part */
export function shadingOf(scene, part = '') {
  if (recordAt(part) === 'material') return sharedBy(scene, [{}], valueAt(scene, part));
  if (recordAt(part) !== 'object') return sharedBy(scene, scene?.objects, undefined);
  const material = materialOf(scene, part);
  return sharedBy(scene, [valueAt(scene, part)], material ? valueAt(scene, material) : undefined);
}
