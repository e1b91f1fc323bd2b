import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { decodePng, encodePng, renderPng, root, run, startServer, tempFolder } from './support/harness.js';
import { form } from './support/mistakes.js';

const server = await startServer();
after(() => server.stop());

const sample = (name) => fs.readFileSync(path.join(root, 'tests/samples', name));
const grey = (level) => encodePng(40, 25, (x, y) => Array(3).fill(level(x, y)));
const flat = grey(() => 100);
const pattern = (x, y) => [3 * x, 5 * y, 40 + x + y];
const ramp = encodePng(64, 48, pattern);
const post = (image, reference, query = '') => server.post(`/v1/compare?${query}`, form({ image, reference }));
const compare = async (...args) => (await post(...args)).json;
const codes = (verdict) => verdict.diagnosis.map(({ code }) => code);
const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-9, `${actual} is not ${expected}`);

test('equal images pass, with no finite PSNR', async () => {
  assert.deepEqual(await compare(ramp, ramp), {
    pass: true, bad_pixels: 0, bad_share: 0, max_error: 0, rmse: 0, psnr: null, ssim: 1, diagnosis: [], notes: [], accepted: [],
  });
});

test('a missing library is blamed on neither image', async () => {
  const cwd = tempFolder({ 'a.png': ramp, 'b.png': ramp, 'lib/libpng16.so.16': '' });
  const { status, stderr } = await run(['compare', 'a.png', 'b.png'], { cwd, env: { LD_LIBRARY_PATH: 'lib' } });
  assert.equal(status, 2);
  assert.match(stderr, /^candela: a library is missing.*libpng/);
});

test('the measures are those worked out by hand', async () => {
  const verdict = await compare(grey(() => 110), flat);
  assert.deepEqual([verdict.pass, verdict.bad_pixels, verdict.bad_share, verdict.max_error], [false, 1000, 1, 10]);
  near(verdict.rmse, 10);
  near(verdict.psnr, 20 * Math.log10(25.5));
  near(verdict.ssim, (2 * 100 * 110 + 2.55 ** 2) / (100 ** 2 + 110 ** 2 + 2.55 ** 2));
  // Stripes of ±10 about the same mean: variance 100 against 0.
  near((await compare(grey((x) => (x % 2 ? 110 : 90)), flat)).ssim, 7.65 ** 2 / (100 + 7.65 ** 2));
});

test('the tolerance and the bad share are both inclusive', async () => {
  assert.equal((await compare(grey(() => 102), flat)).pass, true);
  assert.equal((await compare(grey(() => 97), flat)).pass, false);
  assert.equal((await compare(grey(() => 97), flat, 'tolerance=3')).pass, true);
  const specks = (count) => grey((x, y) => (y === 0 && x < count ? 0 : 100));
  assert.equal((await compare(specks(1), flat)).pass, true);
  assert.equal((await compare(specks(2), flat)).pass, false);
  assert.equal((await compare(specks(2), flat, 'max_bad=0.002')).pass, true);
  assert.equal((await compare(specks(1), flat, 'max_bad=0')).pass, false);
});

test('an edge may be blended or one pixel out, but no more', async () => {
  const edge = (at, blend = 50) => grey((x) => (x < at ? 50 : x === at ? blend : 200));
  const bad = async (...args) => (await compare(...args)).bad_pixels;
  assert.equal(await bad(edge(20, 120), edge(20)), 0);
  assert.equal(await bad(edge(21), edge(20)), 0);
  assert.equal(await bad(edge(22), edge(20)), 25);
  assert.equal(await bad(edge(20, 202), edge(20)), 0);
  assert.equal(await bad(edge(20, 203), edge(20)), 25);
  assert.equal(await bad(edge(21), edge(20), 'forgive_edges=false'), 25);
});

test('blocks average noise away, and a bad one counts by its area', async () => {
  const noisy = grey((x) => (x % 2 ? 130 : 70));
  assert.equal((await compare(noisy, flat)).pass, false);
  assert.equal((await compare(noisy, flat, 'block=4')).pass, true);
  const corner = await compare(grey((x, y) => (x >= 32 && y >= 16 ? 0 : 100)), flat, 'block=16');
  assert.equal(corner.bad_pixels, 8 * 9);
});

