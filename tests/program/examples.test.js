// The scenes of examples/, and those that the documents' pictures are made from.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { root } from './support/harness.js';
import { assertNear, floats, server, stored } from './support/lab.js';
import { dot, unit } from './support/vectors.js';

const read = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));

for (const folder of ['examples', 'docs/images/scenes']) {
  for (const name of fs.readdirSync(path.join(root, folder)).filter((file) => file.endsWith('.json'))) {
    test(`${folder}/${name} describes itself, draws a picture and has no warning`, async () => {
      const scene = read(`${folder}/${name}`);
      assert.ok(scene.description && (scene.name || folder !== 'examples'));
      assert.deepEqual((await server.post('/v1/validate', scene)).json.warnings, []);
      assert.ok(new Set((await stored(scene, 'width=64&samples=4')).pixels.map(String)).size > 20);
    });
  }
}

test('every ball of the Phong grid follows the classic figure', async () => {
  const scene = read('examples/phong-grid.json');
  const image = await floats(scene, 'samples=1');
  const perUnit = image.height / scene.camera.height;
  const l = unit([-1, 1, 1.6]);
  for (const [row, ks] of [0.1, 0.25, 0.5].entries()) {
    for (const [column, n] of [3, 5, 10, 27, 200].entries()) {
      const [cx, cy] = [image.width / 2 + 2.2 * (column - 2) * perUnit, image.height / 2 + 2.2 * (row - 1) * perUnit];
      const [x, y] = [cx, cy].map((center) => Math.round(center - 0.2 * perUnit));
      const [nx, ny] = [(x + 0.5 - cx) / perUnit, (cy - y - 0.5) / perUnit];
      const normal = [nx, ny, Math.sqrt(1 - nx * nx - ny * ny)];
      const rDotV = 2 * dot(normal, l) * normal[2] - l[2];
      assertNear(image.at(x, y), 0.1 + 0.45 * dot(normal, l) + ks * rDotV ** n, 1e-4);
    }
  }
});
