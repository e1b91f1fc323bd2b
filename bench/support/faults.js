// What wrong submissions have in the benchmarks: one mistake, two, or one that has no code.
import { mistakes, unknownMistakes } from '../../tests/program/support/mistakes.js';

export const faults = [
  [mistakes.flipped_vertically],
  [mistakes.missing_shadows],
  [mistakes.missing_specular],
  [mistakes.missing_ambient],
  [mistakes.shadow_acne],
  [mistakes.fov_axis],
  [mistakes.flipped_vertically, mistakes.gamma_applied],
  [mistakes.missing_shadows, mistakes.missing_reflection],
  [unknownMistakes['a light moved']],
  [mistakes.missing_object],
];
