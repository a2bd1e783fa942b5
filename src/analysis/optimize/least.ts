import { type Choice, lastDistinct, proofDeadline } from './proof.ts';
import type { Threshold } from './request.ts';
import type { Trend } from './trend.ts';
import type { Trial, Trials } from './trials.ts';

/** How far a value is on the wrong side of a threshold. A value at it, but for round-off, is on the right side. */
export function excess({ side, level }: Threshold, { value }: Trial): number {
  return (side === 'atMost' ? value - level : level - value) - 1e-13 * level;
}

class Search {
  constructor(
    private readonly trials: Trials,
    private readonly goal: Threshold,
  ) {}

  /** A rough solve decides, unless it is too close to call or `inFull` expects the answer here. */
  serves(c: number, inFull = false): boolean {
    const { trials, goal } = this;
    const first = inFull ? trials.full(c) : trials.rough(c);
    return excess(goal, Math.abs(excess(goal, first)) > trials.slack(first) ? first : trials.full(c)) <= 0;
  }

  /** Where the line through two trials meets the threshold. It may be infinite, or NaN. */
  private crossing(a: number, b: number): number {
    const [atA, atB] = [a, b].map((c) => excess(this.goal, this.trials.rough(c)));
    return a + ((b - a) * atA) / (atA - atB);
  }

  /** A c that serves while c − 1 does not, between one that fails and one that serves: by secants, or else halving. */
  between(failing: number, serving: number): number {
    let [low, high, halve] = [failing, serving, false];
    while (high - low > 1) {
      const width = high - low;
      const aim: number = halve ? (low + high) / 2 : this.crossing(low, high);
      const c = Math.min(high - 1, Math.max(low + 1, Math.ceil(aim)));
      if (this.serves(c, width <= 3)) high = c;
      else low = c;
      halve = !halve && high - low > width / 2;
    }
    return high;
  }

  /** Steps away from a guess until the answer is passed. So it never solves far from the answer, which can cost more. */
  near(guess: number): number | null {
    const { N } = this.trials;
    const served = this.serves(guess, true);
    const [direction, end] = served ? [-1, 0] : [1, N];
    for (let [c, step, least] = [guess, 1, 1]; c !== end; least *= 2) {
      const next = Math.min(N, Math.max(0, c + direction * step));
      if (this.serves(next, step === 1) !== served) return served ? this.between(next, c) : this.between(c, next);
      const ahead = Math.ceil(direction * (this.crossing(c, next) - next));
      const most = 4 * step + Math.ceil(Math.sqrt(next));
      step = ahead > 0 ? Math.min(most, Math.max(least, ahead)) : most;
      c = next;
    }
    return served ? 0 : null;
  }

  /** Tries 0, 1, 2, 4, … and N, and looks below the first that serves. */
  upward(): number | null {
    const { N } = this.trials;
    for (let [last, c] = [-1, 0]; last < N; [last, c] = [c, Math.min(N, Math.max(1, 2 * c))]) {
      if (this.serves(c)) return this.between(last, c);
    }
    return null;
  }

  /** Tries every c below a candidate, widely spaced ones first, while there is time. */
  prove(candidate: number | null): Choice {
    const { trials } = this;
    const deadline = proofDeadline(trials);
    const end = candidate ?? lastDistinct(trials, (c) => trials.rough(c).value);
    const affordable = Math.ceil(Math.min(end, (deadline - trials.spent) / trials.cost(Math.floor(end / 2)).seconds));
    // Where they cannot all be tried, a few dozen catch any broad range that serves.
    const stride = affordable >= end ? 1 : Math.ceil(end / Math.max(1, Math.min(32, affordable)));
    for (let c = 0; c < end; c += stride) {
      if (trials.spent + trials.seconds(c) > 2 * deadline) return { c: candidate, proven: false };
      if (!this.serves(c)) continue;
      return stride === 1 || c === 0 ? { c, proven: true } : this.prove(this.between(c - stride, c));
    }
    return { c: candidate, proven: stride === 1 };
  }
}

/**
 * The least c that meets a threshold. Where more units are known to help, a c that serves while c − 1 does not is the
 * answer; where they are known to harm, only 0 can be; otherwise every c below a candidate has to be tried.
 */
export function leastUnits(trials: Trials, goal: Threshold, trend: Trend, guess: () => number | undefined): Choice {
  const search = new Search(trials, goal);
  const helps = trend === (goal.side === 'atMost' ? 'falls' : 'rises');
  const from = helps ? guess() : undefined;
  let c: number | null;
  if (trend !== 'unknown' && !helps) c = search.serves(0) ? 0 : null;
  else c = from === undefined ? search.upward() : search.near(from);
  if (trend !== 'unknown' && !trials.simulated) return { c, proven: true };
  // Noise can break a trend among the simulated values, but not among the true ones.
  const choice = search.prove(c);
  return { ...choice, proven: choice.proven || trend !== 'unknown' };
}
