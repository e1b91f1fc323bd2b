// Tiny assignments, and archives of any shape, for the autograder's tests.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { run, tempFolder } from './harness.js';

export const white = 'P3 1 1 1 1 1 1';
export const black = 'P3 1 1 1 0 0 0';
/** A scene whose image is `white`. */
export const scene = { image: { width: 1, height: 1 }, background: 1 };
export const testsNamed = (...names) => ({ tests: names.map((name) => ({ name, scene })) });
export const outcomes = (grade) => grade.tests.map((t) => t.diagnosis[0]?.code ?? 'pass');
export const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
export const needsRoot = process.getuid() !== 0 && 'only root can change its user';

/** Runs `candela grade a.json` in a folder, or in a new one that holds these files. */
export async function grade(files, ...args) {
  const cwd = typeof files === 'string' ? files : tempFolder(files);
  const env = { CANDELA_ADMIN_TOKEN: 'kept', XDG_CACHE_HOME: path.join(cwd, '.cache') };
  const result = await run(['grade', 'a.json', '--format', 'json', ...args], { cwd, env });
  return { ...result, cwd, json: result.stdout.startsWith('{') ? JSON.parse(result.stdout) : null };
}

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

const fields = (...pairs) =>
  Buffer.concat(pairs.map(([size, value]) => Buffer.from(new Uint32Array([value]).buffer).subarray(0, size)));

/** A zip of [name, contents, Unix mode] entries. It takes names that no zip tool would write. */
export function zip(entries) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const [given, contents, mode = 0o100644] of entries) {
    const [name, data] = [Buffer.from(given), Buffer.from(contents)];
    const isUtf8 = typeof given === 'string';
    const common = fields([2, 20], [2, isUtf8 ? 1 << 11 : 0], [2, 0], [2, 0], [2, 33], [4, crc32(data)], [4, data.length], [4, data.length], [2, name.length], [2, 0]);
    files.push(Buffer.concat([fields([4, 0x04034b50]), common, name, data]));
    directory.push(fields([4, 0x02014b50], [2, 0x314]), common, fields([2, 0], [2, 0], [2, 0], [4, mode * 65536], [4, offset]), name);
    offset += files.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const end = fields([4, 0x06054b50], [4, 0], [2, entries.length], [2, entries.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...files, listing, end]);
}

export const unzip = (file, folder) => execFileSync('unzip', ['-q', file, '-d', folder]);