test('the picture is submission, reference and heat map', async () => {
  const reply = await post(grey((x, y) => (x === 3 && y === 4 ? 160 : 100)), flat, 'format=png');
  const picture = decodePng(reply.bytes);
  assert.deepEqual([reply.headers.get('content-type'), picture.width, picture.height], ['image/png', 120, 25]);
  assert.deepEqual([3, 43, 83, 84].map((x) => picture.at(x, 4)), [[160, 160, 160], [100, 100, 100], [255, 120, 0], [25, 25, 25]]);
});

test('a wrong size is a verdict, with a picture too', async () => {
  const turned = encodePng(48, 64, pattern);
  const verdict = await compare(turned, ramp);
  assert.deepEqual([verdict.pass, codes(verdict)], [false, ['wrong_size']]);
  assert.match(verdict.diagnosis[0].message, /48x64.*64x48.*swapped/);
  assert.equal(decodePng((await post(turned, ramp, 'format=png')).bytes).width, 192);
});

const curve = (power) => (color) => color.map((v) => Math.floor(255 * (v / 255) ** power));
for (const [expected, color] of [
  [['blank'], () => [9, 9, 9]],
  [['flipped_vertically'], (x, y) => pattern(x, 47 - y)],
  [['flipped_horizontally'], (x, y) => pattern(63 - x, y)],
  [['channels_swapped'], (x, y) => pattern(x, y).reverse()],
  [['gamma_applied'], (x, y) => curve(1 / 2.2)(pattern(x, y))],
  [['gamma_applied'], (x, y) => curve(1 / 2)(pattern(x, y))],
  [['gamma_missing'], (x, y) => curve(2.2)(pattern(x, y))],
  [['flipped_vertically', 'gamma_applied'], (x, y) => curve(1 / 2.2)(pattern(x, 47 - y))],
  [['flipped_vertically', 'flipped_horizontally'], (x, y) => pattern(63 - x, 47 - y)],
  [['flipped_vertically', 'unexplained'], (x, y) => (x < 6 && y < 6 ? [255, 0, 255] : pattern(x, 47 - y))],
  [['unexplained'], (x, y) => pattern(x, y).map((v) => v + 15)],
]) {
  test(`the image alone shows ${expected.join(' and ')}`, async () => {
    const verdict = await compare(encodePng(64, 48, color), ramp);
    assert.deepEqual(codes(verdict), expected);
    for (const { pixel, found, expected: wanted, message } of verdict.diagnosis.filter((d) => d.code !== 'blank')) {
      assert.deepEqual([found, wanted], [color(...pixel), pattern(...pixel)]);
      assert.ok(message.includes(`pixel (${pixel.join(', ')})`), message);
    }
  });
}

test('a gamma applied to bytes that were rounded down is still that gamma', async () => {
  const image = encodePng(40, 25, (x) => curve(1 / 2.2)([x, x, x]));
  const { diagnosis } = await compare(image, grey((x) => x + 1), 'forgive_edges=false');
  assert.deepEqual(diagnosis.map(({ code, explains }) => [code, explains]), [['gamma_applied', 1]]);
  assert.match(diagnosis[0].message, /2\.2/);
});

test('a grey background is not taken for gamma, which could lift black as far', async () => {
  const onBackground = (level) => grey((x, y) => (x < 10 && y < 10 ? 100 : level));
  assert.deepEqual(codes(await compare(onBackground(12), onBackground(0))), ['unexplained']);
});

test('every kind of file is compared as stored, and JPEG is called lossy', async () => {
  for (const name of ['png/interlaced.png', 'ppm/comments.ppm', 'bmp/24-bit.bmp', 'tga/plain.tga']) {
    assert.equal((await compare(sample(name), sample('png/rgb.png'))).max_error, 0, name);
  }
  assert.match((await compare(sample('jpeg/baseline.jpg'), sample('png/rgb.png'))).notes[0], /lossy/);
});

test('a request that cannot be judged says why', async () => {
  for (const [reply, status, says] of [
    [await post(ramp.subarray(0, 100), ramp), 422, /^the PNG file is truncated/],
    [await post(ramp, ramp.subarray(0, 100)), 422, /^the reference/],
    [await post(ramp, ramp, 'tolerence=3'), 400, /tolerance/],
    [await post(ramp, ramp, 'block=0'), 400, /block/],
    [await server.post('/v1/compare', form({ image: ramp })), 400, /"reference"/],
    [await server.post('/v1/compare', form({ image: ramp, scene: { camra: {} } })), 422, /camera/],
    [await server.post('/v1/compare', ramp), 400, /multipart/],
  ]) {
    assert.equal(reply.status, status, reply.text);
    assert.match(reply.json.detail, says);
  }
});

