// make install, dist and deb, around the program under test; nothing is compiled here.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { before, describe, test } from 'node:test';
import { isSanitized, program, renderPng, root, serverFor, tempFolder } from './support/harness.js';

const skip = isSanitized() && 'packaging is the same for a sanitized build';
const clean = { PATH: process.env.PATH, HOME: tempFolder(), CANDELA_NO_INSTALL: '1' };
const output = ([command, ...args], options) =>
  execFileSync(command, args, { encoding: 'utf8', env: clean, stdio: 'pipe', ...options });
const make = (args, cwd = root) => output(['make', ...args, `PREBUILT=${program}`], { cwd });
const lines = (text) => text.split('\n').filter(Boolean);
const filesIn = (folder) => lines(output(['find', folder, '-type', 'f', '-printf', '%P\n'])).sort();
const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const version = output([program, '--version']).split(' ')[1];
const commands = matches(output([program, '--help']), /^ {2}([a-z-]+) /gm);
const flagsOf = (command) =>
  matches(output([program, command, '--help']), /^ {2}(?:-\w, )?(--[\w-]+)/gm);

/** Runs an installed copy in an empty folder: it renders, and serves the editor and the examples. */
async function assertWorks(t, prefix) {
  const [installed, cwd] = [path.join(prefix, 'bin/candela'), tempFolder()];
  const scene = path.join(prefix, 'share/doc/candela/examples/phong-grid.json');
  output([installed, 'render', scene, '--width', '64'], { cwd });
  const expected = await renderPng(read(root, 'examples/phong-grid.json'), ['--width', '64']);
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'out.png')), expected);

  const swapProgram = ['sh', '-c', 'cd "$0" && exec "$1" serve', cwd, installed];
  const server = await serverFor(t, [], { prefix: swapProgram });
  assert.match((await server.get('/')).text, /<title>.*Candela/);
  assert.match((await server.get('/vendor/codemirror/lib/codemirror.js')).text, /CodeMirror/);
  assert.match((await server.get('/v1/examples')).text, /phong-grid/);
}

describe('make install', { skip }, () => {
  const stage = path.join(tempFolder(), 'a stage');
  const prefix = path.join(stage, 'opt/candela');
  const places = [`DESTDIR=${stage}`, 'PREFIX=/opt/candela'];
  const share = (file) => path.join(prefix, 'share', file);
  before(() => make(['install', ...places]));

  const shells = {
    bash(words) {
      const script = `. "$0"; COMP_WORDS=(candela "$@"); COMP_CWORD=$#
        _candela candela "\${COMP_WORDS[-1]}" "\${COMP_WORDS[-2]}"; printf '%s\\n' "\${COMPREPLY[@]}"`;
      return output(['bash', '-c', script, share('bash-completion/completions/candela'), ...words]);
    },
    fish(words) {
      const script = 'source $argv[1]; complete -C "candela $argv[2]" | cut -f 1';
      const file = share('fish/vendor_completions.d/candela.fish');
      return output(['fish', '--no-config', '-c', script, file, words.join(' ')]);
    },
  };

  test('the installed program works from any folder', (t) => assertWorks(t, prefix));

  test('the unit starts the program where PREFIX put it', () => {
    const unit = read(prefix, 'lib/systemd/system/candela.service');
    assert.match(unit, /^ExecStart=\/opt\/candela\/bin\/candela serve$/m);
  });

  test('the manual has every command and flag, and formats without a warning', () => {
    const page = ['-man', '-ww', '-Tascii', '-P-cbou', share('man/man1/candela.1')];
    const { stdout, stderr } = spawnSync('groff', page, { encoding: 'utf8' });
    assert.equal(stderr, '');
    assert.ok(stdout.includes(`Candela ${version}`));
    assert.deepEqual(matches(stdout, /^ {3}candela (\S+)$/gm), commands);
    const listed = matches(stdout, /^ +(?:-\w, )?(--[\w-]+)/gm);
    for (const flag of commands.flatMap(flagsOf)) assert.ok(listed.includes(flag), flag);
  });

  for (const [shell, complete] of Object.entries(shells)) {
    test(`${shell} completes every command, its own flags and their choices`, () => {
      const offered = (...words) => lines(complete(words)).sort();
      const first = offered('');
      assert.ok(commands.includes('render') && flagsOf('render').includes('--output'));
      for (const command of commands) {
        assert.ok(first.includes(command), command);
        assert.deepEqual(offered(command, '--'), [...flagsOf(command), '--help'].sort());
      }
      assert.deepEqual(offered('serve', '--log-format', ''), ['json', 'quiet', 'text']);
    });
  }

  test("zsh is told each command's own flags", () => {
    const script = `_arguments() { print -l -- "$@" }; words=(candela $1 --); CURRENT=3; . "$0"`;
    for (const command of commands) {
      const told = output(['zsh', '-fc', script, share('zsh/site-functions/_candela'), command]);
      assert.deepEqual(matches(told, /^\*?(--[\w-]+)/gm), [...flagsOf(command), '--help']);
    }
  });

  test('make uninstall leaves no file behind', () => {
    const other = tempFolder({ 'usr/local/bin/neighbour': '' });
    make(['install', `DESTDIR=${other}`]);
    assert.ok(filesIn(other).includes('usr/local/bin/candela'));
    make(['uninstall', `DESTDIR=${other}`]);
    assert.deepEqual(filesIn(other), ['usr/local/bin/neighbour']);
  });
});

test('the tarball has all that a build needs, and makes itself again without git', { skip }, () => {
  const [build, tarball] = [tempFolder(), `candela-${version}.tar.gz`];
  make(['dist', `BUILD=${build}`]);
  output(['tar', '-xzf', tarball], { cwd: build });
  const tree = path.join(build, `candela-${version}`);
  assert.ok(!filesIn(tree).some((file) => /^(\.git|build|node_modules)\//.test(file)));
  assert.match(make(['--dry-run', 'build/candela'], tree), /server\/main\.c/);
  make(['dist'], tree);
  const again = fs.readFileSync(path.join(tree, 'build', tarball));
  assert.ok(again.equals(fs.readFileSync(path.join(build, tarball))));
});

const lacksDpkg = spawnSync('dpkg', ['--version']).status !== 0 && 'needs dpkg';

test('the .deb depends on the libraries that it loads too, and works', { skip: skip || lacksDpkg }, async (t) => {
  const build = tempFolder();
  const deb = lines(make(['deb', `BUILD=${build}`])).at(-1);
  assert.equal(output(['dpkg-deb', '--field', deb, 'Version']).trim(), version);
  const depends = output(['dpkg-deb', '--field', deb, 'Depends']);
  for (const name of ['microhttpd', 'isal', 'jansson', 'sqlite', 'hiredis', 'png', 'jpeg', 'archive', 'curl']) {
    assert.match(depends, new RegExp(`\\blib${name}[0-9]`));
  }
  const unpacked = path.join(build, 'unpacked');
  output(['dpkg-deb', '--extract', deb, unpacked]);
  assert.ok(filesIn(unpacked).some((file) => file.endsWith('lib/systemd/system/candela.service')));
  await assertWorks(t, path.join(unpacked, 'usr'));
});

test("the program calls nothing that Ubuntu 22.04's jansson 2.13 lacks", () => {
  const used = matches(output(['nm', '--dynamic', '--undefined-only', program]), / (json_\w+)/g);
  assert.ok(used.includes('json_object_get'));
  const newer = /^json_object_(getn|setn|deln|iter_key_len)|_alloc_funcs2$/;
  assert.deepEqual(used.filter((name) => newer.test(name)), []);
});
