// Keeps the scene, and some steps to undo, across a reload. Each tab has its own copy, and a new
// tab starts from the one that was saved last.
import { history } from './document.js';
import { complain, watch } from './store.js';

const KEY = 'candela.document';
const VERSION = 1;
const DELAY_MS = 250;
const MOST_STEPS = 30;
const MOST_UNDO_CHARACTERS = 500_000;

/** Reaching for a storage throws where the browser forbids it. */
const storages = () => [sessionStorage, localStorage];

/** @param {Storage} storage @returns {{version: number, texts: string[]} | null} */
const savedIn = (storage) => JSON.parse(storage.getItem(KEY) ?? 'null');

/** What was saved, oldest first; null if a newer release saved it, and it must be left alone.
 * @returns {string[] | null} */
export function restore() {
  try {
    const saved = storages().flatMap((storage) => savedIn(storage) ?? []);
    if (saved.some(({ version }) => version > VERSION)) return null;
    return saved[0]?.texts.map(String) ?? [];
  } catch {
    return [];
  }
}

function recentTexts() {
  const texts = history().slice(-MOST_STEPS);
  const undoSize = () => texts.slice(0, -1).reduce((sum, text) => sum + text.length, 0);
  while (undoSize() > MOST_UNDO_CHARACTERS) texts.shift();
  return texts;
}

export function startAutosave() {
  let timer = 0;
  let isSaved = true;
  const save = () => {
    timer = 0;
    try {
      const saved = JSON.stringify({ version: VERSION, texts: recentTexts() });
      for (const storage of storages()) storage.setItem(KEY, saved);
      isSaved = true;
    } catch {
      if (isSaved)
        complain('This browser cannot keep the scene across a reload. Save it to a file.');
      isSaved = false;
    }
  };
  watch(['text'], () => {
    timer ||= setTimeout(save, DELAY_MS);
  });
  const flush = () => timer && save();
  addEventListener('pagehide', flush);
  addEventListener('beforeunload', (event) => {
    flush();
    if (!isSaved) event.preventDefault();
  });
}
