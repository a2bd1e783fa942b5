import { INFECTION_RATES, type InfectionRate, infectionsPer, type Pair, type Setting } from './fit.ts';
import type { Counts } from './forecast.ts';
import { QuasiLikelihood, type Term } from './quasi-likelihood.ts';

/** A first look at counts, without the solver. */
export interface Balance {
  /** The rates that are not given and that act at these counts. */
  free: InfectionRate[];
  guess: Pair;
  /** For each rate, the value at which it causes one infection in an average interval. */
  unit: Pair;
  /** For each rate, the value at which it causes all that happened. */
  ample: Pair;
}

/** Regresses each rise, plus the recoveries of units that are never idle, on λ by the trapezoid rule on halves. O(counts). */
export function balanceOf({ times, infected }: Counts, setting: Setting): Balance {
  const { c, given } = setting;
  const { alpha = 0, beta = 0, mu = 0, gamma = 0 } = given;
  const [a, b] = INFECTION_RATES.map((name) => infectionsPer(name, setting));
  const recoveryRate = (n: number): number => mu * Math.min(n, c) + gamma * Math.max(0, n - c);
  const exposure = { alpha: 0, beta: 0 };
  let events = 0;
  const terms = Array.from({ length: times.length - 1 }, (_, k): Term => {
    const [from, to] = [infected[k], infected[k + 1]];
    // The middle keeps a rate in view that acts only between the two counts.
    const over = (rate: (n: number) => number): number =>
      ((times[k + 1] - times[k]) * (rate(from) + 2 * rate((from + to) / 2) + rate(to))) / 4;
    const meanSlope = { alpha: over(a), beta: over(b) };
    const variance = 1 + Math.abs(to - from) + over(recoveryRate);
    exposure.alpha += meanSlope.alpha;
    exposure.beta += meanSlope.beta;
    events += variance;
    const residual = to - from + over(recoveryRate) - alpha * meanSlope.alpha - beta * meanSlope.beta;
    return { residual, variance, meanSlope, varianceSlope: { alpha: 0, beta: 0 } };
  });

  const free = INFECTION_RATES.filter((name) => given[name] === undefined && exposure[name] > 0);
  const causing = (count: number): Pair => ({ alpha: count / exposure.alpha, beta: count / exposure.beta });
  const ample = causing(events);
  // It starts above 0, so that it can be doubled.
  const guess = new QuasiLikelihood(terms, { alpha, beta }).best(free, {
    alpha: [ample.alpha / 1000, ample.alpha],
    beta: [ample.beta / 1000, ample.beta],
  });
  return { free, guess, unit: causing(terms.length), ample };
}
