// candela init, pack and publish: from a folder of scenes to a platform or a server.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { before, describe, test } from 'node:test';
import { grade, needsRoot, outcomes, read, scene, testsNamed, unzip, white } from './support/grading.js';
import { encodePng, formOf, isSanitized, renderPng, root, run, serverFor, staff, tempFolder } from './support/harness.js';

const example = path.join(root, 'examples/autograder');
const sample = ['--build', 'make -B raytracer', '--run', './raytracer {scene} {output}', '--extension', 'ppm'];
const noBundle = isSanitized() && "a sanitizer's library cannot be moved";

async function succeed(args, options) {
  const result = await run(args, options);
  assert.equal(result.status, 0, result.stderr);
  return result;
}

/** An assignment that names every kind of file, some of them above its own folder. */
function richCourse() {
  const image = { width: 8, height: 8 };
  const texture = { type: 'image', src: '../../art/wood.png' };
  const lit = { image, ambient: 1, camera: { position: [0, 0, 3] } };
  return tempFolder({
    'hw2/assignment.json': {
      profile: 'course.json',
      set: { '/background': 0.2 },
      tests: [
        { name: 'mesh', scene: 'scenes/mesh.json', set: { '/objects/-': { type: 'sphere', center: [0, -1, 0], radius: 0.5 } } },
        { name: 'texture', scene: 'scenes/texture.json', hidden: true },
        { name: 'plain', scene: 'scenes/plain.test', set: { '/image/width': 4 } },
        { name: 'masked', reference: 'ours.png', mask: 'mask.png' },
      ],
    },
    'hw2/course.json': { set: { '/lights/-': { type: 'directional', direction: [0, 0, -1], color: 0.3 } }, compare: { tolerance: 9 } },
    'hw2/scenes/mesh.json': { ...lit, lights: [], objects: [{ type: 'mesh', src: 'm.obj' }] },
    'hw2/scenes/m.obj': 'mtllib m.mtl\nv -1 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl red\nf 1/1 2/1 3/1\n',
    'hw2/scenes/m.mtl': 'newmtl red\nKd 1 0 0\nmap_Kd ../../art/wood.png\n',
    'hw2/scenes/texture.json': { ...lit, lights: [], objects: [{ type: 'sphere', material: { color: texture } }] },
    'hw2/scenes/plain.test': 'size 8 8\ncamera 0 0 3 0 0 0 0 1 0 45\npoint 0 0 9 1 1 1\ndiffuse 0 1 0\nsphere 0 0 0 1\n',
    'hw2/ours.png': encodePng(2, 1, () => [9, 9, 9]),
    'hw2/mask.png': encodePng(2, 1, (x) => Array(3).fill(255 * x)),
    'art/wood.png': encodePng(1, 1, () => [200, 120, 40]),
  });
}

/** The right images for richCourse, each a little too bright, as only its profile allows. */
async function richImages(cwd) {
  const brightened = ['--profile', 'hw2/course.json', '--set', '/background=0.22', '-o', '-'];
  const render = async (file, ...more) => (await succeed(['render', `hw2/scenes/${file}`, ...brightened, ...more], { cwd })).bytes;
  return {
    mesh: await render('mesh.json', '--set', '/objects/-={"type": "sphere", "center": [0, -1, 0], "radius": 0.5}'),
    texture: await render('texture.json'),
    plain: await render('plain.test', '--set', '/image/width=4'),
    masked: encodePng(2, 1, (x) => [15 + 200 * x, 9, 9]),
  };
}

