// Light or dark: as the system has it, until the user chooses.
import { recall, remember } from '../model/preferences.js';

const root = document.documentElement;

export function restoreTheme() {
  root.dataset.theme = recall('theme');
}

export function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  root.dataset.theme = (root.dataset.theme || system) === 'dark' ? 'light' : 'dark';
  remember('theme', root.dataset.theme);
}
