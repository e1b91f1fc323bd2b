// Drives the editor in Chromium, for the tests and the benchmark.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after } from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { decodePng, renderPng, startServer, until } from '../../program/support/harness.js';
import { launchBrowser } from './browser.js';
import { BALL } from './scenes.js';

const PATIENCE_SECONDS = Number(process.env.PATIENCE_SECONDS ?? 60); // only a failure waits this long

export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true };

/** Waits for `read` to give `expected`, and fails with the last thing that it gave. */
export async function eventually(read, expected) {
  let found;
  const matches = async () => {
    found = await read();
    return expected instanceof RegExp ? expected.test(found) : isDeepStrictEqual(found, expected);
  };
  await until(matches, '', PATIENCE_SECONDS).catch((error) => {
    if (found === undefined && expected !== undefined) throw error;
    (expected instanceof RegExp ? assert.match : assert.deepEqual)(found, expected);
  });
}

export function assertNear(found, expected, tolerance) {
  const isNear = found.every((x, i) => Math.abs(x - expected[i]) <= tolerance);
  assert.ok(
    isNear && found.length === expected.length,
    `${found} is not within ${tolerance} of ${expected}`,
  );
}

/** Drops files on the page, given as name, contents, name, contents and so on. */
export function drop(page, ...pairs) {
  return page.evaluate(
    (words) => {
      const dataTransfer = new DataTransfer();
      for (let i = 0; i < words.length; i += 2) {
        const bytes = Uint8Array.from(atob(words[i + 1]), (c) => c.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], words[i]));
      }
      document.body.dispatchEvent(
        new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
      );
    },
    pairs.map((each, i) => (i % 2 ? Buffer.from(each).toString('base64') : each)),
  );
}

class Editor {
  /** Console errors that the test brings about. Chromium logs each reply that is not a success. */
  expected = [];

  constructor(page, errors = []) {
    Object.assign(this, { page, errors });
    page.setDefaultTimeout(1000 * PATIENCE_SECONDS);
    page.on('pageerror', (error) => this.errors.push(error.stack));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
  }

  /** Another tab of the same browser. */
  async newTab() {
    const tab = new Editor(await this.page.context().newPage(), this.errors);
    await tab.page.goto(this.page.url());
    await tab.settled();
    return tab;
  }

  /** As a user does it, with the page's last events. */
  close() {
    return Promise.all([
      this.page.waitForEvent('close'),
      this.page.close({ runBeforeUnload: true }),
    ]);
  }

  /** Part of the store. */
  read(key) {
    return this.page.evaluate(async (name) => (await import('/model/store.js')).state[name], key);
  }

  scene = () => this.read('scene');
  /** What CodeMirror holds, once it has caught up with the store. */
  text = async () => {
    let shown;
    await eventually(async () => {
      shown = await this.page.evaluate(() =>
        document.querySelector('.CodeMirror').CodeMirror.getValue(),
      );
      return shown === (await this.read('text'));
    }, true);
    return shown;
  };
  words = (selector) =>
    this.page
      .locator(selector)
      .allInnerTexts()
      .then((all) => all.join('\n'));
  button = (name) => this.page.getByRole('button', { name, exact: true });
  input = (name) => this.page.getByLabel(name, { exact: true });
  press = (name) => this.button(name).click();
  select = (name) =>
    this.page.locator('#outline').getByRole('button', { name, exact: true }).click();

  async choose(menu, item) {
    await this.press(menu);
    await this.page.getByRole('menuitem', { name: item, exact: true }).click();
  }

  /** Types a value into a box of the inspector. */
  async enter(name, value) {
    await this.input(name).fill(String(value));
    await this.input(name).press('Enter');
  }

  /** Selects some text in CodeMirror, and types over it. */
  async retype(old, text) {
    await this.text();
    await this.page.evaluate((wanted) => {
      const editor = document.querySelector('.CodeMirror').CodeMirror;
      const start = editor.getValue().indexOf(wanted);
      editor.focus();
      editor.setSelection(editor.posFromIndex(start), editor.posFromIndex(start + wanted.length));
    }, old);
    await this.page.keyboard.insertText(text);
  }

