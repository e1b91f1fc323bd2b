import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['build/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['web/**'], languageOptions: { globals: globals.browser } },
  { ignores: ['web/**'], languageOptions: { globals: globals.node } },
  // These pass functions to the page.
  { files: ['tests/web/**', 'bench/editor.js'], languageOptions: { globals: globals.browser } },
];
