import { Problem } from '../../errors/problems.ts';
import type { Scheme } from '../kernel/kernel.ts';
import { fastestRate } from '../window/fastest-rate.ts';
import { MovingWindow } from '../window/window.ts';
import { advanced, type Flow, type Leg } from './flow.ts';
import { PADE_5_6, PADE_7_8 } from './pade.ts';

/** The error of a pair of steps, as a multiple of the scheme's check: two steps, and half as much again for safety. */
const PAIR_ERROR = 3;
/** The share of a pair's error that goes to mass lost at the window's edge. */
const EDGE_SHARE = 0.1;
const MOST_GROWTH = 8;
const MOST_FAILURES = 200;

interface Order {
  scheme: Scheme;
  /** What round-off adds to a pair's error. It grows with the weights, which cancel. */
  roundOff: number;
  /** An estimate below this may be round-off alone. */
  noise: number;
}

const FAST: Order = { scheme: PADE_7_8, roundOff: 1e-12, noise: 2e-12 };
const FINE: Order = { scheme: PADE_5_6, roundOff: 8e-14, noise: 2e-13 };

/** The length of the next two steps, at most `h`, so that every stop is met: at a pair's end, or in its middle. */
function fitToStops(
  h: number,
  time: number,
  stop: number,
  next: number | undefined,
): { step: number; middle: number; end: number } {
  const distance = stop - time;
  let steps = Math.ceil(distance / h);
  const slack = 4 * Number.EPSILON * stop;
  if (steps % 2 === 1 && (next === undefined || stop + distance / steps > next + slack)) steps++;
  const step = distance / steps;
  if (steps > 1) return { step, middle: time + step, end: steps === 2 ? stop : time + 2 * step };
  return { step, middle: stop, end: stop + step >= (next as number) - slack ? (next as number) : stop + step };
}

/**
 * Inverts the paper's transform P*(s) = p·(sI − Q)⁻¹ step by step. A step of length h applies an L-stable Padé approximant
 * of exp(hQ) in partial fractions: one solve at s = pole/h for each conjugate pair, all in one pass of the kernel. So the
 * length of a step follows how fast the distribution changes, and not the largest rate.
 *
 * Steps come in pairs on one factorisation. With D the denominator and A/B the diagonal approximant of one order more,
 * p₀·(A/D) − p₁·(B/D) is about the error of the first step, and costs no further solve.
 */
export function* rational(flow: Flow, leg: Leg): Generator<void> {
  const { region, stops, kernel } = leg;
  const { scheme, roundOff, noise } = leg.share() < 1.5 * FAST.noise ? FINE : FAST;
  const window = new MovingWindow(region, kernel, leg.limits);
  let h = 1 / fastestRate(flow.distribution, region.chain);
  let growth = 2;
  // A leg keeps its own clock, so that its first steps can be far shorter than the time at which it starts.
  const [origin, ends] = [flow.time, stops.map((stop) => stop - flow.time)];
  for (let stop = 0, time = 0, failures = 0; stop < stops.length; ) {
    leg.tick();
    if (++failures > MOST_FAILURES)
      throw new Problem('NO_ANSWER', `The solver finds no accurate step at time ${flow.time}.`);
    const share = Math.max(leg.share(), 2 * noise);
    const { step, middle, end } = fitToStops(Math.min(h, ends[stop]), time, ends[stop], ends[stop + 1]);
    if (!window.open(flow.distribution, 2 * step, EDGE_SHARE * share)) {
      h = step / 2;
      continue;
    }
    kernel.factor(region.chain, step, scheme);
    kernel.firstStep();
    const firstHalf = middle === ends[stop] && window.survey(step);
    const error = PAIR_ERROR * kernel.secondStep();
    const change = ((0.6 * share) / error) ** (1 / (scheme.order + 1));
    const whole = window.survey(step);
    if (!(error <= 2 * share)) {
      h = step * Math.min(0.9, Math.max(0.1, change || 0));
      growth = 1.25;
      continue;
    }
    if (!window.judge(whole)) {
      if (window.padding > 4) h = step / 2;
      continue;
    }

    const between = firstHalf && kernel.middle.slice(0, window.states);
    const isCrowded = window.padding > 4;
    const before = { ...flow, steps: flow.steps + 2, distribution: window.keep(kernel.end) };
    if (firstHalf && between) {
      const distribution = { ...before.distribution, p: between };
      Object.assign(flow, advanced(before, firstHalf, window.dropped, error + roundOff), {
        time: stops[stop++],
        distribution,
      });
      yield;
    }
    [time, failures] = [end, 0];
    Object.assign(flow, advanced(before, whole, window.dropped, error + roundOff), { time: origin + end });
    if (end === ends[stop]) {
      flow.time = stops[stop++];
      yield;
    }
    // An estimate that may be all round-off says only that a longer step is worth a try.
    growth = error < noise ? Math.min(MOST_GROWTH, growth ** 1.5) : 1.25;
    const proposed = step * (error < noise && !isCrowded ? Math.max(growth, Math.min(change, 2)) : Math.min(change, 2));
    h = step < h && change > 1 ? Math.max(proposed, Math.min(h, 4 * step)) : proposed;
  }
}
