import { describe, expect, it } from 'vitest';
import { quasiStationary } from '../../src/analysis/quasi-stationary.ts';
import { stationary } from '../../src/analysis/stationary.ts';
import { ask, prepared } from '../support/ask.ts';

const paper = { N: 10, c: 5, alpha: 5, mu: 0.4, theta: 2 };
const codesOf = (answer) => answer.warnings.map((warning) => warning.code);

describe('/stationary', () => {
  it("gives the paper's case, with its delays and as a table", () => {
    const answer = ask('stationary', { ...paper, include: ['marginals', 'joint'], moments: 3 });
    expect(answer.orbit.mean).toBeCloseTo(1.85201858766788, 11);
    expect(answer.allBusy).toBeCloseTo(0.651763098785071, 12);
    expect(answer.meanWait).toBeCloseTo(1.02284028678461, 11);
    expect(answer.meanDowntime - answer.meanWait).toBeCloseTo(1 / paper.mu, 11);
    const blocked = answer.joint.p[5].reduce((sum, p, j) => sum + p * 0.5 * (5 - j), 0);
    expect(answer.blocking).toBeCloseTo(blocked / answer.throughput, 12);
    expect(answer.orbit.marginal.p).toHaveLength(6);
    const { columns, rows } = stationary.table(answer);
    expect(rows.map((row) => row[columns.indexOf('orbitQ50')])).toEqual([2]);
  });

  it('keeps the delays right where infections are very rare', () => {
    const answer = ask('stationary', { N: 1e5, c: 100, alpha: 1e-30, beta: 5e-6, mu: 1, theta: 2 });
    expect(answer.throughput).toBeGreaterThan(0);
    expect(answer.meanDowntime - answer.meanWait).toBeCloseTo(1, 8);
  }, 60_000);

  it('has no delays without throughput, and no busy units where there are more than devices', () => {
    expect(ask('stationary', { ...paper, mu: 0 })).toMatchObject({ throughput: 0, blocking: null, meanWait: null });
    expect(ask('stationary', { ...paper, c: 11 }).allBusy).toBe(0);
    expect(ask('stationary', { ...paper, c: 10 }).allBusy).toBeCloseTo((5 / 9) ** 10, 13);
  });

  it('lists the equilibria of the mean field', () => {
    const office = { N: 4000, c: 25, alpha: 0, beta: 0.000182, mu: 1.5, theta: 4, initial: { infected: 60 } };
    const answer = ask('stationary', { ...office, method: 'meanField' });
    expect(answer.equilibria.map((rest) => rest.stable)).toEqual([true, false, true]);
    expect(answer.orbit).toMatchObject({ mean: expect.closeTo(3922.808, 3), variance: null, quantiles: null });
    expect(answer.solver).toMatchObject({ error: null, errorKind: 'approximation' });
  });

  it('refuses what it cannot serve, before it starts', () => {
    const critical = { N: 1e9, c: 555_555_555, alpha: 5e8, mu: 0.4, theta: 2 };
    expect(() => prepared('stationary', critical)).toThrow(/meanField/);
    expect(() => prepared('stationary', { ...paper, immunity: 0.5 })).toThrow(/immunity/);
    const network = { generate: { kind: 'ring', nodes: 10 } };
    expect(() => prepared('stationary', { ...paper, network, beta: 1 })).toThrow(/per-device/);
  });
});

describe('/quasi-stationary', () => {
  it('gives an extinction time past the range of a double by its logarithm', () => {
    const answer = ask('quasiStationary', { N: 5000, c: 5000, alpha: 0, beta: 0.0004, mu: 1, theta: 1 });
    expect(answer).toMatchObject({ meanTime: null, allClear: 0, warnings: [] });
    expect(answer.log10MeanTime).toBeCloseTo(418.264763650934, 8);
    expect(quasiStationary.table(answer).rows[0].at(-1)).toBe(answer.log10MeanTime);
  });

  it('says so where infection can last for ever', () => {
    const answer = ask('quasiStationary', { ...paper, theta: 0 });
    expect(answer).toMatchObject({ meanTime: null, log10MeanTime: null, orbit: { mean: 5 } });
    expect(codesOf(answer)).toEqual(['NO_MEAN_TIME']);
  });
});