test('the command exits with 0, 1 or 2, and agrees with the server', async () => {
  const flipped = encodePng(64, 48, (x, y) => pattern(x, 47 - y));
  const cwd = tempFolder({ 'ramp.png': ramp, 'flipped.png': flipped, 'cut.png': ramp.subarray(0, 100) });
  const command = (...args) => run(['compare', ...args], { cwd });
  assert.equal((await command('ramp.png', 'ramp.png')).status, 0);
  assert.equal((await command('flipped.png', 'ramp.png', '--tolerance', '255')).status, 0);
  const text = await command('flipped.png', 'ramp.png', '--diff', 'diff.png');
  assert.equal(text.status, 1);
  assert.match(text.stdout, /^FAIL\n.*bad pixels.*\n {2}flipped_vertically: Your image is upside down/);
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'diff.png')), (await post(flipped, ramp, 'format=png')).bytes);
  assert.deepEqual(JSON.parse((await command('flipped.png', 'ramp.png', '--json')).stdout), await compare(flipped, ramp));
  for (const [args, says] of [
    [['cut.png', 'ramp.png'], /^cut.png: .*truncated/],
    [['ramp.png', 'none.png'], /^none.png: /],
    [['ramp.png'], /REFERENCE image or --scene/],
  ]) {
    const { status, stderr } = await command(...args);
    assert.equal(status, 2);
    assert.match(stderr, says);
  }
});

for (const name of ['cse167/table.test', 'cs1230/posts.json']) {
  test(`${name} is a scene everywhere, and the same once converted`, async () => {
    const file = sample(name);
    const image = await renderPng(file, ['--width', '64']);
    const converted = await server.post('/v1/convert', file);
    assert.deepEqual(JSON.parse((await run(['convert', '-'], { input: file })).stdout), converted.json);
    assert.deepEqual(await renderPng(converted.json, ['--width', '64']), image);
    assert.deepEqual((await server.post('/v1/render?width=64', file)).bytes, image);
    assert.equal((await server.post('/v1/compare?width=64', form({ image, scene: file }))).json.max_error, 0);
    assert.ok(new Set(decodePng(image).data).size > 50);
  });
}

test('a CSE 167 sphere has the colour worked out by hand', async () => {
  // Head on, N = L = V: 0.1 + (0.4 + 0.2)/(1 + 0.25·4) = 0.4. The reflected ray sees black.
  const scene = 'size 3 3\ncamera 0 0 5 0 0 0 0 1 0 30\nattenuation 1 .25 0\npoint 0 0 5 1 1 1\n' +
    'ambient .1 0 0\ndiffuse .4 0 0\nspecular .2 0 .4\nshininess 5\nsphere 0 0 0 1\n';
  assert.deepEqual(decodePng(await renderPng(scene)).at(1, 1), [102, 0, 51]);
});

test("a course's textures are found on disk, and asked for over HTTP", async () => {
  const name = path.join(root, 'tests/samples/cs1230/textured.json');
  const onDisk = await run(['render', name, '--width', '64', '-o', '-']);
  let text = fs.readFileSync(name, 'utf8');
  const refusal = await server.post('/v1/render', text);
  assert.equal(refusal.status, 422);
  assert.match(refusal.json.detail, /png\/rgb.png.*obj\/plain.obj.*POST \/v1\/assets/);
  for (const file of ['png/rgb.png', 'obj/plain.obj']) {
    text = text.replace(file, (await server.post('/v1/assets', sample(file))).json.src);
  }
  assert.deepEqual((await server.post('/v1/render?width=64', text)).bytes, onDisk.bytes);
});

test('converting from the wrong format is an error with a place', async () => {
  const wrong = await server.post('/v1/convert?from=cse167', sample('cs1230/posts.json'));
  assert.deepEqual([wrong.status, wrong.json.line], [400, 1]);
  assert.equal((await server.post('/v1/convert?from=pbrt', '{}')).status, 400);
  const { status, stderr } = await run(['convert', '-', '--from', 'cs1230'], { input: '{"lights": []}' });
  assert.equal(status, 2);
  assert.match(stderr, /\/lights: /);
});
