import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { after, test } from 'node:test';
import { decodePng, encodePng, renderPng, startServer, tempFolder } from './support/harness.js';
import { ball, squareObj } from './support/scenes.js';

const server = await startServer();
after(() => server.stop());

/** An 8×8 view of the square from -2 to 2, so the one from -1 to 1 covers pixels 2 to 5. */
const view = (object, distance = 5) => ({
  image: { width: 8, height: 8 },
  camera: { type: 'orthographic', height: 4, position: [0, 0, distance] },
  objects: [{ material: { ambient: 0, emission: 0.2 }, ...object }],
});

test('a mesh gives the same image by upload, by data: URI and by path', async () => {
  const obj = squareObj(3);
  const { status, json } = await server.post('/v1/assets', obj);
  assert.equal(status, 201);
  assert.equal(json.src, `asset:${createHash('sha256').update(obj).digest('hex')}`);
  assert.deepEqual(
    [json.kind, json.triangles, json.bounds],
    ['mesh', 18, { min: [-1, -1, 0], max: [1, 1, 0] }],
  );

  const { bytes } = await server.post('/v1/render', view({ type: 'mesh', src: json.src }));
  const image = decodePng(bytes);
  assert.deepEqual(
    [1, 2, 5, 6].map((x) => image.at(x, 3)[0]),
    [0, 51, 51, 0],
  );
  const inline = view({ type: 'mesh', src: `data:;base64,${btoa(obj)}` });
  assert.deepEqual((await server.post('/v1/render', inline)).bytes, bytes);
  const cwd = tempFolder({ 'square.obj': obj });
  assert.deepEqual(await renderPng(view({ type: 'mesh', src: 'square.obj' }), [], { cwd }), bytes);
});

test("an OBJ's material library applies on the command line, and is never opened by the server", async () => {
  const folder = tempFolder({ 'glow.mtl': 'newmtl glow\nKa 0 0 0\nKe 0.2 0.4 0.6\n' });
  const obj = `mtllib ${folder}/glow.mtl\nusemtl glow\n${squareObj(1)}`;
  const bare = (src) => view({ type: 'mesh', src, material: undefined });
  const local = await renderPng(bare('square.obj'), [], { cwd: tempFolder({ 'square.obj': obj }) });
  assert.deepEqual(decodePng(local).at(3, 3), [51, 102, 153]);
  const { src } = (await server.post('/v1/assets', obj)).json;
  assert.deepEqual(
    decodePng((await server.post('/v1/render', bare(src))).bytes).at(3, 3),
    [26, 26, 26],
  );
});

test('an uploaded texture is upright', async () => {
  const { json } = await server.post(
    '/v1/assets',
    encodePng(2, 2, (x, y) => [200 * x, 100 * y, 7]),
  );
  assert.deepEqual([json.kind, json.width, json.height], ['image', 2, 2]);
  const material = { ambient: 0, emission: { type: 'image', src: json.src, filter: 'nearest' } };
  const quad = { type: 'quad', corner: [-1, -1, 0], u: [2, 0, 0], v: [0, 2, 0], material };
  const image = decodePng((await server.post('/v1/render', view(quad))).bytes);
  assert.deepEqual(
    [image.at(2, 2), image.at(5, 5)],
    [
      [0, 0, 7],
      [200, 100, 7],
    ],
  );
});

test('moving the camera around a mesh builds it once', async () => {
  const { src } = (await server.post('/v1/assets', squareObj(120))).json;
  const before = await server.metric('candela_asset_builds_total');
  const replies = await Promise.all(
    [3, 4, 5, 6, 7, 8].map((z) => server.post('/v1/render', view({ type: 'mesh', src }, z))),
  );
  replies.push(
    await server.post('/v1/render', view({ type: 'mesh', src, transform: [{ scale: 2 }] })),
  );
  for (const { bytes } of replies) assert.deepEqual(decodePng(bytes).at(3, 3), [51, 51, 51]);
  assert.equal(await server.metric('candela_asset_builds_total'), before + 1);
});

test('a missing asset, a path and a URL are errors at their place', async () => {
  const file = path.join(tempFolder({ 'square.obj': squareObj(1) }), 'square.obj');
  for (const src of [`asset:${'0'.repeat(64)}`, file, `${server.url}/square.obj`]) {
    for (const route of ['/v1/render', '/v1/validate', '/v1/jobs']) {
      const { json } = await server.post(route, view({ type: 'mesh', src }));
      assert.deepEqual([json.status, json.pointer], [422, '/objects/0/src'], `${route} ${src}`);
    }
    const { json } = await server.post('/v1/explain', {
      scene: view({ type: 'mesh', src }),
      pixel: [0, 0],
    });
    assert.equal(json.pointer, '/scene/objects/0/src');
  }
});

test('an upload that is no mesh and no image is refused and not kept', async () => {
  const before = await server.metric('candela_store_bytes');
  for (const body of [
    '',
    'a letter\n'.repeat(9999),
    encodePng(9, 9, () => [1, 2, 3]).subarray(0, 50),
  ]) {
    assert.ok([400, 422].includes((await server.post('/v1/assets', body)).status));
  }
  assert.equal(await server.metric('candela_store_bytes'), before);
});

test('a saved scene is named by its content, and comes back as it was written', async () => {
  const scene = { name: '<b>é</b>', ...ball() };
  const saved = await server.post('/v1/scenes', scene);
  const address = `/v1/scenes/${saved.json.id}`;
  assert.deepEqual([saved.status, saved.headers.get('location')], [201, address]);
  const reordered = Object.fromEntries(Object.entries(scene).reverse());
  const respelt = `// a comment\n${JSON.stringify(reordered, null, 1).replace('48', '48.0')}`;
  assert.deepEqual((await server.post('/v1/scenes', respelt)).json, saved.json);
  assert.deepEqual((await server.get(address)).json, scene);
  assert.deepEqual(
    (await server.get(`${address}.png?width=32`)).bytes,
    await renderPng(scene, ['--width', '32']),
  );
  assert.equal((await server.get(`/v1/scenes/${'0'.repeat(64)}.png`)).status, 404);
  assert.equal((await server.post('/v1/scenes', { ambint: 1 })).json.pointer, '/ambint');
});
