// Reading and rewriting a scene's text. These modules need no browser.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { format } from '../../web/json/format.js';
import { JsonError, parse, pointerAt } from '../../web/json/parse.js';
import { childOf, lastKeyOf, parentOf, valueAt } from '../../web/json/pointer.js';
import { renameKey, setEach, setValue } from '../../web/json/rewrite.js';
import { dice } from '../program/support/vectors.js';

const KEYS = ['a', 'b', 'x/y', '~0', '"', '__proto__', 'größe', '//', '0'];

function randomValue(d, depth = 0) {
  const some = () => KEYS.filter(() => d.number(0, 1) < 0.3);
  const kind = d.pick(depth > 2 ? ['plain'] : ['plain', 'list', 'object']);
  if (kind === 'plain') return d.pick([0, -1.5, 1e21, true, null, '', '/* no */', 'a,\n"b"\\']);
  if (kind === 'list') return some().map(() => randomValue(d, depth + 1));
  return Object.fromEntries(some().map((key) => [key, randomValue(d, depth + 1)]));
}

/** Any layout, with comments and trailing commas. */
function spell(d, value) {
  const gap = () => d.pick(['', '', ' ', '\n  ', ' // note, "x"\n', '/* note ] */']);
  if (typeof value !== 'object' || !value) return gap() + JSON.stringify(value) + gap();
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const label = (key) => (open === '[' ? '' : `${gap()}${JSON.stringify(key)}:`);
  const members = Object.entries(value).map(([key, item]) => label(key) + spell(d, item));
  return open + members.join(',') + (members.length ? d.pick(['', ',']) : '') + gap() + close;
}

const pointersIn = (value, at = '') =>
  typeof value === 'object' && value
    ? Object.entries(value).flatMap(([key, item]) => [
        childOf(at, key),
        ...pointersIn(item, childOf(at, key)),
      ])
    : [];

test('any edit of any layout gives the value that the same edit of the value gives', () => {
  for (let seed = 0; seed < 800; seed++) {
    const d = dice(seed);
    const value = { list: [randomValue(d)], rest: randomValue(d) };
    const text = spell(d, value);
    assert.deepEqual(parse(text).value, value, text);
    assert.deepEqual(JSON.parse(format(value)), value);

    const pointer = d.pick(pointersIn(value));
    const [parent, key] = [valueAt(value, parentOf(pointer)), lastKeyOf(pointer)];
    const [action, fresh] = [d.pick(['set', 'add', 'remove']), randomValue(d)];
    const added = Array.isArray(parent) ? '-' : 'new';
    const edited =
      action === 'add'
        ? setValue(text, childOf(parentOf(pointer), added), fresh)
        : setValue(text, pointer, action === 'set' ? fresh : undefined);
    if (action === 'set') parent[key] = fresh;
    else if (action === 'add') parent[added === '-' ? parent.length : added] = fresh;
    else if (Array.isArray(parent)) parent.splice(key, 1);
    else delete parent[key];
    assert.deepEqual(parse(edited).value, value, `seed ${seed}: ${action} ${pointer} in ${text}`);
    if (action === 'add') assert.equal(edited.split('note').length, text.split('note').length);
  }
});

/** The tree, or the error and its place. */
function outcome(text) {
  try {
    return parse(text);
  } catch ({ message, offset }) {
    return { message, offset };
  }
}

test('after any typing, the text reads as it would afresh', () => {
  const typed = ['', ...'1 ,"[]}\n', '], [', '}, "k": {', '/*', '*/', '//'];
  for (let seed = 0; seed < 1500; seed++) {
    const d = dice(seed);
    const text = spell(d, { list: [[randomValue(d)], [1]], rest: randomValue(d) });
    const at = Math.floor(d.number(0, text.length));
    const edited = text.slice(0, at) + d.pick(typed) + text.slice(at + d.pick([0, 0, 1, 3]));
    parse('0');
    const afresh = outcome(edited);
    parse(text);
    assert.deepEqual(outcome(edited), afresh, `seed ${seed}`);
  }
});

test('an edit of a long text reads only the object around it again', () => {
  const text = format({ objects: Array.from({ length: 500 }, () => ({ radius: 1 })) });
  const before = parse(text).value.objects;
  const edited = setValue(text, '/objects/250/radius', 0.25);
  const after = parse(edited).value.objects;
  assert.deepEqual(
    after.filter((object, i) => object !== before[i]),
    [{ radius: 0.25 }],
  );
  assert.equal(pointerAt(parse(edited), edited.lastIndexOf('1')), '/objects/499/radius');
});

test('many places are set or removed at once, in any order', () => {
  const text = '[{"m": 1, "in": [{"a": 0, "m": 1}]}, {"x": 1, "y": 1, "z": 1}]';
  const places = ['/1/y', '/0/in/0/m', '/1/z', '/0/m', '/1/x'];
  assert.equal(setEach(text, places, 'two'), text.replaceAll('1', '"two"'));
  assert.equal(setEach(text, places, undefined), '[{"in": [{"a": 0}]}, {}]');
});

test('an edit keeps to the layout around it', () => {
  const cases = [
    ['{"p": [1.0, /* up */ 2, 3]}', '/p', [1, 5, 3], '{"p": [1.0, /* up */ 5, 3]}'],
    ['{"a": 1}', '/b/c', 2, '{"a": 1, "b": {"c": 2}}'],
    ['{}', '/lights/-', { p: 1, type: 'x' }, '{"lights": [{"type": "x", "p": 1}]}'],
    ['{\n  "a": 1 // one\n}', '/b', 2, '{\n  "a": 1, // one\n  "b": 2\n}'],
    ['[\n\t1,\n]', '/-', 2, '[\n\t1,\n\t2,\n]'],
    ['{"a": 1, "b": 2, "c": 3}', '/b', undefined, '{"a": 1, "c": 3}'],
    ['{"a": 1, "b": 2}', '/b', undefined, '{"a": 1}'],
    ['[\n  1, // one\n  2\n]', '/1', undefined, '[\n  1 // one\n]'],
    ['{"a": 1}', '/b', undefined, '{"a": 1}'],
  ];
  for (const [text, pointer, value, expected] of cases) {
    assert.equal(setValue(text, pointer, value), expected);
  }
  assert.equal(renameKey('{"m": {"a" : 1}}', '/m/a', 'b"'), '{"m": {"b\\"" : 1}}');
});

test('a syntax error names its place, and a place has its pointer', () => {
  const cases = [
    ['{"a": 1| "b": 2}', /expected ","/],
    ['{"a": 1, |"a": 2}', /appears twice/],
    ["{|'a': 1}", /double quotes/],
    ['{"a": |"b}', /closing quote/],
    ['[1, |, 2]', /expected a value/],
    ['[1,|', /expected a value/],
    ['{} |x', /nothing may follow/],
    [`${'['.repeat(1001)}|${'['.repeat(9000)}`, /too deeply/],
  ];
  for (const [marked, message] of cases) {
    const fits = (error) =>
      error instanceof JsonError &&
      message.test(error.message) &&
      error.offset === marked.indexOf('|');
    assert.throws(() => parse(marked.replace('|', '')), fits, marked.slice(0, 40));
  }
  const text = '{"a": [1, {"b/c": 22}]}';
  assert.equal(pointerAt(parse(text), text.indexOf('22')), '/a/1/b~1c');
});