  /** Waits until the viewport shows the present scene at full quality. */
  async settled() {
    const isSettled = async () => {
      const { state } = await import('/model/store.js');
      if (state.frame?.quality !== 'final') return false;
      const { scene } = await (await import('/net/viewed.js')).viewedScene();
      const { frame, pass, view, versus } = state;
      return (
        frame.quality === 'final' &&
        frame.pass === (view === 'compare' ? '' : pass) &&
        String(frame.sides.map(({ name }) => name)) ===
          (view === 'compare' ? String(versus) : 'now') &&
        JSON.stringify(frame.scene) === JSON.stringify(scene)
      );
    };
    await eventually(() => this.page.evaluate(isSettled), true);
  }

  /** What a canvas holds, as decodePng gives it. */
  async canvas(selector) {
    const url = await this.page.locator(selector).evaluate((canvas) => canvas.toDataURL());
    return decodePng(Buffer.from(url.split(',')[1], 'base64'));
  }

  async picture() {
    await this.settled();
    return this.canvas('#frame');
  }

  /** The viewport has the very pixels that the command line makes of the scene. */
  async assertShows(scene, args = []) {
    const [found, expected] = [await this.picture(), decodePng(await renderPng(scene, args))];
    assert.deepEqual([found.width, found.height], [expected.width, expected.height]);
    assert.ok(found.data.equals(expected.data), 'the viewport shows another picture');
  }

  /** A place on the screen, given from 0 to 1 across an element. */
  async place(selector = '#picture', [u, v] = [0.5, 0.5]) {
    let box;
    await eventually(
      async () => (box = await this.page.locator(selector).boundingBox()) !== null,
      true,
    );
    return [box.x + u * box.width, box.y + v * box.height];
  }

  async drag([x, y], [dx, dy], options = {}) {
    await this.page.mouse.move(x, y);
    await this.page.mouse.down(options);
    await this.page.mouse.move(x + dx, y + dy, { steps: 4 });
    await this.page.mouse.up(options);
  }

  drop = (...pairs) => drop(this.page, ...pairs);

  /** Answers the file dialog that `action` opens. */
  async pickFile(action, name, contents) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), action()]);
    await chooser.setFiles({
      name,
      mimeType: 'application/octet-stream',
      buffer: Buffer.from(contents),
    });
  }

  async download(action) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), action()]);
    return {
      name: path.basename(file.suggestedFilename()),
      bytes: fs.readFileSync(await file.path()),
    };
  }
}

/** What the editor autosaves, as its first release wrote it. */
const autosaved = (origin, saved) => ({
  cookies: [],
  origins: [{ origin, localStorage: [{ name: 'candela.document', value: JSON.stringify(saved) }] }],
});

/**
 * One server and one browser for a file of tests. `open(test, options)` gives an editor in a new
 * profile, which holds `scene` as if autosaved (null for a first visit); other options are the
 * browser context's. The test fails if the page logs an error.
 */
export async function editorSuite(flags = []) {
  const [server, browser] = await Promise.all([startServer(flags), launchBrowser()]);
  after(() => browser.close().then(() => server.stop()));

  async function open(
    test,
    { scene = BALL, version = 1, url = server.url, waits = true, ...options } = {},
  ) {
    const texts = [typeof scene === 'string' ? scene : JSON.stringify(scene, null, 1)];
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      reducedMotion: 'reduce',
      storageState: scene ? autosaved(new URL(url).origin, { version, texts }) : undefined,
      ...options,
    });
    const editor = new Editor(await context.newPage());
    test.after(async () => {
      const errors = editor.errors.filter(
        (text) => !editor.expected.some((pattern) => pattern.test(text)),
      );
      await context.close();
      assert.deepEqual(errors, []);
    });
    await editor.page.goto(url);
    if (waits) await editor.settled();
    return editor;
  }
  return { server, open };
}
