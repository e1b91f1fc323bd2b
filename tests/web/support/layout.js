// Finds what a reader would see as broken: things that overlap, or are cut off.

export const SIZES = [
  { width: 1366, height: 650 },
  { width: 1920, height: 1080 },
  { width: 1200, height: 700 },
  { width: 390, height: 844 },
];

/** Runs in the page. Each element must lie inside `within`, whole, and clear of the others. */
function findFaults([within, selector]) {
  const frame = document.querySelector(within).getBoundingClientRect();
  const items = [...document.querySelector(within).querySelectorAll(selector)]
    .filter((element) => element.checkVisibility())
    .map((element) => ({
      name: element.textContent || element.ariaLabel || element.localName,
      box: element.getBoundingClientRect(),
      isClipped: element instanceof HTMLElement && element.scrollWidth > element.clientWidth + 1,
    }));
  const shared = (a, b) => [
    Math.min(a.right, b.right) - Math.max(a.left, b.left),
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
  ];
  if (items.length === 0) return [`nothing in ${within} is ${selector}`];
  return items.flatMap(({ name, box, isClipped }, i) => {
    const [width, height] = shared(box, frame);
    const isCut = isClipped || width < box.width - 1 || height < box.height - 1;
    const covered = items.slice(0, i).filter((other) => Math.min(...shared(box, other.box)) > 1);
    return [
      ...(isCut ? [`${name} is cut off`] : []),
      ...covered.map((other) => `${name} overlaps ${other.name}`),
    ];
  });
}

export const layoutFaults = ({ page }, within, selector) =>
  page.evaluate(findFaults, [within, selector]);

/** Gives the page time to answer its new size. */
export async function resize({ page }, size) {
  await page.setViewportSize(size);
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
}
