import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import {
  decodePng,
  isSanitized,
  launch,
  program,
  renderPng,
  run,
  tempFolder,
  until,
} from './support/harness.js';
import { ball, flat } from './support/scenes.js';

test('render writes out.png, and says nothing about a sound scene', async () => {
  const cwd = tempFolder({ 'scene.json': ball() });
  const { status, stdout, stderr } = await run(['render', 'scene.json'], { cwd });
  assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: '', stderr: '' });
  assert.deepEqual(fs.readdirSync(cwd), ['out.png', 'scene.json']);
  assert.equal(decodePng(fs.readFileSync(path.join(cwd, 'out.png'))).width, 64);
});

test('a scene cannot choose the file that is written', async () => {
  const cwd = tempFolder({ 'a.test': 'size 4 3\noutput named.png\ncamera 0 0 5 0 0 0 0 1 0 45\n' });
  assert.equal((await run(['render', 'a.test'], { cwd })).status, 0);
  assert.equal((await run(['render', '-'], { cwd, input: { ...flat(1), name: 'logo.png' } })).status, 0);
  assert.deepEqual(fs.readdirSync(cwd), ['a.test', 'out.png']);
});

test('a width alone keeps the aspect, and the extension chooses PFM', async () => {
  const image = decodePng(await renderPng(flat(51), ['--width=40']));
  assert.deepEqual([image.width, image.height, image.at(39, 29)], [40, 30, [51, 51, 51]]);
  const cwd = tempFolder();
  await run(['render', '-', '-o', 'linear.PFM'], { cwd, input: flat(51) });
  const pfm = fs.readFileSync(path.join(cwd, 'linear.PFM'));
  assert.match(pfm.toString('latin1'), /^PF\n8 6\n/);
  assert.equal(pfm.readFloatLE(pfm.length - 4), Math.fround(0.2));
});

test('errors name their place, and leave the old output as it was', async () => {
  const cwd = tempFolder({
    'syntax.json': '{\n  "ambient": 1\n  "background": 0\n}',
    'meaning.json': { lights: [{ type: 'point', postion: [0, 0, 0] }] },
    'out.png': 'precious',
  });
  for (const [file, message] of [
    ['syntax.json', /^syntax\.json:3:\d+: /],
    ['meaning.json', /^meaning\.json: \/lights\/0\/postion: .*"position"/],
    ['absent.json', /^absent\.json: No such file/],
  ]) {
    for (const command of ['render', 'validate']) {
      const { status, stderr } = await run([command, file], { cwd });
      assert.match(stderr, message);
      assert.equal(status, 2);
    }
  }
  assert.equal(fs.readFileSync(path.join(cwd, 'out.png'), 'utf8'), 'precious');
});

test('a write that fails half way leaves the old output and no litter', async () => {
  const cwd = tempFolder({ 'out.png': 'precious' });
  const prefix = ['prlimit', '--fsize=100'];
  const { status, stderr } = await run(['render', '-'], { cwd, input: ball(), prefix });
  assert.match(stderr, /^out\.png: cannot write/);
  assert.equal(status, 2);
  assert.deepEqual(fs.readdirSync(cwd), ['out.png']);
  assert.equal(fs.readFileSync(path.join(cwd, 'out.png'), 'utf8'), 'precious');
});

test('a render that is killed half way leaves the old output and no litter', async () => {
  const cwd = tempFolder({ 'out.png': 'precious', 'long.json': ball({ width: 64, height: 16384, samples: 4096 }) });
  const child = launch([program, 'render', 'long.json'], { cwd });
  const descriptors = `/proc/${child.pid}/fd`;
  const holdsBands = (name) => {
    const file = fs.statSync(path.join(descriptors, name), { throwIfNoEntry: false });
    return file?.isFile() && file.nlink === 0 && file.size > 0;
  };
  await until(() => fs.readdirSync(descriptors).some(holdsBands));
  child.kill('SIGKILL');
  await child.closed;
  assert.deepEqual(fs.readdirSync(cwd), ['long.json', 'out.png']);
  assert.equal(fs.readFileSync(path.join(cwd, 'out.png'), 'utf8'), 'precious');
});

test('a file, a pipe and a named pipe get the same bytes', async () => {
  for (const format of ['png', 'pfm']) {
    const cwd = tempFolder({ 's.json': ball() });
    const script = 'mkfifo fifo; cat fifo >named & "$@" -o fifo && "$@" -o file && "$@" -o - | cat >piped; wait';
    await run(['render', 's.json', '--format', format], { cwd, prefix: ['sh', '-c', script, 'sh'] });
    const [file, ...others] = ['file', 'piped', 'named'].map((name) => fs.readFileSync(path.join(cwd, name)));
    assert.match(file.toString('latin1', 0, 4), format === 'png' ? /PNG/ : /^PF/);
    assert.deepEqual(others, [file, file]);
  }
});

const needsLimits = { skip: isSanitized() && 'a sanitizer needs more memory' };

test('a long scene renders the same where no thread can be started', needsLimits, async () => {
  const objects = Array.from({ length: 3000 }, (_, i) => ({ type: 'sphere', center: [i % 5, i % 3, -i], radius: 0.4 }));
  const input = { ...ball(), objects };
  const args = ['render', '-', '--threads', '4', '-o', '-'];
  // One thread's stack would take all of this.
  const cramped = await run(args, { input, prefix: ['timeout', '30', 'prlimit', `--data=${8 << 20}`] });
  assert.equal(cramped.status, 0);
  assert.deepEqual(cramped.bytes, (await run(args, { input })).bytes);
});

