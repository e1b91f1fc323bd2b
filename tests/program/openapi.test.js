// Real replies against the OpenAPI document. tests/unit/routes_test.c checks it against the table.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import Ajv from 'ajv/dist/2020.js';
import { untilJob } from './support/clients.js';
import { encodePng, formOf, serverFor, staff } from './support/harness.js';
import { ball, flat, squareObj } from './support/scenes.js';

const escape = (key) => encodeURIComponent(key.replaceAll('/', '~1'));

/** Sends requests, checks each reply against the document, and remembers what it has covered. */
async function checkerFor(server) {
  const document = (await server.get('/openapi.json')).json;
  // These describe every key, so a reply with a new one fails until it is described too.
  for (const name of ['Finding', 'Verdict', 'CompareOptions', 'Profile', 'Assignment'])
    document.components.schemas[name].unevaluatedProperties = false;
  document.components.schemas.Assignment.properties.tests.items.unevaluatedProperties = false;
  const ajv = new Ajv({ strict: false });
  ajv.addSchema((await server.get('/v1/schema')).json, '/v1/schema');
  ajv.addSchema(document, '/openapi.json');
  const follow = (pointer) =>
    pointer
      .split('/')
      .slice(1)
      .reduce((at, key) => at?.[decodeURIComponent(key).replaceAll('~1', '/')], document);
  const untried = new Set(
    Object.entries(document.paths).flatMap(([route, item]) =>
      Object.keys(item)
        .filter((key) => key !== 'parameters')
        .map((method) => `${method.toUpperCase()} ${route}`),
    ),
  );

  async function check(operation, { name, query = '', body, headers = staff, status } = {}) {
    const [method, route] = operation.split(' ');
    const reply = await server.request(method, route.replace(/\{\w+\}/, name) + query, body, { headers });
    assert.ok(
      status ? reply.status === status : reply.status < 300,
      `${operation}: ${reply.status} ${reply.text}`,
    );
    const responses = `#/paths/${escape(route)}/${method.toLowerCase()}/responses`;
    const own = `${responses}/${reply.status >= 400 && !follow(responses)[reply.status] ? 'default' : reply.status}`;
    assert.ok(follow(own), `${operation} does not list ${reply.status}`);
    const place = follow(own).$ref ?? own;
    const { content, headers: described = {} } = follow(place);
    for (const [header, { required }] of Object.entries(described)) {
      assert.ok(!required || reply.headers.has(header), `${operation} lacks ${header}`);
    }
    const type = reply.headers.get('content-type')?.split(';')[0];
    assert.ok(
      content ? content[type] : reply.bytes.length === 0,
      `${operation} does not list ${type}`,
    );
    if (reply.json) {
      const matches = ajv.validate(
        { $ref: `/openapi.json${place}/content/${escape(type)}/schema` },
        reply.json,
      );
      assert.ok(matches, `${operation}: ${ajv.errorsText()}`);
    }
    if (!status) untried.delete(operation);
    return reply;
  }
  return { check, untried };
}

test('a real reply of every operation matches the document', async (t) => {
  const server = await serverFor(t);
  const { check, untried } = await checkerFor(server);
  const [body, grey] = [ball(), encodePng(8, 6, () => [90, 90, 90])];

  const { headers } = await check('POST /v1/render', { body });
  const keyOf = (sent) => /\w{64}/.exec(sent.get('content-location'))[0];
  await check('GET /v1/images/{key}.png', { name: keyOf(headers) });
  await check('GET /v1/images/{key}.png', {
    name: keyOf(headers),
    headers: { 'if-none-match': '*' },
    status: 304,
  });
  await check('GET /v1/images/{key}.pfm', {
    name: keyOf((await server.post('/v1/render?format=pfm', body)).headers),
  });
  await check('POST /v1/render', { body: '{', status: 400 });
  await check('POST /v1/render', { body: { ambint: 1 }, status: 422 });
  await check('POST /v1/validate', { body: { ...body, lights: [] } });
  await check('POST /v1/explain', { body: { scene: body, pixel: [32, 24] } });
  await check('POST /v1/convert', {
    body: 'size 4 3\ncamera 0 0 5 0 0 0 0 1 0 45\nsphere 0 0 0 1\n',
  });
  await check('POST /v1/assets', { body: squareObj(1) });
  const { src } = (await check('POST /v1/assets', { body: grey })).json;

  const saved = (await check('POST /v1/scenes', { body })).json.id;
  for (const ending of ['', '.png']) await check(`GET /v1/scenes/{id}${ending}`, { name: saved });
  for (const ending of ['', '.png'])
    await check(`GET /v1/examples/{name}${ending}`, { name: 'phong-grid' });
  const job = await untilJob(server, (await check('POST /v1/jobs', { body })).json.id);
  for (const ending of ['', '/image', '/events'])
    await check(`GET /v1/jobs/{id}${ending}`, { name: job.id });
  await check('DELETE /v1/jobs/{id}', { name: job.id });

  for (const kind of ['jobs', 'scenes', 'assets']) await check(`GET /v1/${kind}`);
  await check('DELETE /v1/assets/{id}', { name: src });
  await check('DELETE /v1/scenes/{id}', { name: saved });
  for (const kind of ['jobs', 'scenes', 'assets']) await check(`DELETE /v1/${kind}`, { query: '?client=staff' });

  const name = 'hw';
  await check('POST /v1/compare', {
    body: formOf({ image: grey, scene: JSON.stringify(flat(0)) }),
  });
  const blotted = encodePng(64, 48, (x, y) => [(x * y) % 256, 0, 0]);
  const { diagnosis } = (
    await check('POST /v1/compare', {
      query: '?accept=clamp_final_only&max_bad_of=objects',
      body: formOf({ image: blotted, scene: JSON.stringify(body) }),
    })
  ).json;
  assert.ok(diagnosis.at(-1).where);
  const rules = {
    description: 'Every key',
    profile: 'cs1230-intersect',
    set: { '/render/shadows': false },
    compare: { max_bad_of: 'image', accept: ['clamp_final_only'] },
    partial: [{ max_bad: 0.02, credit: 0.5 }],
    review: { from: 0, to: 0.1 },
  };
  const image = `data:image/png;base64,${grey.toString('base64')}`;
  const tests = [
    { name: 'grey', scene: flat(90), points: 5, ...rules },
    { name: 'given', reference: image, mask: image },
  ];
  await check('PUT /v1/assignments/{name}', { name, body: { title: 'Grey', tests, ...rules } });
  await check('POST /v1/assignments/{name}/submissions', {
    name,
    body: formOf({ grey, student: 's001' }),
  });
  for (const ending of ['', '/grades.csv', '/submissions'])
    await check(`GET /v1/assignments/{name}${ending}`, { name });
  await check('DELETE /v1/assignments/{name}', { name, headers: {}, status: 401 });
  await check('DELETE /v1/assignments/{name}', { name });

  await check('GET /embed/{id}', { name: '0'.repeat(64) });
  for (const operation of [...untried].filter((left) => /^GET [^{]*$/.test(left)))
    await check(operation);
  assert.deepEqual([...untried], []);
});

test('the schema and the server agree on which bit depths there are', async (t) => {
  const server = await serverFor(t);
  const fits = new Ajv({ strict: false }).compile((await server.get('/v1/schema')).json);
  for (const bits of [7, 8, 9, 12, 16, 24]) {
    const valid = bits === 8 || bits === 16;
    assert.equal(fits({ image: { bits } }), valid, `${bits}`);
    assert.equal((await server.post('/v1/validate', { image: { bits } })).status, valid ? 200 : 422);
  }
});