describe('init', () => {
  test('every scene becomes a test that can be graded, wherever the assignment is put', async () => {
    const cwd = tempFolder({
      'scenes/b2.json': scene,
      'scenes/b10.json': scene,
      'scenes/hidden/b2.json': scene,
      'scenes/student.json': scene,
      'scenes/broken.test': 'size 1 1\nsphere 0\n',
      'scenes/__MACOSX/._b2.json': 'junk',
      'scenes/picture.png': '',
      'hw/in/b10.ppm': white,
    });
    const args = ['init', 'scenes', '-o', 'hw/a.json', '--points', '2.5', '--hidden', 'stu*'];
    const { stdout, stderr } = await succeed(args, { cwd });
    assert.equal(stdout, 'hw/a.json: 4 tests, 2 hidden\n');
    assert.match(stderr, /^scenes\/broken.test:2:9: [^]*left out\n$/);
    const { json } = await grade(path.join(cwd, 'hw'), 'in');
    const expected = [['b2', 0, false], ['b10', 2.5, false], ['student-2', 0, true], ['hidden-b2', 0, true]];
    assert.deepEqual(json.tests.map((t) => [t.name, t.score, t.hidden]), expected);
    assert.match((await run(args, { cwd })).stderr, /exists already/);
  });

  test('a .ini file is the test, and the scene that it names is not another', async () => {
    const cwd = tempFolder({ 'scenes/posts.json': read(root, 'tests/samples/cs1230/posts.json'), 'scenes/small.ini': '[IO]\nscene = posts.json\n[Canvas]\nwidth = 4\nheight = 3\n' });
    const { stdout } = await succeed(['init', 'scenes', '-o', '-', '--profile', 'cs1230-intersect', '--set', '/background=1'], { cwd });
    const tests = [{ name: 'small', scene: 'scenes/small.ini', points: 1, hidden: false }];
    assert.deepEqual(JSON.parse(stdout), { title: 'Assignment', profile: 'cs1230-intersect', set: { '/background': 1 }, tests });
  });

  test('a pattern that hides nothing is an error, since the scene would be shown', async () => {
    const { status, stderr } = await run(['init', '.', '--hidden', 'secert*'], { cwd: tempFolder({ 'secret.json': scene }) });
    assert.deepEqual([status, stderr], [2, '.: --hidden "secert*" fits no scene\n']);
  });
});

describe('the example, packed for Gradescope', { skip: needsRoot || noBundle }, () => {
  const folder = tempFolder();
  const [source, submission] = ['source', 'submission'].map((name) => path.join(folder, name));
  before(async () => {
    await succeed(['pack', path.join(example, 'assignment.json'), ...sample, '--env', 'CPPFLAGS'], { cwd: folder });
    unzip(path.join(folder, 'autograder.zip'), source);
    fs.cpSync(path.join(example, 'student'), submission, { recursive: true });
  });

  for (const [flags, score, says] of [
    ['', 10, /^0 bad pixels/],
    ['-DUSE_PHONG', 3, /phong_for_blinn/],
    ['-DEPSILON=0', 0, /shadow_acne/],
    ['-DEPSILON=oops', 0, /build_failed/],
  ]) {
    test(`gives ${score} to its sample built with "${flags}"`, () => {
      execFileSync(path.join(source, 'run_autograder'), { env: { AUTOGRADER: folder, CPPFLAGS: flags, PATH: process.env.PATH } });
      const results = JSON.parse(read(folder, 'results/results.json'));
      assert.equal(results.score, score);
      assert.match(results.tests[1].output, says);
      if (flags.includes('oops')) assert.equal(JSON.stringify(results).match(/error: .{1,3}oops/g).length, 1);
    });
  }

  test('setup.sh fails if the image lacks the command that builds', () => {
    const tools = tempFolder();
    for (const name of ['sh', 'dirname', 'chmod', 'mktemp', 'mkdir', 'rm']) fs.symlinkSync(`/bin/${name}`, path.join(tools, name));
    const { status, stderr } = spawnSync(path.join(source, 'setup.sh'), { env: { AUTOGRADER: folder, PATH: tools }, encoding: 'utf8' });
    assert.equal(status, 1);
    assert.match(stderr, /could not start "make"/);
  });
});

const cannotChroot = spawnSync('unshare', ['--mount', '--pid', '--fork', '--mount-proc', 'true']).status !== 0 && 'needs a mount namespace';

