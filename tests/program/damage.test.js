// A file that holds the right picture in the wrong way is named as damaged, in every format.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { PNG } from 'pngjs';
import { decodePng, startServer } from './support/harness.js';
import { form } from './support/mistakes.js';
import { studentImage } from './support/student.js';
import { stillLife } from './support/student_scenes.js';

const server = await startServer();
after(() => server.stop());

const [width, height] = [61, 45];
const scene = { ...stillLife(), image: { width, height } };
const picture = decodePng(studentImage(scene));
const judge = async (image, more = { scene }) => (await server.post('/v1/compare', form({ image, ...more }))).json;

const range = (count) => [...Array(count).keys()];
const rowsOf = (pixel, across = width) => range(height).map((y) => range(across).flatMap((x) => pixel(picture.at(Math.min(x, width - 1), y))));
const [rgb, rgba, tooLong] = [rowsOf((c) => c), rowsOf((c) => [...c, 255]), rowsOf((c) => c, width + 1)];
const bgrUpwards = (extra, across) => rowsOf((c) => [...c.reverse(), ...extra], across).reverse();
const columns = range(width).map((x) => range(height).flatMap((y) => picture.at(x, y)));

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const p3 = (rows, magic = 'P3') => bytes(`${magic}\n${width} ${height}\n255\n${rows.map((row) => row.join(' ')).join('\n')}\n`);
const p6 = (rows, end = '\n') => bytes(`P6\n${width} ${height}\n255${end}`, rows.flat());
const tga = (rows) => bytes([0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, width, 0, height, 0, 24, 0], rows.flat());

function bmp(rows) {
  const fields = new Uint32Array([54 + rows.flat().length, 0, 54, 40, width, height, 1 + (24 << 16), 0, 0, 0, 0, 0, 0]);
  return bytes('BM', new Uint8Array(fields.buffer), rows.flat());
}

function png(rows, colorType = 2) {
  const data = Buffer.from(rows.flat()).subarray(0, width * height * (colorType === 2 ? 3 : 4));
  return PNG.sync.write({ width, height, data }, { colorType, inputColorType: colorType, inputHasAlpha: colorType === 6 });
}

for (const [what, file] of Object.entries({
  P3: p3(rgb),
  'P3 with a last word': bytes(p3(rgb), 'Done.\n'),
  P6: p6(rgb),
  TGA: tga(bgrUpwards([])),
  BMP: bmp(bgrUpwards([]).map((row) => [...row, 0])),
  PNG: png(rgb),
})) {
  test(`a whole ${what} passes`, async () => assert.equal((await judge(file)).pass, true));
}

for (const [what, file, message] of [
  ['P3 with alpha', p3(rgba), /holds 10980 values, where 61x45 pixels need 8235\. .*alpha/],
  ['P3 with rows too long', p3(tooLong), /one pixel too many/],
  ['P3 with row numbers', p3(rgb.map((row, y) => [y, ...row])), /holds 8280 values.*standard error/],
  ['text under P6', p3(rgb, 'P6'), /should say P3/],
  ['P6 with alpha', p6(rgba), /alpha/],
  ['P6 of ints', p6(rowsOf((c) => c.flatMap((v) => [v, 0, 0, 0]))), /one byte/],
  ['P6 after a blank line', p6(rgb, '\n\n'), /no blank line/],
  ['P6 by columns', p6(columns), /column by column/],
  ['TGA with alpha', tga(bgrUpwards([255])), /alpha/],
  ['TGA with rows too long', tga(bgrUpwards([], width + 1)), /one pixel too/],
  ['BMP with alpha', bmp(bgrUpwards([255])), /alpha/],
  ['PNG with alpha in three channels', png(rgba), /four bytes for each pixel/],
  ['PNG with rows too long', png(tooLong), /one pixel too long/],
  ['PNG with padded rows', png(rgb.map((row) => [...row, 0])), /padded/],
]) {
  test(`${what} is named as damaged, and as nothing else`, async () => {
    const { pass, diagnosis } = await judge(file);
    assert.deepEqual([pass, diagnosis.map(({ code }) => code)], [false, ['damaged_image']]);
    assert.match(diagnosis[0].message, message);
  });
}

for (const [what, file] of Object.entries({ P3: p3(rgb), P6: p6(rgb), PNG: png(rgb), BMP: bmp(bgrUpwards([]).map((row) => [...row, 0])) })) {
  test(`a line of text before a ${what} is quoted, and the image passes`, async () => {
    const verdict = await judge(bytes('Loading scene...\n', file));
    assert.equal(verdict.pass, true);
    assert.match(verdict.notes[0], /"Loading scene\.\.\.".*standard error/);
  });
}

test('alpha counts, and a colour under alpha 0 does not', async () => {
  const cutOut = (hidden, alpha = 255) => png(rgba.map((row, y) => row.map((v, i) => (y < 20 ? (i % 4 === 3 ? 0 : hidden) : i % 4 === 3 ? alpha : v))), 6);
  assert.equal((await judge(cutOut(255), { reference: cutOut(0) })).pass, true);
  assert.equal((await judge(cutOut(0, 0), { reference: cutOut(0) })).diagnosis[0].code, 'wrong_alpha');
  assert.equal((await judge(png(rowsOf((c) => [...c, 1]), 6))).diagnosis[0].code, 'wrong_alpha');
});
