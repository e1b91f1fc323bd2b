import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { decodePng, encodePng, launch, program, run, tempFolder, until } from './support/harness.js';
import { grade, outcomes, read, scene, testsNamed, white, zip } from './support/grading.js';

test("a folder's images are found by the test's name, the scene's output or the scene's file", async () => {
  const camera = 'size 1 1\ncamera 0 0 5 0 0 0 0 1 0 30\nambient 1 1 1\nsphere 0 0 0 1\n';
  const { status, json } = await grade(
    {
      'a.json': { tests: [
        { name: 'one', scene },
        { name: 'two', scene: 'scenes/b.test', points: 2 },
        { name: 'three', scene: 'scenes/c.test', points: 4, hidden: true },
        { name: 'four', scene },
        { name: 'five', scene },
      ] },
      'scenes/b.test': `output named.png\n${camera}`,
      'scenes/c.test': camera,
      'images/ONE.PPM': white,
      'images/one.jpg': 'not this one',
      'images/named.ppm': white,
      'images/c.png': white,
      'images/four.ppm': 'P3 1 1 1 1',
    },
    'images',
  );
  assert.deepEqual([status, json.score, json.max_score], [1, 7, 9]);
  assert.deepEqual(outcomes(json), ['pass', 'pass', 'pass', 'unreadable_image', 'missing_image']);
});

test("a missing library is not the student's fault", async () => {
  const cwd = tempFolder({ 'a.json': testsNamed('one'), 'images/one.png': encodePng(1, 1, () => [255, 255, 255]), 'lib/libpng16.so.16': '' });
  assert.equal((await run(['grade', 'a.json', 'images'], { cwd })).status, 0);
  const { status, stdout, stderr } = await run(['grade', 'a.json', 'images'], { cwd, env: { LD_LIBRARY_PATH: 'lib' } });
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /a library is missing.*libpng/);
});

test('a broken scene is placed in its own file, before anything runs', async () => {
  const files = { 'a.json': { tests: [{ name: 'one', scene }, { name: 'two', scene: 'b.test' }] }, 'b.test': 'size 1 1\nsphere 0\n' };
  const { status, stderr, cwd } = await grade(files, '--run', 'touch ran');
  assert.equal(status, 2);
  assert.match(stderr, /^a.json: \/tests\/1\/scene: b.test:2:9: expected a number/);
  assert.equal(fs.existsSync(path.join(cwd, 'ran')), false);
});

test('a crash, a bad status or no image fails its own test with the reason', async () => {
  const script = `ulimit -c 0
    case $1 in
    good) echo ${white} > "$2";;
    printed) echo ${white};;
    crash) printf 'about to \\377\\033crash\\n' >&2; kill -SEGV $$;;
    status) echo ${white} > "$2"; seq 5000 >&2; exit 3;;
    pipe) mkfifo "$2";;
    esac`;
  const files = { 'a.json': testsNamed('crash', 'status', 'silent', 'pipe', 'printed', 'good'), script };
  const { json } = await grade(files, '--run', 'sh script {name} {output}');
  assert.deepEqual(outcomes(json), ['program_failed', 'program_failed', 'missing_image', 'unreadable_image', 'pass', 'pass']);
  assert.match(json.tests[0].diagnosis[0].message, /crashed: Segmentation fault/);
  assert.equal(json.tests[0].log, 'about to ??crash\n');
  assert.match(json.tests[1].diagnosis[0].message, /status 3/);
  assert.ok(json.tests[1].log.endsWith('4999\n5000\n') && json.tests[1].log.length <= 2000);
  const absent = await grade(files, '--run', './raytracer');
  assert.match(absent.json.tests[0].diagnosis[0].message, /raytracer could not be started/);
});

test('a program past its time is stopped, and so are its children', async () => {
  const files = { 'a.json': testsNamed('slow'), script: 'sleep 600 & echo $! > child; wait' };
  const { json, cwd } = await grade(files, '--run', 'sh script', '--timeout', '2s');
  assert.deepEqual(outcomes(json), ['timed_out']);
  const status = `/proc/${fs.readFileSync(path.join(cwd, 'child'), 'utf8').trim()}/stat`;
  await until(() => fs.promises.readFile(status, 'utf8').then((text) => /\) Z/.test(text), () => true));
});

test('no shell sees the words, and the program sees no token', async () => {
  const name = "a b; $HOME 'c' {width}";
  const files = { 'a.json': testsNamed(name), script: 'printf "%s\\n" "$1" "$2" "${CANDELA_ADMIN_TOKEN:-none}" >&2; cat "$3" >&2' };
  const { json } = await grade(files, '--run', `sh 'script' {name} "$x {width}x{height}" {scene}`);
  const [first, second, token, ...rest] = json.tests[0].log.split('\n');
  assert.deepEqual([first, second, token, JSON.parse(rest.join(''))], [name, '$x 1x1', 'none', scene]);
  const redirected = await grade(files, '--run', 'cat {scene} > {output}');
  assert.equal(redirected.status, 2);
  assert.match(redirected.stderr, /no shell/);
});