test('the zip scores the sample 10/10, as another user, in a root with only a shell', { skip: needsRoot || noBundle || cannotChroot }, async () => {
  const top = tempFolder({ 'autograder/submission/rt': '[ "$(id -u)" != 0 ] && ! cat /autograder/run_autograder && ./raytracer "$@"' });
  const inside = (name) => path.join(top, name);
  await succeed(['pack', path.join(example, 'assignment.json'), '--run', 'sh rt {scene} {output}', '--extension', 'ppm', '-o', inside('a.zip')]);
  unzip(inside('a.zip'), inside('autograder/source'));
  execFileSync('chmod', ['-R', 'a-x,a+X', inside('autograder/source')]);
  execFileSync('install', [inside('autograder/source/run_autograder'), inside('autograder')]);
  execFileSync('cc', ['-O2', '-static', path.join(example, 'student/raytracer.c'), '-lm', '-o', inside('autograder/submission/raytracer')]);
  for (const name of ['bin', 'dev', 'proc', 'tmp']) fs.mkdirSync(inside(name));
  fs.chmodSync(top, 0o755);
  fs.copyFileSync('/bin/busybox', inside('bin/busybox'));
  for (const name of ['sh', 'cat', 'chmod', 'dirname', 'id', 'mkdir', 'mktemp', 'rm']) fs.symlinkSync('busybox', inside(`bin/${name}`));
  const script = `mount -t proc proc proc && touch dev/null && mount --bind /dev/null dev/null &&
    chroot . /bin/sh -c 'PATH=/bin; sh /autograder/source/setup.sh && /autograder/run_autograder'`;
  execFileSync('unshare', ['--mount', '--pid', '--fork', 'sh', '-c', script], { cwd: top, env: { PATH: '/usr/sbin:/usr/bin:/sbin:/bin' } });
  assert.equal(JSON.parse(read(top, 'autograder/results/results.json')).score, 10);
});

