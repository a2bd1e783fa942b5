import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ask } from '../support/ask.ts';

const fluid = (input, analysis = 'solve') => ask(analysis, { ...input, method: 'meanField' });

/** The default tolerance allows 1e-9 a step on counts, and there are at most a few hundred. */
function expectClose(values, expected, within = 1e-7) {
  expect(values).toHaveLength(expected.length);
  for (const [k, value] of expected.entries()) {
    expect(Math.abs(values[k] - value)).toBeLessThanOrEqual(within * Math.max(1, Math.abs(value)));
  }
}

describe('against closed forms', () => {
  test('a billion devices fill the units at the right time, and the orbit after', () => {
    const [N, c, a, mu, theta, times] = [1e9, 1e8, 0.5, 0.4, 2, [0.1, 0.25, 2, 1e9]];
    const filled = -Math.log(1 - (c * (a + mu)) / (a * N)) / (a + mu);
    const orbit = (t) => (t < filled ? 0 : (N - c - (c * mu) / a) * -Math.expm1(-a * (t - filled)));
    const answer = fluid({ N, c, alpha: a * N, mu, theta, times });
    const recovering = (t) => Math.min(c, ((a * N) / (a + mu)) * -Math.expm1(-(a + mu) * t));
    expectClose(answer.recovering.mean, times.map(recovering));
    expectClose(answer.orbit.mean, times.map(orbit));
    const allBusy = (t) => (t < filled ? 0 : 1 - (c * mu) / (a * (N - c - orbit(t)) + theta * orbit(t)));
    expectClose(answer.allBusy, times.map(allBusy));
    expect(answer.solver).toMatchObject({ error: null, errorKind: 'approximation' });
    expect([answer.orbit.variance, answer.orbit.quantiles, answer.allClear]).toEqual([null, null, null]);
  });

  test('one device in a billion grows logistically, also after it has all but died away', () => {
    const input = { N: 1e9, c: 0, alpha: 0, beta: 0, mu: 0, theta: 0, gamma: 1, initial: { infected: 1 } };
    const answer = fluid({ ...input, schedule: [{ at: 100, beta: 1e-9, gamma: 0 }], times: [210, 220, 230] });
    const logistic = (t) => 1e9 / (1 + 1e9 * Math.exp(200 - t));
    expectClose(answer.infected.mean, answer.times.map(logistic), 1e-6);
    expect(answer.allBusy).toEqual([1, 1, 1]);
  });

  test.each([1e6, 1e12])('with theta = %d the units drain the orbit at their full rate', (theta) => {
    const answer = fluid({ N: 100, c: 10, alpha: 0, mu: 2, theta, initial: { orbit: 50 }, times: [1, 3, 1e9] });
    expectClose(answer.infected.mean, [30, 10 * Math.exp(-2), 0], 1e-5);
    expectClose(answer.cumulative.infectedTime.slice(2), [65], 1e-5);
    expectClose(answer.cumulative.recoveries.slice(2), [50]);
  });

  test('full immunity gives the final size of Kermack and McKendrick', () => {
    const input = { N: 1e6, c: 1e6, alpha: 0, beta: 2e-6, mu: 1, theta: 1, immunity: 1, initial: { infected: 10 } };
    const [immune] = fluid({ ...input, times: [1e9] }).immune.mean;
    expectClose([1e6 - immune], [(1e6 - 10) * Math.exp(-2e-6 * immune)]);
  });

  test('a tagged node infects everyone and no more, and lets go when its pressure falls', () => {
    const input = {
      network: { generate: { kind: 'star', nodes: 6 } },
      node: 0,
      c: 6,
      alpha: 0,
      beta: 2,
      mu: 1,
      theta: 1,
    };
    const answer = fluid({ ...input, schedule: [{ at: 5, beta: 0.4 }], times: [0.5, 4, 6] });
    expectClose(answer.infected.mean, [10 * (1 - Math.exp(-0.5)), 6, 2 + 4 * Math.exp(-1)]);
  });

  test('a passage happens when the path crosses the level', () => {
    const input = { N: 1000, c: 1000, alpha: 1000, mu: 1, theta: 1, times: [0.3, 0.4] };
    const answer = fluid({ ...input, until: { measure: 'infected', atLeast: 250 } }, 'passage');
    expect(answer.probability).toEqual([0, 1]);
    expectClose([answer.meanTime], [Math.log(2) / 2]);
    expect(fluid({ ...input, until: { measure: 'infected', atLeast: 501 } }, 'passage').meanTime).toBeNull();
  });
});

