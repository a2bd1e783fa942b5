import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linkOf, stateOf } from '../../src/web/state/link.ts';
import { modelOf } from '../../src/web/state/model.ts';
import { countIn, numberIn } from '../../src/web/state/read.ts';
import { BLANK } from '../../src/web/state/state.ts';

/** As version 1 writes it. People keep links, so this one must always mean the same. */
const FIRST_VERSION =
  '#v=1&N=200&c=4&infected=8&clean=40&retry=15&selfClean=5&horizon=24&network=ring%3A2&linkBeta=0.25' +
  '&at=2&set=c&to=8&at=3&set=cut&to=50&at=4&set=clean&to=20&at=5&set=retry&to=5&at=6&set=alpha&to=1&source=7' +
  '&kept=name%3DBefore%26N%3D30%26c%3D2%26infected%3D3%26clean%3D1%26cleanUnit%3Drate%26retry%3D30%26doubling%3D3%26horizon%3D2%26horizonUnit%3Dday';

test('a link of version 1 keeps its meaning', async () => {
  const state = stateOf(FIRST_VERSION);
  const ask = async (question) => ({ ...question, answer: { model: { beta: 0.5 } } });
  expect((await modelOf(state, ask)).model).toEqual({
    ...{ N: 200, c: 4, alpha: 0, beta: 0.25, mu: 1.5, theta: 4, gamma: 0.2, horizon: 24 },
    network: { generate: { kind: 'ring', nodes: 200, meanDegree: 2 } },
    initial: { nodes: ['7'] },
    schedule: [
      { at: 2, c: 8 },
      { at: 3, beta: 0.125 },
      { at: 4, mu: 3 },
      { at: 5, theta: 12 },
      { at: 6, alpha: 1 },
    ],
  });
  const { model, doubling } = await modelOf(state.kept[0], ask);
  expect(model).toEqual({ N: 30, c: 2, alpha: 0, beta: 0.5, mu: 1, theta: 2, horizon: 48, initial: { infected: 3 } });
  expect(doubling.body.counts[1]).toEqual({ time: 3, infected: 6 });
});

test('any state comes back from its link', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 4 });
  const values = Object.fromEntries(
    Object.entries(BLANK).map(([name, blank]) => [name, fc.oneof(fc.constant(blank), text)]),
  );
  const scenario = {
    values: fc.record(values),
    changes: fc.array(fc.record({ at: text, what: text, value: text }), { maxLength: 3 }),
    sources: fc.array(text, { maxLength: 3 }),
  };
  const states = fc.record({ ...scenario, kept: fc.array(fc.record({ ...scenario, name: text }), { maxLength: 2 }) });
  fc.assert(
    fc.property(states, (state) => {
      expect(stateOf(new URL(linkOf(state), 'http://localhost').hash)).toEqual(state);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('text that could mean two numbers is refused', () => {
  expect([countIn('4,000', 'N'), numberIn(' 1.8e-4 ', 'beta'), numberIn('.5', 'beta')]).toEqual([4000, 0.00018, 0.5]);
  for (const text of ['4.000', '4,00', '0,400', '', '-1'])
    expect(() => countIn(text, 'N'), text).toThrow('whole number');
  for (const text of ['1,500', '0x10', '', '1e999', '3 h'])
    expect(() => numberIn(text, 'beta'), text).toThrow('Enter a number');
});
