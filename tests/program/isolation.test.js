// What a student's program can do under --sandbox and under --user. Each attempt is also made with
// no isolation, where it must succeed: so a test cannot pass because its program is broken.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { describe, test } from 'node:test';
import { grade, needsRoot, outcomes, read, scene, testsNamed, white } from './support/grading.js';
import { launch, program, run, tempFolder } from './support/harness.js';

const lacksSandbox = spawnSync('bwrap', ['--unshare-all', '--ro-bind', '/', '/', 'true']).status !== 0 && 'namespaces are not allowed here';

/** A folder whose student runs this shell script, and then prints the right image. */
function course(script, names = ['one']) {
  const tests = [...names.map((name) => ({ name, scene: 'scenes/open.json' })), { name: 'kept', scene: 'scenes/hidden.json', hidden: true }];
  const cwd = tempFolder({ 'a.json': { tests }, 'scenes/open.json': scene, 'scenes/hidden.json': scene, 'results.json': '' });
  fs.mkdirSync(path.join(cwd, 'in'));
  fs.writeFileSync(path.join(cwd, 'in/rt'), `${script(cwd)}\necho ${white}`);
  return cwd;
}

async function attempt(script, flags, names) {
  const cwd = course(script, names);
  const { stderr } = await grade(cwd, 'in', '--run', 'bash rt {scene} {name}', '--visible-only', '-o', 'results.json', ...flags);
  assert.ok(read(cwd, 'results.json'), stderr);
  return { cwd, ...JSON.parse(read(cwd, 'results.json')) };
}

async function assertPrevented(command, flags) {
  const script = (cwd) => `${command(cwd)} >&2 || exit 9`;
  assert.deepEqual(outcomes(await attempt(script, [])), ['pass']);
  assert.match((await attempt(script, flags)).tests[0].diagnosis[0]?.message ?? 'it worked', /status 9/);
}

const isRunning = (mark) => spawnSync('grep', ['-qsa', mark, ...fs.readdirSync('/proc').filter((id) => /^\d+$/.test(id)).map((id) => `/proc/${id}/environ`)]).status === 0;

for (const [flags, skip] of [[['--sandbox'], lacksSandbox], [['--user', 'nobody'], needsRoot]]) {
  describe(flags[0], { skip }, () => {
    test('a program is built, reads its scene, and is not root', async () => {
      const cwd = course(() => 'grep -q background "$1" && [ -e built ] && [ "$(id -u)" != 0 ] || exit 1');
      const { json } = await grade(cwd, 'in', '--build', 'touch built', '--run', 'sh rt {scene}', ...flags);
      assert.equal(json.score, 2);
      assert.deepEqual(fs.readdirSync(path.join(cwd, 'in')), ['rt']);
    });

    test('it cannot read a hidden scene or the assignment', async () => {
      await assertPrevented((cwd) => `cat ${cwd}/scenes/hidden.json`, flags);
      await assertPrevented((cwd) => `cat ${cwd}/a.json`, flags);
    });

    test('it cannot hand in a link to an image that it cannot read', async () => {
      const cwd = course(() => '');
      fs.writeFileSync(path.join(cwd, 'answer.ppm'), white);
      const { json } = await grade(cwd, 'in', '--run', `ln -s ${cwd}/answer.ppm {output}`, ...flags);
      assert.deepEqual(outcomes(json), ['unreadable_image', 'unreadable_image']);
    });

    test('it cannot change the results', () => assertPrevented((cwd) => `touch ${cwd}/results.json`, flags));

    test('it cannot call candela', async (t) => {
      const { stderr } = await grade(course(() => ''), 'in', '--run', 'sh rt', ...flags);
      if (/programs can run .*candela/.test(stderr)) return t.skip('this kernel has no Landlock, and the grader says so');
      await assertPrevented(() => `'${program}' --version`, flags);
    });

    for (const [what, greed, limit, says] of [
      ['fills the disk', 'for i in $(seq 40); do head -c 1M /dev/zero > file$i; done', ['--max-disk', '8M'], /8 MiB of disk/],
      ['fills the memory', 'x=$(head -c 100M /dev/zero | tr "\\0" x); sleep 600', ['--max-memory', '40M'], /40 MiB of memory/],
      ['starts too many processes', 'for i in $(seq 30); do sleep 600 & done; wait', ['--max-processes', '24'], /24 processes/],
    ]) {
      test(`one that ${what} fails that test alone`, async () => {
        const result = await attempt(() => `if [ $2 = greedy ]; then ${greed}; fi`, [...flags, ...limit], ['greedy', 'next']);
        assert.deepEqual(outcomes(result), ['program_failed', 'pass']);
        assert.match(result.tests[0].diagnosis[0].message, says);
      });
    }

    test('it leaves no child running', async () => {
      const mark = `LEFT_BY_${process.pid}${flags.length}`;
      const script = () => `(${mark}=1 setsid sh -c 'touch started; exec sleep 60' >/dev/null 2>&1 &); until [ -e started ]; do sleep 0.01; done`;
      assert.deepEqual(outcomes(await attempt(script, flags)), ['pass']);
      assert.equal(isRunning(mark), false);
      const control = launch(['sleep', '60'], { env: { [mark]: '1' } });
      assert.equal(isRunning(mark), true);
      control.kill();
    });
  });
}

