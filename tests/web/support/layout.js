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

/**
 * Runs in the page. Finds each line of text that covers another, or is cut off by something that
 * cannot be scrolled; and each menu or number box that is too narrow for what it says. Under a
 * dialog, only the dialog counts. CodeMirror scrolls by its own means, and is left out.
 */
function findTextFaults() {
  const root = document.querySelector('dialog[open]') ?? document.body;
  const isSeen = (element) =>
    element.checkVisibility({ opacityProperty: true }) &&
    !element.closest('.CodeMirror, #notice, option, textarea, noscript');
  const faults = [];

  /** The part of a line that shows, or null. */
  function shownPart(text, element, line) {
    const box = {
      left: line.left,
      right: line.right,
      top: line.top + line.height / 5,
      bottom: line.bottom - line.height / 5,
    };
    for (const [overflow, low, high] of [
      ['overflowX', 'left', 'right'],
      ['overflowY', 'top', 'bottom'],
    ]) {
      for (
        let outer = element;
        outer;
        outer = outer === root && root.open ? null : outer.parentElement
      ) {
        const style = getComputedStyle(outer);
        const isPage = outer === document.documentElement;
        const scrolls = /auto|scroll/.test(style[overflow]);
        if (isPage ? low === 'top' : style[overflow] === 'visible' && style.contain !== 'strict')
          continue;
        const edge = isPage ? { left: 0, right: innerWidth } : outer.getBoundingClientRect();
        if (!scrolls && (box[low] < edge[low] - 1 || box[high] > edge[high] + 1))
          faults.push(`${text} is cut off`);
        [box[low], box[high]] = [Math.max(box[low], edge[low]), Math.min(box[high], edge[high])];
        if (box[low] >= box[high]) return null;
      }
    }
    return box;
  }

  const lines = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());) {
    const text = node.data.trim().slice(0, 40);
    if (!text || !isSeen(node.parentElement)) continue;
    const range = document.createRange();
    range.selectNodeContents(node);
    for (const line of range.getClientRects()) {
      const box = line.width > 0 && shownPart(text, node.parentElement, line);
      if (box) lines.push({ node, text, box });
    }
  }
  const overlap = (a, b) =>
    Math.min(
      Math.min(a.right, b.right) - Math.max(a.left, b.left),
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
    );
  lines.forEach(({ node, text, box }, i) => {
    for (const other of lines.slice(0, i))
      if (other.node !== node && overlap(box, other.box) > 1)
        faults.push(`${text} overlaps ${other.text}`);
  });

  const ruler = document.createElement('canvas').getContext('2d');
  for (const control of [...root.querySelectorAll('select, [type=number]')].filter(isSeen)) {
    const { fontSize, fontFamily, paddingLeft, paddingRight } = getComputedStyle(control);
    const text = control.selectedOptions?.[0]?.text ?? (control.value || control.placeholder);
    ruler.font = `${fontSize} ${fontFamily}`;
    const room = control.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
    if (ruler.measureText(text).width > room + 1) faults.push(`${text} is cut off in its box`);
  }
  return lines.length > 0 ? [...new Set(faults)] : ['there is no text'];
}

export const textFaults = ({ page }) => page.evaluate(findTextFaults);
