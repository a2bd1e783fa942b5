import { type Choice, lastDistinct, proofDeadline } from './proof.ts';
import type { Trend } from './trend.ts';
import { type Trial, type Trials, unitPrice } from './trials.ts';

/** How many gaps are split before the best so far is followed down to its minimum. */
const FIRST_SPLITS = 6;

class Search {
  private readonly price: number;
  /** No c above this can be cheaper than it. */
  private last: number;

  constructor(
    private readonly trials: Trials,
    private readonly falls: boolean,
  ) {
    this.price = unitPrice(trials.request);
    this.last = trials.N;
  }

  /** The part of a cost that is for the infected. */
  private harm({ c, value }: Trial): number {
    return value - this.price * c;
  }

  /** The cheapest trial; of those that the errors cannot tell from it, the one with the fewest units. */
  best(): Trial {
    const { trials } = this;
    const all = trials.all;
    const ceiling = all.reduce((least, trial) => Math.min(least, trial.value + trials.slack(trial)), Infinity);
    const close = all.filter((trial) => trial.value - trials.slack(trial) <= ceiling);
    const lowest = close.reduce((a, b) => (b.value < a.value ? b : a));
    const redone = [close[0], lowest].some((trial) => trials.full(trial.c) !== trial);
    return redone ? this.best() : close[0];
  }

  /**
   * A c in the most promising gap between trials that may still hold the answer. The middle of what is left of the gap
   * finds minima soonest. Its right end rules out the most, so that is taken when `proving`.
   */
  nextGap(proving: boolean): number | undefined {
    const { trials, price } = this;
    const best = this.best();
    const all = trials.all;
    let [next, promise]: [number | undefined, number] = [undefined, Infinity];
    for (let k = 1; k < all.length; k++) {
      const [left, right] = [all[k - 1], all[k]];
      const least = this.falls ? this.harm(right) - trials.slack(right) : 0;
      // To the left of the best a tie wins, and to its right only a clear gain does.
      const room = best.value + (right.c <= best.c ? 1 : -3) * trials.slack(best) - least;
      const end = Math.min(right.c - 1, this.last, price > 0 ? Math.floor(room / price) : room >= 0 ? Infinity : -1);
      const hope = price * left.c + Math.min(this.harm(left), this.harm(right));
      if (end <= left.c || hope >= promise) continue;
      const sweeps = proving && this.falls && price > 0 && end < right.c - 1;
      [next, promise] = [sweeps ? end : Math.ceil((left.c + end) / 2), hope];
    }
    return next;
  }

  /** Splits gaps while `allows`, and says whether none is left. */
  split(proving: boolean, allows: (c: number) => boolean): boolean {
    for (let c = this.nextGap(proving); c !== undefined; c = this.nextGap(proving)) {
      if (!allows(c)) return false;
      this.trials.rough(c);
    }
    return true;
  }

  /** Closes in on the best trial until both its neighbours have been tried, in steps that grow with the gap's root. */
  descend(): void {
    const { trials } = this;
    for (let reach = Math.ceil(Math.sqrt(this.best().c + 1)); ; ) {
      const { c } = this.best();
      const all = trials.all;
      const k = all.findIndex((trial) => trial.c === c);
      const [below, above] = [c - (all[k - 1]?.c ?? c), Math.min(all[k + 1]?.c ?? c, this.last + 1) - c];
      if (Math.max(below, above) <= 1) return;
      const step = Math.min(reach, Math.max(1, Math.round(0.38 * Math.max(below, above))));
      trials[step > 2 ? 'rough' : 'full'](below >= above ? c - step : c + step);
      if (this.best().c !== c) reach *= 2;
    }
  }

  /** Without a trend, only the price of the units rules out large values of c, unless those are all alike. */
  dropAlike(): void {
    if (!this.falls) this.last = lastDistinct(this.trials, (c) => this.harm(this.trials.rough(c)));
  }
}

/**
 * The c of the least cost, by branch and bound. The cost can have several minima. But between two trials the units cost
 * more than at the left one and, where more units are known to help, the infected cost no less than at the right one.
 */
export function cheapestUnits(trials: Trials, trend: Trend, guess: () => number | undefined): Choice {
  const search = new Search(trials, trend === 'falls' && !trials.simulated);
  for (const c of [0, guess() ?? 0, trials.N]) trials.rough(c);
  let splits = 0;
  search.split(false, () => splits++ < FIRST_SPLITS);
  search.descend();
  search.dropAlike();
  const deadline = proofDeadline(trials);
  let proven = search.split(true, (c) => trials.spent + trials.seconds(c) <= deadline);
  search.descend();
  proven ||= new Search(trials, trend === 'falls').nextGap(true) === undefined;
  return { c: search.best().c, proven };
}