test("the file that a scene's output names counts only if this run wrote it", async () => {
  const files = { 'a.json': { tests: [{ name: 'one', scene: { ...scene, name: 'out.ppm' } }] }, 'white.ppm': white };
  assert.deepEqual(outcomes((await grade(files, '--run', 'cp white.ppm out.ppm')).json), ['pass']);
  assert.deepEqual(outcomes((await grade({ ...files, 'out.ppm': white }, '--run', 'true')).json), ['missing_image']);
});

test('the report is one page with its pictures, where markup stays text', async () => {
  const files = {
    'a.json': { title: '<script>', tests: [{ name: '<b>', scene }, { name: 'kept back', scene, hidden: true }] },
    '<b>.ppm': 'P3 1 1 1 0 0 1',
  };
  const { cwd } = await grade(files, '.', '--report', 'report.html', '--visible-only');
  const page = fs.readFileSync(path.join(cwd, 'report.html'), 'utf8');
  assert.doesNotMatch(page, /<script|<span><b>|kept back|https?:\/\//);
  assert.match(page, /&#60;script&#62;/);
  const picture = decodePng(Buffer.from(/src="data:image\/png;base64,([^"]+)"/.exec(page)[1], 'base64'));
  assert.deepEqual([picture.at(0, 0), picture.at(1, 0)], [[0, 0, 255], [255, 255, 255]]);
});

test('no image is credited to a test when it could be that of another', async () => {
  const named = { ...scene, name: 'out.ppm' };
  const scenes = { one: 'one.json', two: 'one.json', three: named, four: named, five: 's.json', six: 's.json' };
  const tests = Object.entries(scenes).map(([name, value]) => ({ name, scene: value }));
  const files = { 'a.json': { tests }, 'one.json': scene, 's.json': scene, 'one.ppm': white, 'out.ppm': white, 's.ppm': white };
  assert.deepEqual(outcomes((await grade(files, '.')).json), ['pass', ...Array(5).fill('missing_image')]);
});

test('a test that no correct program could pass is refused before anything runs', async () => {
  const files = { 'm.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n', 'mesh.json': { ...scene, objects: [{ type: 'mesh', src: 'm.obj' }] } };
  const gradeOne = (one, more = '') =>
    grade({ ...files, 'a.json': { tests: [{ name: 'one', scene, ...one }] } }, '--run', `'${program}' render {scene} -o {output} ${more}`);
  for (const [one, says] of [[{ scene: files['mesh.json'] }, /"m.obj"/], [{ width: 2 }, /needs \{width\}/], [{ height: 2 }, /needs \{height\}/]]) {
    const { status, stderr } = await gradeOne(one);
    assert.equal(status, 2);
    assert.match(stderr, /^a.json: \/tests\/0: /);
    assert.match(stderr, says);
  }
  for (const [one, more] of [[{ scene: 'mesh.json' }], [{ width: 1 }], [{ width: 2 }, '--width {width}']]) {
    assert.equal((await gradeOne(one, more)).status, 0);
  }
});

test('a program that overwrites its scene changes neither the original nor the verdict', async () => {
  const wide = { image: { width: 2, height: 1 }, background: 1 };
  const script = `echo '${JSON.stringify(scene)}' > "$1"; echo ${white} > "$2"`;
  const files = { 'a.json': { tests: ['one', 'two'].map((name) => ({ name, scene: 's.json' })) }, 's.json': wide, script };
  const { json, cwd } = await grade(files, '--run', 'sh script {scene} {output}');
  assert.deepEqual(outcomes(json), ['wrong_size', 'wrong_size']);
  assert.deepEqual(JSON.parse(read(cwd, 's.json')), wide);
});

test("PrairieLearn's results get their folder, and a failed build shows its first error once", async () => {
  const build = 'echo compiling; seq 3000; echo "a.c:1: error: first"; seq 3000; echo "a.c:9: error: last"; exit 1';
  const files = { 'a.json': testsNamed('one', 'two'), build, 'white.ppm': white };
  const resultsOf = async (command) => {
    const { cwd } = await grade(files, '--build', command, '--run', 'cat white.ppm', '--format', 'prairielearn', '-o', 'grade/results/results.json');
    return read(cwd, 'grade/results/results.json');
  };
  const [built, failed] = [JSON.parse(await resultsOf('true')), await resultsOf('sh build')];
  assert.deepEqual([built.gradable, built.score, JSON.parse(failed).gradable], [true, 1, false]);
  assert.deepEqual(failed.match(/error: \w+/g), ['error: first']);
});

test('tests that hang end at the limit on the whole run', async () => {
  const files = { 'a.json': testsNamed(...'abcdefghij') };
  const { json } = await grade(files, '--run', 'sleep 600', '--total-timeout', '1s');
  assert.deepEqual(outcomes(json).slice(1), Array(9).fill('not_run'));
  assert.match(json.review[0], /limit of 1 s/);
});

test('a grader that is killed leaves valid results, with the tests that it finished', async () => {
  const script = `if [ $1 = hang ]; then touch hanging; exec sleep 600; fi; echo ${white}`;
  const cwd = tempFolder({ 'a.json': testsNamed('good', 'hang', 'late'), script });
  const args = ['grade', 'a.json', '--run', 'sh script {name}', '--format', 'gradescope', '-o', 'results.json'];
  const child = launch([program, ...args], { cwd, env: { TMPDIR: cwd } });
  await until(() => fs.existsSync(path.join(cwd, 'hanging')));
  child.kill('SIGKILL');
  await child.closed;
  assert.deepEqual(JSON.parse(read(cwd, 'results.json')).tests.map((t) => t.score), [1, 0, 0]);
});

test('a class that is given as one student is refused, unless a platform handed it over', async () => {
  const files = { 'a.json': testsNamed('one'), 'class/ada/one.ppm': white, 'class/bob/one.ppm': white };
  const { status, stderr } = await grade(files, 'class/');
  assert.equal(status, 2);
  assert.match(stderr, /--class/);
  const { json } = await grade(files, 'class/', '--format', 'gradescope');
  assert.equal(json.score, 1);
  assert.match(json.tests[0].extra_data.review[0], /could be this test's image too/);
});

test('text before a printed image is quoted, and the image still passes', async () => {
  const { json } = await grade({ 'a.json': testsNamed('one'), talk: `echo Loading scene...; echo ${white}` }, '--run', 'sh talk');
  assert.equal(json.score, 1);
  assert.match(json.tests[0].notes[0], /"Loading scene\.\.\.".*standard error/);
});

test('an image under a near name is graded and named; else the files that are there are listed', async () => {
  for (const name of ['hw1/one.ppm', 'one.ppm.ppm', 'one (1).ppm', 'one - Copy.ppm']) {
    const { json } = await grade({ 'a.json': testsNamed('one'), [`in/${name}`]: white }, 'in');
    assert.deepEqual([json.score, json.tests[0].notes], [1, [`The image is ${name}.`]]);
  }
  const { json } = await grade({ 'a.json': testsNamed('one'), 'in/uno.ppm': white }, 'in');
  assert.match(json.tests[0].diagnosis[0].message, /These images are there: uno.ppm/);
});

test('an image that may be misnamed earns nothing, but is marked for review', async () => {
  const files = { 'a.json': testsNamed('spot-light', 'mirror', 'shadow'), 'in/out/Spot_Light.ppm': white, 'in/wood.ppm': white, 'in/expected/mirrors.ppm': white, 'in/shadows.txt': '' };
  const { json } = await grade(files, 'in');
  assert.equal(json.score, 0);
  assert.deepEqual(json.tests.map((t) => t.review), [["out/Spot_Light.ppm was not graded, but its name is close to this test's."], undefined, undefined]);
});

test('results never replace the assignment or the submission', async () => {
  const cwd = tempFolder({ 'a.json': testsNamed('one'), 'in.zip': zip([['ada/one.ppm', white]]) });
  const inputs = () => ['a.json', 'in.zip'].map((name) => fs.readFileSync(path.join(cwd, name)));
  const before = inputs();
  for (const args of ['grade a.json in.zip -o ./a.json', 'grade a.json in.zip --report in.zip', 'grade a.json --class in.zip -o in.zip', 'pack a.json -o a.json']) {
    const { status, stderr } = await run(args.split(' '), { cwd });
    assert.equal(status, 2, args);
    assert.match(stderr, /would replace/);
  }
  assert.deepEqual(inputs(), before);
});

test('a script with Windows line ends is told so', async () => {
  const { json } = await grade({ 'a.json': testsNamed('one'), 'in/rt': '#!/bin/sh\r\ntrue\r\n' }, 'in', '--run', './rt');
  assert.match(json.tests[0].diagnosis[0].message, /#! line ends in a Windows line end/);
});

test('a program may name its own image, and be given a .ini file', async () => {
  const script = `cat "$1" >&2; if [ $2 = one ]; then mkdir -p out; echo ${white} > out/one.ppm; fi`;
  const tests = [{ name: 'one', scene }, { name: 'two', scene, width: 3, set: { '/render/shadows': false } }];
  const { json } = await grade({ 'a.json': { tests }, script }, '--run', 'sh script {ini} {name}', '--writes', 'out/{name}.ppm');
  assert.deepEqual(outcomes(json), ['pass', 'missing_image']);
  assert.match(json.tests[1].log, /^\[IO\]\n +scene = \S+two.json\n +output = \S+two.png\n[^]*width = 3\n +height = 3\n[^]*shadows = false/);
});
