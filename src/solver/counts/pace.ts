import type { Stretch } from './stretch.ts';

/** The shares of the error that a step aims at. Most take far less, since they are cut to fit the stops. */
const AIM = 1.6;
const MOST_STEPS = 8;
/** What laying a window and factoring cost, in steps. */
const SET_UP = 2.5;
/** A window this many times the size of its core calls for shorter steps. */
export const CROWDED = 2.5;
const MOST_GROWTH = 8;

/** Chooses the length of the steps, and how many share a factorisation. */
export class Pace {
  /** The longest step that is likely to be accurate enough. */
  step: number;
  count = 2;
  /** By how much to lengthen a step whose error is too small to measure. */
  private boldness = 2;
  /** The step that would have been ideal for the last stretch, where its error could be measured. */
  private lastIdeal = 0;

  constructor(
    first: number,
    private readonly order: number,
  ) {
    this.step = first;
  }

  /** After a step whose error was `excess` times what it may be. */
  reject(step: number, excess: number): void {
    this.step = step * Math.min(0.9, Math.max(0.1, this.change(excess) || 0));
    [this.count, this.boldness, this.lastIdeal] = [2, 1.2, 0];
  }

  /** After a stretch that took too wide a window. */
  shorten(step: number, count: number): void {
    if (count <= 2) this.step = step / 2;
    this.count = 2;
  }

  /** After a good stretch. `isNoise` says that its error estimate may be round-off alone, and so is only an upper bound. */
  accept({ step, arrivals }: Stretch, excess: number, isNoise: boolean, padding: number): void {
    const ideal = step * Math.min(2, this.change(excess));
    const before = this.step;
    if (isNoise) {
      if (step > before / 2 && padding < CROWDED) {
        this.step = Math.max(ideal, step * this.boldness);
        this.boldness = Math.min(MOST_GROWTH, this.boldness ** 1.5);
      }
      this.step = Math.max(this.step, before);
      this.lastIdeal = 0;
    } else {
      // The estimate is from the start of the stretch, so the ideal step has moved on since.
      const trend = this.lastIdeal > 0 ? Math.min(1.1, Math.max(0.85, ideal / this.lastIdeal)) : 1;
      [this.step, this.lastIdeal, this.boldness] = [ideal * trend, ideal, 1.2];
    }
    // Each further step saves set-up, and widens the window for all. Where the step changes fast, it is also out of date.
    const cheapest = Math.round(Math.sqrt((SET_UP * arrivals.length) / Math.max(0.01, padding - 1)));
    const isSteady = this.step < 1.25 * before && this.step > 0.9 * before;
    this.count = Math.max(2, Math.min(MOST_STEPS, cheapest, this.count + (isSteady ? 2 : -1)));
  }

  private change(excess: number): number {
    return (AIM / excess) ** (1 / (this.order + 1));
  }
}