test('a valid scene that does not fit into memory is never called invalid', needsLimits, async () => {
  const input = { objects: Array(4000).fill({ type: 'sphere', name: 'n'.repeat(200) }) };
  for (let kilobytes = 3000; kilobytes < 4500; kilobytes += 50) {
    const { stderr } = await run(['validate', '-'], { input, prefix: ['prlimit', `--data=${kilobytes << 10}`] });
    assert.equal(stderr, '<stdin>: out of memory\n');
  }
});

test('an output keeps its link and its mode, and a bad one is refused first', async () => {
  const cwd = tempFolder({ 'real.png': 'old' });
  fs.chmodSync(path.join(cwd, 'real.png'), 0o640);
  fs.symlinkSync('real.png', path.join(cwd, 'link.png'));
  await run(['render', '-', '-o', 'link.png'], { cwd, input: flat(9) });
  assert.ok(fs.lstatSync(path.join(cwd, 'link.png')).isSymbolicLink());
  assert.equal(fs.statSync(path.join(cwd, 'real.png')).mode & 0o777, 0o640);
  assert.deepEqual(decodePng(fs.readFileSync(path.join(cwd, 'real.png'))).at(0, 0), [9, 9, 9]);
  const { stderr } = await run(['render', '-', '-o', 'no/such.png'], { cwd, input: flat(9) });
  assert.match(stderr, /^no\/such\.png: cannot write: No such file/);
});

test('render and validate warn, and validate can print the defaults', async () => {
  const input = { image: { width: 8, height: 8 }, objects: [{ type: 'sphere' }] };
  const rendered = await run(['render', '-', '-o', '-'], { input });
  const validated = await run(['validate', '-', '--json'], { input });
  assert.match(rendered.stderr, /^<stdin>: .*warning: .*light/);
  assert.deepEqual([validated.status, validated.stderr], [0, rendered.stderr]);
  assert.equal(JSON.parse(validated.stdout).scene.objects[0].radius, 1);
  assert.equal((await run(['render', '-', '-q', '-o', '-'], { input })).stderr, '');
});

test('mistakes in usage exit with 2 and say what was meant', async () => {
  for (const [args, message, env] of [
    [[], /Commands:/],
    [['rendr'], /did you mean "render"/],
    [['render'], /expected SCENE/],
    [['render', 'a', 'b'], /unexpected argument "b"/],
    [['render', 'a', '--widht', '3'], /did you mean --width/],
    [['render', 'a', '--width'], /--width needs a value/],
    [['render', 'a', '--width', '1.5'], /whole number/],
    [['render', 'a', '--threads', '0'], /at least 1/],
    [['render', 'a', '--format', 'gif'], /one of png, pfm/],
    [['render', 'a'], /CANDELA_ISA/, { CANDELA_ISA: 'mmx' }],
    [['serve'], /CANDELA_MEMORY_CACHE "lots": expected a size/, { CANDELA_MEMORY_CACHE: 'lots' }],
    [['serve', '--listen', 'localhost', '--data-dir', tempFolder()], /expected HOST:PORT/],
  ]) {
    const { status, stderr } = await run(args, { env });
    assert.match(stderr, message);
    assert.equal(status, 2);
  }
});

test('every command has help with an example', async () => {
  const names = [...(await run(['--help'])).stdout.matchAll(/^ {2}([a-z-]+) /gm)].map((m) => m[1]);
  assert.ok(names.includes('serve') && names.includes('render'));
  for (const name of names) {
    const { status, stdout } = await run([name, '--help']);
    assert.match(stdout, new RegExp(`Examples:\n.*candela ${name}`));
    assert.equal(status, 0);
  }
  assert.match((await run(['--version'])).stdout, /^candela \d+\.\d+\.\d+ /);
});

test('a long render shows a progress bar on a terminal', async () => {
  const cwd = tempFolder({ 'long.json': ball({ width: 64, height: 16384, samples: 4096 }) });
  const terminal = launch(['script', '-qc', `exec "${program}" render long.json`, '/dev/null'], {
    cwd,
  });
  let screen = '';
  terminal.stdout.on('data', (chunk) => (screen += chunk));
  await until(() => /\[#+\.+\] +\d+% +\d+:\d\d left/.test(screen));
  terminal.stdin.write('\x03');
  await terminal.closed;
  assert.deepEqual(fs.readdirSync(cwd), ['long.json']);
});

test('output that cannot be given, and a folder that is not there, are errors', async () => {
  const cwd = tempFolder({ 's.json': flat(1), 'a.json': { tests: [{ name: 'one', scene: 's.json' }] } });
  const toFullDisk = ['sh', '-c', '"$@" >/dev/full', 'sh'];
  for (const [args, says, prefix] of [
    [['validate', 's.json'], /^<stdout>: cannot write/m, toFullDisk],
    [['--version'], /^<stdout>: cannot write/, toFullDisk],
    [['grade', 'a.json', 'absent'], /^absent: No such file/],
    [['compare', 'a.png', 'b.png', '--diff', '-', '--json'], /cannot share standard output/],
  ]) {
    const { status, stderr } = await run(args, { cwd, prefix });
    assert.match(stderr, says);
    assert.equal(status, 2);
  }
});