describe('starts', () => {
  const office = { N: 4000, c: 25, alpha: 0, beta: 1.82e-4, mu: 1.5, theta: 4, times: [5, 80] };

  test('each state of a distribution is followed by itself', () => {
    const distribution = [10, 200].map((orbit) => ({ orbit, probability: 0.5 }));
    const [low, high] = distribution.map(({ orbit }) => fluid({ ...office, initial: { orbit } }).infected.mean);
    const mixed = low.map((value, k) => (value + high[k]) / 2);
    expectClose(fluid({ ...office, initial: { distribution } }).infected.mean, mixed);
  });

  test('a stationary one is at rest, and a surplus moves to the orbit', () => {
    const input = { N: 900, c: 500, alpha: 450, mu: 1, theta: 2, initial: { stationary: true } };
    const answer = fluid({ ...input, schedule: [{ at: 3, c: 100 }], times: [0, 3] });
    expectClose([...answer.recovering.mean, ...answer.orbit.mean], [300, 100, 0, 200]);
  });
});

describe('per device', () => {
  test('a ring from evenly spread counts is well-mixed, whatever the rates', () => {
    const rate = fc.constantFrom(0, 1e-3, 0.4, 1.7, 1e6);
    const rates = fc.record({ alpha: rate, beta: rate, mu: rate, theta: rate, gamma: rate });
    const shape = fc.record({ c: fc.nat(9), immunity: fc.constantFrom(0, 0, 0.3), infected: fc.nat(8) });
    const property = fc.property(rates, shape, (given, { infected, ...rest }) => {
      const input = { ...given, ...rest, initial: { infected }, times: [0.5, 7, 1e9], tolerance: 1e-10 };
      const ring = fluid({ ...input, network: { generate: { kind: 'ring', nodes: 8, meanDegree: 2 } } });
      const mixed = fluid({ ...input, N: 8, beta: given.beta / 4 });
      for (const name of ['recovering', 'orbit']) expectClose(ring[name].mean, mixed[name].mean, 1e-6);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test('an uneven network with too few units agrees with small explicit steps', () => {
    const [weights, c, alpha, beta, mu, theta] = [[1, 3], 1, 0.3, 2, 1, 1.5];
    let [x, y] = [0, 0].map(() => [0, 0, 0]);
    const h = 1e-5;
    for (let step = 0; step < 6 / h; step++) {
      const u = x.map((value, k) => value + y[k]);
      const force = [weights[0] * u[1], weights[0] * u[0] + weights[1] * u[2], weights[1] * u[1]];
      const f = force.map((contact, k) => (1 - u[k]) * (alpha / 3 + beta * contact));
      const demand = f.reduce((sum, value, k) => sum + value + theta * y[k], 0);
      const p = x[0] + x[1] + x[2] >= c ? Math.min(1, (c * mu) / demand) : 1;
      x = x.map((value, k) => value + h * (p * (f[k] + theta * y[k]) - mu * value));
      y = y.map((value, k) => value + h * ((1 - p) * f[k] - p * theta * value));
    }
    const network = { edges: [0, 1].map((k) => [k, k + 1]), weights };
    const { nodes } = fluid({ network, c, alpha, beta, mu, theta, times: [6], include: ['nodes'] });
    const expected = x.map((value, k) => value + y[k]);
    expectClose(
      nodes.map(({ infected }) => infected[0]),
      expected,
      h,
    );
  });
});

describe('equilibria', () => {
  const office = { N: 4000, c: 25, alpha: 0, beta: 1.82e-4, mu: 1.5, theta: 4 };
  const limit = (input) => fluid(input, 'stationary');

  test('too few units give two stable ones, and the start chooses', () => {
    const root = Math.sqrt(2000 ** 2 - 37.5 / office.beta);
    const { equilibria, orbit } = limit({ ...office, initial: { infected: 53 } });
    expect(equilibria.map(({ stable }) => stable)).toEqual([true, false, true]);
    expectClose([...equilibria.map((one) => one.orbit), orbit.mean], [0, 1975 - root, 1975 + root, 1975 + root]);
    expect(limit({ ...office, initial: { infected: 52 } }).infected.mean).toBe(0);
  });

  test('the limit is where the equations end, whichever rates are 0', () => {
    const rate = fc.constantFrom(0, 0.37, 1.1, 2.9);
    const rates = fc.record({ alpha: rate, beta: rate.map((x) => x / 17), mu: rate, theta: rate, gamma: rate });
    const tagged = { network: { generate: { kind: 'star', nodes: 30 } }, node: 0 };
    const contacts = fc.constantFrom({ N: 30 }, tagged);
    const property = fc.property(rates, contacts, fc.nat(31), fc.nat(30), (given, who, c, orbit) => {
      const input = { ...given, ...who, c, initial: { orbit } };
      const [rest, late] = [limit(input), fluid({ ...input, times: [1e7] })];
      expectClose([rest.recovering.mean, rest.orbit.mean], [late.recovering.mean[0], late.orbit.mean[0]], 1e-6);
      expect(rest.equilibria).toContainEqual(
        expect.objectContaining({ recovering: rest.recovering.mean, orbit: rest.orbit.mean }),
      );
    });
    fc.assert(property, { seed: 2, numRuns: 400 });
  });
});

describe('the error against the exact chain', () => {
  const overload = (N) => ({ N, c: N / 10, alpha: N / 2, mu: 0.4, theta: 2 });
  const critical = (N) => ({ ...overload(N), c: Math.floor(N / 1.8) });
  const outbreak = (infected) => ({ N: 1000, c: 1000, alpha: 0, beta: 0.002, mu: 1, theta: 2, initial: { infected } });
  const network = (kind, beta) => ({ ...outbreak(3), N: undefined, network: { generate: { kind, nodes: 12 } }, beta });
  const rows = {
    'Overload, N = 10': overload(10),
    'Overload, N = 100': overload(100),
    'Overload, N = 1,000': overload(1000),
    'Overload, N = 10,000': overload(10_000),
    'Critical load, N = 100': critical(100),
    'Critical load, N = 1,000': critical(1000),
    'Outbreak from 50 of 1,000': outbreak(50),
    'Outbreak from 1 of 1,000': outbreak(1),
    'Outbreak from 3 on a complete graph of 12': network('complete', 0.4),
    'Outbreak from 3 on a star of 12': network('star', 2),
  };
  const guide = readFileSync(new URL('../../docs/guides/methods.md', import.meta.url), 'utf8');

  test.each(Object.entries(rows))('is as the guide says: %s', (name, model) => {
    const input = JSON.parse(JSON.stringify({ ...model, horizon: 20 }));
    const [exact, approximate] = [ask('solve', input), fluid(input)].map((answer) => answer.infected.mean);
    const error = Math.max(...exact.map((mean, k) => Math.abs(mean - approximate[k])));
    const [devices, share] = [error, (100 * error) / (model.N ?? 12)].map((value) => Number(value.toPrecision(2)));
    const row = guide.split('\n').find((line) => line.startsWith(`| ${name} |`));
    expect(row).toBe(`| ${name} | ${devices} | ${share}% |`);
  });
});

test('a fleet that ends up wholly in its units has no count out of range', () => {
  const { recovering, orbit } = fluid({
    N: 2,
    c: 3,
    alpha: 1,
    mu: 0,
    theta: 3,
    beta: 1e-6,
    gamma: 0.01,
    times: [1, 100],
  });
  expect(recovering.mean[1]).toBeLessThanOrEqual(2);
  expect(recovering.mean[1]).toBeCloseTo(2, 9);
  expect(orbit.mean).toEqual([0, 0]);
});