describe('pack', () => {
  test('a PrairieLearn question takes every file along, and grades when the originals are gone', async () => {
    const [cwd, question] = [richCourse(), tempFolder()];
    const images = await richImages(cwd);
    await succeed(['pack', 'hw2/assignment.json', '--format', 'prairielearn', '-o', question], { cwd });
    assert.match(read(question, 'tests/autograder/candela/NOTICE'), /libjansson/);
    fs.rmSync(cwd, { recursive: true });
    assert.match(read(question, 'question.html'), /file-names="mesh.png, texture.png, plain.png, masked.png"/);
    const info = JSON.parse(read(question, 'info.json'));
    assert.match(info.uuid, /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-8[0-9a-f]{3}-[0-9a-f]{12}$/);
    if (noBundle) return;
    fs.mkdirSync(path.join(question, 'student'));
    for (const [name, image] of Object.entries(images)) fs.writeFileSync(path.join(question, `student/${name}.png`), image);
    const [shell, script] = info.externalGradingOptions.entrypoint.split(' ');
    execFileSync(shell, [script.replace('/grade', question)], { env: { GRADE: question, PATH: process.env.PATH } });
    const results = JSON.parse(read(question, 'results/results.json'));
    assert.deepEqual([results.gradable, results.score], [true, 1]);
  });

  test('packing again keeps what staff changed in the question', async () => {
    const info = { uuid: 'kept', topic: 'Light', externalGradingOptions: { image: 'ours', enableNetworking: true, timeout: 5 } };
    const cwd = tempFolder({ 'a.json': testsNamed('one'), 'q/info.json': info, 'q/question.html': 'kept', 'q/tests/other': 'kept' });
    for (let i = 0; i < 2; i++) await succeed(['pack', 'a.json', '--format', 'prairielearn', '-o', 'q', '--total-timeout', '1m'], { cwd });
    const { uuid, topic, externalGradingOptions: { image, enableNetworking, timeout } } = JSON.parse(read(cwd, 'q/info.json'));
    assert.deepEqual([uuid, topic, image, enableNetworking, timeout], ['kept', 'Light', 'ours', true, 90]);
    assert.deepEqual([read(cwd, 'q/question.html'), read(cwd, 'q/tests/other')], ['kept', 'kept']);
  });

  test("staff's words stay words in the scripts and in the page", { skip: needsRoot || noBundle }, async () => {
    const cwd = tempFolder({ "it's $(a).json": { title: '<b>{{x}}', ...testsNamed('one') }, 'q/student/rt': `[ "$1" = "it's \\$HOME; \\"x\\"" ] && echo ${white}` });
    await succeed(['pack', "it's $(a).json", '--format', 'prairielearn', '-o', 'q', '--file', 'a,"b"', '--run', `sh rt "it's $HOME; \\"x\\""`], { cwd });
    assert.match(read(cwd, 'q/question.html'), /<p>&#60;b&#62;&#123;&#123;x}}<\/p>\n.*"a\\,&#34;b&#34;"/);
    execFileSync('sh', ['q/tests/autograder/run.sh'], { cwd, env: { GRADE: 'q', PATH: process.env.PATH } });
    assert.equal(JSON.parse(read(cwd, 'q/results/results.json')).score, 1);
  });

  test('a file that the platform would not have is refused, and the old zip stays', async () => {
    const elsewhere = path.join(tempFolder({ 's.json': scene }), 's.json');
    const cwd = tempFolder({ 'a.json': { tests: [{ name: 'one', scene: elsewhere }] }, 'autograder.zip': 'old' });
    const { status, stderr } = await run(['pack', 'a.json'], { cwd });
    assert.deepEqual([status, read(cwd, 'autograder.zip')], [2, 'old']);
    assert.match(stderr, /^a.json: \/tests\/0: the platform will have no .*relative path/);
  });
});

describe('publish', () => {
  const env = { CANDELA_ADMIN_TOKEN: staff.authorization.replace('Bearer ', '') };

  test('the example goes up in one command, with its scenes as they were written', async (t) => {
    const server = await serverFor(t, [], { env: { CANDELA_ADMIN_TOKEN: '' } });
    const publish = () => succeed(['publish', path.join(example, 'assignment.json'), server.url], { env: { CANDELA_ADMIN_TOKEN: '', CANDELA_DATA_DIR: server.dataDir } });
    for (let i = 0; i < 2; i++) assert.equal((await publish()).stdout, `${server.url}/v1/assignments/autograder: version 1, with 3 tests and 0 files\n`);
    const { tests } = (await server.get('/v1/assignments/autograder')).json;
    assert.deepEqual(tests.map((one) => one.scene), ['diffuse', 'highlights'].map((name) => read(example, `scenes/${name}.test`)));
    const reply = await server.post('/v1/assignments/autograder/submissions', formOf({ diffuse: await renderPng(tests[0].scene) }));
    assert.deepEqual(outcomes(reply.json), ['pass', 'missing_image']);
  });

  test('meshes, materials, textures, masks and profiles give the same grade on the server', async (t) => {
    const [server, cwd] = [await serverFor(t), richCourse()];
    assert.match((await succeed(['publish', 'hw2/assignment.json', `${server.url}/`], { cwd, env })).stdout, /hw2: version 1, with 4 tests and 4 files/);
    const form = formOf(await richImages(cwd));
    form.set('student', 'ada');
    const { json } = await server.post('/v1/assignments/hw2/submissions', form, { headers: staff });
    assert.deepEqual(outcomes(json), Array(4).fill('pass'));
    assert.deepEqual(json.tests.slice(0, 3).map((one) => one.max_error), [5, 5, 5]);
  });

  test("a server's refusal is passed on, and nothing is published", async (t) => {
    const [server, cwd] = [await serverFor(t, ['--max-image-side', '2']), tempFolder({ 'a.json': { tests: [{ name: 'one', scene, width: 3 }] }, token: 'wrong\r\n' })];
    for (const [args, says] of [
      [[server.url, '--token-file', 'token'], /status 40[13]: /],
      [[server.url, '--name', '../assets'], /status 40[04]: /],
      [[server.url], /\/tests\/0\/scene.*status 4\d\d: .*limit/],
      [[server.url.replace('http', 'ftp')], /expected a server's address/],
    ]) {
      const { status, stderr } = await run(['publish', 'a.json', ...args], { cwd, env });
      assert.equal(status, 2);
      assert.match(stderr, says);
    }
    assert.equal((await server.get('/v1/assignments/a')).status, 404);
  });
});
