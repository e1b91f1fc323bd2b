// From a slider's move to the new frame, in the opening scene: node bench/editor.js [MOVES [OBJECTS]]
// With OBJECTS, that many small spheres are added to the scene first.
// The clock starts at a real input event's own timestamp, and stops once the browser has painted a
// frame of the changed scene. Every move is to a new value, so the server's cache never answers.
import { startServer } from '../tests/program/support/harness.js';
import { launchBrowser } from '../tests/web/support/browser.js';

const WARM_UP = 10; // the drafts' size settles meanwhile
const moves = Number(process.argv[2] ?? 100);
const objects = Number(process.argv[3] ?? 0);
const TARGET_MS = objects > 0 ? 100 : 50;

/** Runs in the page. */
async function addSpheres(count) {
  const { edit } = await import('/model/document.js');
  const { state } = await import('/model/store.js');
  const side = Math.ceil(Math.sqrt(count));
  const along = (i) => Number(((6 * i) / side - 3).toFixed(3));
  const spheres = Array.from({ length: count }, (_, i) => ({
    type: 'sphere',
    center: [along(i % side), 0.03, along(Math.floor(i / side))],
    radius: 0.03,
    material: 'lacquer',
  }));
  edit({ '/objects': [...state.scene.objects, ...spheres] });
}

/** Runs in the page. `window.timed` then gives the figures of the next move. */
async function installClock() {
  const { state, watch } = await import('/model/store.js');
  let [start, before, finish] = [0, null, null];
  addEventListener('keydown', (event) => (start = event.timeStamp), { capture: true });
  watch(['frame'], () => {
    if (!finish || state.frame.scene === before) return;
    const [resolve, { width }] = [finish, state.frame.image];
    finish = null;
    const painted = () => resolve({ milliseconds: performance.now() - start, width });
    requestAnimationFrame(() => setTimeout(painted));
  });
  window.arm = () => {
    before = state.scene;
    window.timed = new Promise((resolve) => (finish = resolve));
  };
}

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

const server = await startServer();
const browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
await page.goto(server.url);
await page.locator('#frame[data-quality="final"]').waitFor();
await page.waitForLoadState('networkidle');
if (objects > 0) {
  await page.evaluate(addSpheres, objects);
  await page.locator('#frame:not([data-quality="final"])').waitFor();
  await page.locator('#frame[data-quality="final"]').waitFor();
}
await page.evaluate(installClock);
await page.getByLabel('Intensity', { exact: true }).focus();

const results = [];
for (let i = 0; i < WARM_UP + Math.min(moves, 170); i++) {
  await page.evaluate(() => window.arm());
  await page.keyboard.press('ArrowLeft');
  results.push(await page.evaluate(() => window.timed));
}
await browser.close();
await server.stop();

const counted = results.slice(WARM_UP);
const times = counted.map(({ milliseconds }) => milliseconds);
const [median, p95] = [0.5, 0.95].map((share) => quantile(times, share));
const width = quantile(
  counted.map((result) => result.width),
  0.5,
);
console.log(
  `${times.length} moves: median ${median.toFixed(1)} ms, p95 ${p95.toFixed(1)} ms ` +
    `(target ${TARGET_MS} ms), with drafts about ${width} pixels wide`,
);
process.exitCode = median < TARGET_MS ? 0 : 1;
