// Shows a page of the manual: /docs/scene is docs/scene.md, and /docs/ is the README.
import { byId, fill, h } from './ui/dom.js';
import { restoreTheme } from './views/theme.js';

const here = location.pathname.split('/').at(-1) ?? '';

/** The Markdown is built into the server, so it is ours, and may become markup. In a template it
 * loads nothing until its addresses are put right. @param {string} name */
async function load(name) {
  const template = h('template');
  const markdown = await (await fetch(`${name || 'README'}.md`)).text();
  template.innerHTML = window.marked?.marked(markdown, { mangle: false, headerIds: false }) ?? '';
  return template.content;
}

/** Where an address in the Markdown leads on the server; null for a file that it does not have.
 * @param {string} written @param {string} page */
function served(written, page) {
  if (/^(#|[a-z]+:)/.test(written)) return written;
  const { pathname, hash } = new URL(written, `file:///${page ? 'docs/' : ''}`);
  if (pathname === '/README.md') return `./${hash}`;
  return pathname.startsWith('/docs/')
    ? pathname.slice('/docs/'.length).replace(/\.md$/, '') + hash
    : null;
}

/** @param {DocumentFragment} content @param {string} page */
function relink(content, page) {
  for (const element of content.querySelectorAll('a[href], img[src]')) {
    const key = element.localName === 'a' ? 'href' : 'src';
    const address = served(element.getAttribute(key) ?? '', page);
    if (address === null) element.replaceWith(...element.childNodes);
    else element.setAttribute(key, address);
  }
  return content;
}

/** Headings get the ids that GitHub gives them, since the pages link to those. What scrolls
 * sideways gets the focus, so that keys can scroll it. @param {DocumentFragment} content */
function furnish(content) {
  for (const heading of content.querySelectorAll('h1, h2, h3, h4')) {
    const words = (heading.textContent ?? '').toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, '');
    heading.id = words.replaceAll(' ', '-');
  }
  for (const wide of content.querySelectorAll('pre, table')) wide.setAttribute('tabindex', '0');
  for (const corner of content.querySelectorAll('th:empty')) corner.replaceWith(h('td'));
  return content;
}

/** The pages in the README's last table, in its order. @param {DocumentFragment} readme */
function contents(readme) {
  const links = [...readme.querySelectorAll('table')].at(-1)?.querySelectorAll('a') ?? [];
  return [...links].map((link) => {
    const href = link.getAttribute('href') ?? '';
    const title = /^(api|cli)$/.test(href) ? href.toUpperCase() : href;
    return h('a', { href, 'aria-current': href === here ? 'page' : undefined }, title);
  });
}

restoreTheme();
if (!window.marked) location.replace(`${here || 'README'}.md`); // the server was built without it
const [readme, page] = await Promise.all(
  ['', here].map(async (name) => relink(await load(name), name)),
);
fill(byId('pages'), contents(readme));
fill(byId('page'), furnish(page));
document.title = `${document.querySelector('h1')?.textContent} · Candela’s manual`;
await Promise.allSettled([...document.images].map((image) => image.decode()));
document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
