// Small things that outlast a reload. A browser may forbid storage; they then last for this visit.

/** The token, the lesson and the course's settings are forgotten with their tab. */
const STORAGES = {
  theme: () => localStorage,
  dock: () => localStorage,
  course: () => sessionStorage,
  lesson: () => sessionStorage,
  token: () => globalThis.sessionStorage,
};

/** @template T @param {() => T} use */
function ifAllowed(use) {
  try {
    return use();
  } catch (error) {
    if (error instanceof DOMException) return null;
    throw error;
  }
}

/** @param {keyof STORAGES} name */
export const recall = (name) => ifAllowed(() => STORAGES[name]()?.getItem(`candela.${name}`)) ?? '';

/** @param {keyof STORAGES} name @param {string} value */
export const remember = (name, value) =>
  ifAllowed(() => STORAGES[name]().setItem(`candela.${name}`, value));
