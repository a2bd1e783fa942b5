import type { Trials } from './trials.ts';

/** What a search found. */
export interface Choice {
  /** Null where no c serves. */
  c: number | null;
  /** Whether every other c was tried or ruled out. */
  proven: boolean;
}

/** Up to this many devices, every c is tried that must be, however long it takes. */
const FEW_DEVICES = 16;

/** The estimated seconds up to which a search that has its candidate goes on to prove it. */
export function proofDeadline({ N, spent, patience, workspace }: Trials): number {
  if (N <= FEW_DEVICES) return Infinity;
  return Math.min(Math.max(spent + patience, 3 * spent), workspace.limits.runSeconds / 2);
}

/** A c that was tried and above which all are alike, because its units are never all busy; otherwise N. */
export function lastDistinct(trials: Trials, valueAt: (c: number) => number): number {
  const { N } = trials;
  const ample = trials.rough(N);
  const alike = trials.all.filter(
    (trial) =>
      trial.c < N &&
      Math.abs(valueAt(trial.c) - valueAt(N)) <= trials.slack(trial) + trials.slack(ample) + 1e-12 * ample.value,
  );
  return alike.slice(0, 4).find(({ c }) => trials.isAmple(c))?.c ?? N;
}
