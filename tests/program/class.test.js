// candela grade --class
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { black, grade, outcomes, read, scene, testsNamed, white, zip } from './support/grading.js';
import { launch, program, tempFolder, until } from './support/harness.js';

const scores = ({ json }) => Object.fromEntries(json.students.map((s) => [s.student, s.score]));
const gradeExport = (entries, ...args) => grade({ 'a.json': testsNamed('one'), 'export.zip': zip(entries) }, '--class', 'export.zip', ...args);

test('each folder or zip is a student, and a broken one stops nobody', async () => {
  const result = await grade({
    'a.json': testsNamed('one'),
    'class/ada/hw1/out/one.ppm': white,
    'class/李明.zip': zip([['作业/one.ppm', white], ['__MACOSX/作业/._one.ppm', 'junk']]),
    'class/Ωμέγα/inner.zip': zip([['one.ppm', white]]),
    'class/wrong/one.ppm': black,
    'class/cut.zip': zip([['one.ppm', white]]).subarray(0, 20),
    'class/__MACOSX/ada/one.ppm': 'junk',
    'class/notes.txt': '',
  }, '--class', 'class');
  assert.deepEqual(scores(result), { ada: 1, cut: 0, wrong: 0, Ωμέγα: 1, 李明: 1 });
  assert.deepEqual(outcomes(result.json.students[1]), ['unreadable_submission']);
  assert.equal(result.status, 1);
  assert.match(result.stderr, /notes.txt is not a folder or an archive/);
});

for (const [platform, entries, expected] of [
  ['Canvas', [['ada_101_5001_one.ppm', white], ['bob_LATE_102_5002_one-1.ppm', white], ['cy_103_5003_hw.zip', zip([['one.ppm', black]])]], { 'ada (101)': 1, 'bob (102)': 1, 'cy (103)': 0 }],
  ['Moodle', [['Ada L_7_assignsubmission_file_/one.ppm', white], ['Bob_8_assignsubmission_file/one.ppm', black]], { 'Ada L (7)': 1, 'Bob (8)': 0 }],
  ['Blackboard', [['HW 1_ada_attempt_2025-01-01-10-00-00_one.ppm', black], ['HW 1_ada_attempt_2025-01-02-10-00-00_one.ppm', white], ['HW 1_bob_attempt_2025-01-01-10-00-00.txt', '']], { ada: 1, bob: 0 }],
  ['Gradescope', [['export/submission_1/one.ppm', white], ['export/submission_2/one.ppm', black], ['export/submission_metadata.yml', "submission_1:\n  :submitters:\n  - :name: Ada\n    :sid: '7'\n  - :name: Bob\n"]], { 'Ada (7) + Bob': 1, submission_2: 0 }],
]) {
  test(`an export in the form of ${platform}'s gives its students' names`, async () => {
    assert.deepEqual(scores(await gradeExport(entries)), expected);
  });
}

test("a zip's names may be in a Windows code page", async () => {
  const tanaka = Buffer.concat([Buffer.from('93639286', 'hex'), Buffer.from('/one.ppm')]);
  assert.deepEqual(scores(await gradeExport([[tanaka, white], ['ada/one.ppm', white]], '--zip-encoding', 'CP932')), { ada: 1, 田中: 1 });
});

test('no path or link in a zip leaves its folder', async () => {
  const outside = tempFolder({ 'answer.ppm': white });
  const LINK = 0o120777;
  const result = await grade({
    'a.json': testsNamed('one'),
    'class/dots.zip': zip([[`${'../'.repeat(12)}${outside}/made`, ''], [`${outside}/made`, ''], ['one.ppm', white]]),
    'class/link.zip': zip([['one.ppm', `${outside}/answer.ppm`, LINK], ['door', outside, LINK], ['door/made', '']]),
  }, '--class', 'class');
  assert.deepEqual(scores(result), { dots: 1, link: 0 });
  assert.deepEqual(fs.readdirSync(outside), ['answer.ppm']);
  assert.ok(result.json.students.every((student) => student.review.length > 0));
});

