import { describe, expect, test } from 'vitest';
import { defaultLimits } from '../../src/errors/limits.ts';
import { Random } from '../../src/network/random.ts';
import { BARE_REPORT, describeMarginal, splitOutcomes } from '../../src/solver/statistics.ts';
import { ask, prepared } from '../support/ask.ts';

const paper = { N: 10, c: 5, alpha: 5, mu: 0.4, theta: 2 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('outcomes that split', () => {
  const bell = (centre, width) => (k) => Math.exp(-(((k - centre) / width) ** 2) / 2) / width;
  const shapeOf = (weight) => {
    const weights = Float64Array.from({ length: 1000 }, (_, k) => weight(k));
    const total = weights.reduce((a, b) => a + b);
    return weights.map((x) => x / total);
  };
  const splitOf = (p, runs) => splitOutcomes({ offset: 0, p }, describeMarginal({ offset: 0, p }, BARE_REPORT), runs);
  const humps = (lower) => shapeOf((k) => lower * bell(20, 3)(k) + (1 - lower) * bell(950, 3)(k));
  const oneHump = {
    bell: bell(500, 80),
    flat: () => 1,
    geometric: (k) => 0.98 ** k,
    'power law': (k) => (k + 1) ** -1.5,
    'mostly over, with a flat tail': (k) => (k === 0 ? 20_000 : 1),
    'mostly over, with a falling tail': (k) => (k === 0 ? 2000 : 0.995 ** k),
    'mostly full, with a tail below': (k) => (1000 - k) ** -1.2,
  };

  test.each([0.021, 0.04, 0.5, 0.96, 0.979])('are found where the lower has a probability of %f', (lower) => {
    expect(splitOf(humps(lower))).toBeCloseTo(lower, 4);
  });

  test('are not found where one is rarer than 2%, or where the mean is itself a likely outcome', () => {
    expect([splitOf(humps(0.01)), splitOf(humps(0.99))]).toEqual([null, null]);
    expect(splitOf(shapeOf((k) => ({ 0: 5, 500: 90, 999: 5 })[k] ?? 0))).toBeNull();
  });

  test.each(Object.entries(oneHump))('are not found in one hump, nor in samples of it: %s', (_, weight) => {
    const p = shapeOf(weight);
    expect(splitOf(p)).toBeNull();
    const random = new Random(1);
    for (const runs of [10, 50, 200, 1000]) {
      for (let sample = 0; sample < 20; sample++) {
        const seen = new Float64Array(p.length);
        for (let run = 0; run < runs; run++) {
          let k = 0;
          for (let rest = random.uniform() - p[0]; rest > 0 && k < p.length - 1; rest -= p[k]) k++;
          seen[k] += 1 / runs;
        }
        expect(splitOf(seen, runs)).toBeNull();
      }
    }
  });

  test.each(['rational', 'simulation'])('are reported by %s where few outbreaks take hold', (method) => {
    const outbreak = { N: 400, c: 12, alpha: 0, beta: 0.0018, mu: 1.5, theta: 4, initial: { infected: 18 } };
    const answer = ask('solve', { ...outbreak, times: [24], method });
    expect(answer.allClear[0]).toBeGreaterThan(0.93);
    expect(answer.allClear[0]).toBeLessThan(0.98);
    expect(codes(answer)).toEqual(['SPLIT_OUTCOMES']);
  });
});

describe('high moments', () => {
  test.each([
    ['solve', { times: [1], moments: 2e9 }],
    ['solve', { horizon: 1, moments: 1e5 }],
    ['laplace', { s: [1, 2], moments: 2e6 }],
    ['stationary', { moments: 2e9 }],
    ['quasiStationary', { moments: 1e7 }],
  ])('are refused by name where they are too many: %s %j', (analysis, input) => {
    expect(() => prepared(analysis, { ...paper, ...input })).toThrow(
      expect.objectContaining({ code: 'ANSWER_TOO_LARGE', facts: { field: 'moments' } }),
    );
  });

  test('of a simulation are null only past the range of a double', () => {
    const distribution = [0, 10].map((orbit) => ({ orbit, probability: 0.5 }));
    const { infected } = ask('solve', {
      ...paper,
      initial: { distribution },
      times: [0],
      moments: 309,
      method: 'simulation',
    });
    expect(infected.moments[307][0] / 1e307).toBeCloseTo(infected.mean[0], 9);
    expect(infected.moments[308]).toEqual([null]);
  });
});

test('a refusal does not advise a method whose answer would be too large', () => {
  const input = { ...paper, horizon: 1, method: 'simulation', runs: 2e9 };
  expect(() => prepared('solve', input)).toThrow(/would serve/);
  expect(() => prepared('solve', input, { ...defaultLimits, answerNumbers: 100 })).toThrow(/\. Ask for less/);
});