test('a sandbox has no network', { skip: lacksSandbox }, async (t) => {
  const listener = net.createServer((socket) => socket.on('error', () => {}).end()).listen(0, '127.0.0.1');
  t.after(() => listener.close());
  await once(listener, 'listening');
  await assertPrevented(() => `(exec 3<>/dev/tcp/127.0.0.1/${listener.address().port})`, ['--sandbox']);
});

test("a class is in a sandbox by default, where one student cannot read another's work", { skip: lacksSandbox }, async () => {
  const cwd = tempFolder({ 'a.json': testsNamed('one'), 'class/ada/rt': `echo ${white}`, 'class/bob/rt': '' });
  fs.writeFileSync(path.join(cwd, 'class/bob/rt'), `sh ${cwd}/class/ada/rt`);
  const scores = async (...flags) => (await grade(cwd, '--class', 'class', '--run', 'sh rt', ...flags)).json.students.map((s) => s.score);
  assert.deepEqual([await scores(), await scores('--no-sandbox')], [[1, 0], [1, 1]]);
});

test('without the isolation that was asked for, nothing runs', async () => {
  const cwd = tempFolder({ 'a.json': testsNamed('one'), 'in/rt': '' });
  for (const [flags, says] of [[['--sandbox'], /there is no bwrap/], [['--user', 'no-such-user'], /no user/], [['--user', '0'], /root's rights/]]) {
    const { status, stderr } = await run(['grade', 'a.json', 'in', '--run', `/bin/touch ${cwd}/ran`, ...flags], { cwd, env: { PATH: '/no/such/folder' } });
    assert.deepEqual([status, fs.existsSync(path.join(cwd, 'ran'))], [2, false]);
    assert.match(stderr, says);
  }
});

test('--user refuses an assignment that this user could change', { skip: needsRoot }, async () => {
  const cwd = course(() => '');
  execFileSync('chmod', ['-R', 'a+rwX', cwd]);
  const { status, stderr } = await grade(cwd, 'in', '--run', 'sh rt', '--user', 'nobody');
  assert.equal(status, 2);
  assert.match(stderr, /"nobody" could change a.json/);
});

test('the command itself may change to another user', { skip: needsRoot }, async () => {
  const command = `/sbin/runuser -u nobody -- sh -c 'grep -q background "$0" && echo ${white} > "$1"' {scene} {output}`;
  assert.equal((await grade({ 'a.json': testsNamed('one') }, '--run', command)).json.score, 1);
});