test('a submission past the limit on size or on files is flagged, and the rest are graded', async () => {
  const result = await grade({
    'a.json': testsNamed('one'),
    'class/big.zip': zip([['big', 'x'.repeat(5000)], ['one.ppm', white]]),
    'class/fine.zip': zip([['one.ppm', white]]),
    'class/many.zip': zip([...'abcdefgh'].map((name) => [name, ''])),
  }, '--class', 'class', '--max-submission-bytes', '4K', '--max-submission-files', '5');
  assert.deepEqual(scores(result), { big: 0, fine: 1, many: 0 });
  assert.match(result.json.students[0].review.join(), /more bytes than the limit/);
  assert.match(result.json.students[2].review.join(), /more files than the limit/);
});

test('names stay text in the CSV and in the page, which groups the class by mistake', async () => {
  const tests = [{ name: 'one, a', scene, points: 1.5 }, { name: 'secret', scene, hidden: true }];
  const files = { 'a.json': { tests }, 'class/=1+1/one, a.ppm': white, 'class/<b>"É"/one, a.ppm': 'P3 2 1 1 0 0 0 0 0 0' };
  const { stdout, cwd } = await grade(files, '--class', 'class', '--format', 'csv', '--report', 'class.html', '--feedback', 'pages');
  assert.equal(stdout, '\ufeffstudent,score,max_score,"one, a",secret\r\n"<b>""É""",0,2.5,0,0\r\n"\'=1+1",1.5,2.5,1.5,0\r\n');
  const page = read(cwd, 'class.html');
  assert.doesNotMatch(page, /<b>"|<script|https?:\/\//);
  assert.match(page, /wrong_size[^]*data:image\/png/);
  assert.match(read(cwd, 'pages/=1+1.html'), /one, a/);
  assert.doesNotMatch(read(cwd, 'pages/=1+1.html'), /secret/);
  assert.match(read(cwd, 'pages/=1+1.html'), /leaves out the tests that only staff/);
  assert.doesNotMatch(page, /leaves out the tests/);
});

test('the mean has two decimals, however many points there are', async () => {
  const files = { 'a.json': { tests: [{ name: 'one', scene, points: 2000 }] }, 'class/a/one.ppm': white, 'class/b/one.ppm': white, 'class/c/one.ppm': black };
  const { stdout, cwd } = await grade(files, '--class', 'class', '--format', 'text', '--report', 'class.html');
  assert.match(stdout, /mean 1333\.33, median 2000/);
  assert.match(read(cwd, 'class.html'), /The mean is 1333\.33 out of 2000/);
});

test('the page counts the students to look at, not their cases', async () => {
  const files = { 'a.json': testsNamed('first', 'second'), 'class/ada/frist.ppm': white, 'class/ada/secnod.ppm': white, 'class/bob/first.ppm': white };
  const page = read((await grade(files, '--class', 'class', '--report', 'class.html')).cwd, 'class.html');
  assert.equal(page.match(/class="none doubt"/g).length, 2);
  assert.match(page, /To look at \(1 student\)/);
});

test('an interrupted run goes on where it stopped, and grades a changed submission again', async () => {
  const trace = tempFolder();
  const script = (name, more = '') => `echo ${name} >> ${trace}/ran; ${more} echo ${white}`;
  const cwd = tempFolder({
    'a.json': testsNamed('one'),
    'class/a/rt': script('a'),
    'class/b/rt': script('b'),
    'class/c/rt': script('c', `[ -e ${trace}/go ] || { touch ${trace}/waiting; exec sleep 600; };`),
  });
  const args = ['--class', 'class', '--run', 'sh rt', '--no-sandbox', '--threads', '1'];
  const child = launch([program, 'grade', 'a.json', ...args], { cwd, env: { XDG_CACHE_HOME: path.join(cwd, '.cache') } });
  await until(() => fs.existsSync(path.join(trace, 'waiting')));
  child.kill('SIGINT');
  assert.deepEqual(await child.closed, [null, 'SIGINT']);
  fs.writeFileSync(path.join(trace, 'go'), '');
  fs.writeFileSync(path.join(cwd, 'class/b/rt'), script('changed'));
  assert.deepEqual(scores(await grade(cwd, ...args)), { a: 1, b: 1, c: 1 });
  assert.deepEqual(read(trace, 'ran').split('\n'), ['a', 'b', 'c', 'changed', 'c', '']);
});
