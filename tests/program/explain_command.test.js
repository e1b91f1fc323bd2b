// candela explain
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exercises } from './support/exercises.js';
import { run } from './support/harness.js';
import { assertNear, explain } from './support/lab.js';
import { randomScene } from './support/random_scenes.js';

async function board(scene, ...args) {
  const { status, stdout, stderr } = await run(['explain', '-', ...args], { input: scene });
  assert.equal(status, 0, stderr);
  return stdout;
}

function assertLines(text, lines) {
  const written = text.split('\n').map((line) => line.trim());
  for (const line of lines) assert.ok(written.includes(line), `no "${line}" in\n${text}`);
}

test('exercise a is worked from a bare surface', async () => {
  const { scene, material } = exercises.a;
  assertLines(await board(scene, '--surface', '3,1,3', '--normal', '(0.6, 0, 0.8)', '--material', JSON.stringify(material), '--eye', '5,4,6'), [
    'L = (-0.70711, 0, -0.70711), d = 2.8284',
    'f = 1/d = 1/2.8284 = 0.35355',
    'N·L = -0.98995',
    'No diffuse or specular light: the light is behind the surface.',
    'colour = (0, 0, 0)',
  ]);
});

test('exercise b is worked from a ray', async () => {
  const along = (direction) => board(exercises.b.scene, '--ray', '8,4,6', '--direction', direction, '--eye', '0,10,0');
  assertLines(await along('0.8,0,-0.6'), ['Hits nothing', 'I1 = background = 0']);
  assertLines(await along('-0.8,0,0.6'), [
    'P = (-64, 4, 60)',
    'ambient = ka·Od·Ia = (0.5, 0.4, 0.6) × 1 × (1, 0, 0) = (0.5, 0, 0)',
    'bytes = (134, 7, 0), with exposure 1, tone map clamp and encoding linear',
  ]);
});

test('--json prints what the server replies', async () => {
  const scene = randomScene(4);
  assert.deepEqual(JSON.parse(await board(scene, '--pixel', '18,20', '--json')), await explain(scene, { pixel: [18, 20] }));
});

const functions = {
  π: Math.PI,
  exp: Math.exp,
  min: Math.min,
  cos: (degrees) => Math.cos((degrees * Math.PI) / 180),
  sin: (degrees) => Math.sin((degrees * Math.PI) / 180),
  smoothstep: (x) => x * x * (3 - 2 * x),
};

/** One side of an equation, for each channel; null if it has symbols. */
function evaluate(side) {
  if (/[a-zA-Z·…ψ]/.test(side.replace(/exp|cos|sin|smoothstep|min|(?<=\d)e[-+]/g, ''))) return null;
  return [1, 2, 3].map((channel) => {
    const code = side
      .replace(/\(([^(),]+), ([^(),]+), ([^(),]+)\)/g, (...parts) => `(${parts[channel]})`)
      .replace(/sin (\S+)°/g, 'sin($1)')
      .replace(/[×−^²°]/g, (sign) => ({ '×': '*', '−': '-', '^': '**', '²': '**2', '°': '' })[sign]);
    return new Function(...Object.keys(functions), `return ${code}`)(...Object.values(functions));
  });
}

test('every equation that is printed holds, on random scenes', async () => {
  let checked = 0;
  for (let seed = 0; seed < 60; seed++) {
    const text = await board(randomScene(seed, { render: { clamp_rays: false } }), '--pixel', `${12 + (seed % 13)},${12 + (seed % 9)}`);
    assert.doesNotMatch(text, /[∞{[]/);
    for (const line of text.replace(/\n +=/g, ' =').split('\n')) {
      const [left, right] = line.replace('Snell:', '').split(' = ').slice(-2).map(evaluate);
      if (!left || !right) continue;
      // Five digits, raised to a shininess of 300.
      assertNear(left, right, 0.003, `seed ${seed}: ${line}\n`);
      checked++;
    }
  }
  assert.ok(checked > 500, `only ${checked} equations`);
});

test("a scene's names cannot steer the terminal, or the board", async () => {
  const text = await board({ objects: [{ type: 'sphere', name: '\u001b[2J{hit.point}%s\n' }] }, '--pixel', '400,300');
  assert.match(text, /Hits \/objects\/0 "\?\[2J\{hit\.point\}%s\?" \(sphere\)/);
});

test('a mistake names its option, and exits with 2', async () => {
  for (const [args, message] of [
    [[], /exactly one of --pixel, --ray and --surface/],
    [['--pixel', '3'], /--pixel takes 2 numbers/],
    [['--pixel', '3,4,5'], /--pixel takes 2 numbers/],
    [['--pixel', '800,0'], /^--pixel: .*to \[799, 599\]/],
    [['--pixel', '100,0', '--width', '100'], /^--pixel: .*to \[99, 74\]/],
    [['--ray', '0,0,0'], /--ray and --direction go together/],
    [['--ray', '0,0,0', '--direction', '0,0,0'], /^--direction: /],
    [['--surface', '0,0,0', '--normal', '0,1,0', '--material', 'absent'], /^--material: .*absent/],
    [['--surface', '0,0,0', '--normal', '0,1,0', '--material', '{"difuse": 1}'], /^--material: \/difuse: .*"diffuse"/],
    [['--surface', '0,0,0', '--normal', '0,1,0', '--material', '{'], /^--material:1:/],
  ]) {
    const { status, stderr } = await run(['explain', '-', ...args], { input: {} });
    assert.equal(status, 2, args.join(' '));
    assert.match(stderr, message);
  }
});
