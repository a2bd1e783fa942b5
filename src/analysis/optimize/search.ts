import { unlessTooLarge } from '../explaining.ts';
import { cheapestUnits } from './cheapest.ts';
import { leastUnits } from './least.ts';
import type { Choice } from './proof.ts';
import { trendOf } from './trend.ts';
import { Trials } from './trials.ts';

/** Below this many estimated seconds for a solve, a search is quicker without a guess. */
const WORTH_A_GUESS = 0.01;
/** The estimated seconds that the mean field may spend on proving its own choice. */
const GUESS_SECONDS = 0.2;
/** Beside what the search took, the curve may take this many times a solve at the chosen c, or this many seconds. */
const [CURVE_SOLVES, CURVE_SECONDS] = [3, 0.15];
/** Multiples of the chosen c, in the order in which they add most to a drawing. */
const CURVE_SHARES = [0, 0.5, 1.25, 0.75, 0.25, 1.5, 0.9, 1.1, 2, 0.625, 0.375, 0.125, 0.825, 1.175, 1.375, 1.75];

/** The mean field's choice, where solves are costly enough for a start near the answer to pay. */
function guessOf({ request, workspace, N }: Trials, seconds: number): number | undefined {
  const { method, question } = request;
  if (method === 'meanField' || question.model.contacts.kind === 'perDevice' || seconds < WORTH_A_GUESS)
    return undefined;
  const rough = { ...request, method: 'meanField' as const, question: { ...question, tolerance: 1e-6 } };
  const trials = new Trials(rough, { ...workspace, tick: () => workspace.tick(0) }, GUESS_SECONDS);
  if (trials.cost(N).seconds > seconds / 2) return undefined;
  return unlessTooLarge(() => chooseUnits(trials).c ?? N);
}

/** The estimated seconds and states of a solve with a middling c. */
export function typicalCost(trials: Trials): { seconds: number; states: number } {
  const costs = [0.02, 0.1, 0.25, 0.5, 1].map((share) => trials.cost(Math.ceil(share * trials.N)));
  return costs.sort((a, b) => a.seconds - b.seconds)[2];
}

export function chooseUnits(trials: Trials): Choice {
  const { request } = trials;
  const guess = (): number | undefined => guessOf(trials, typicalCost(trials).seconds);
  const trend = trendOf(request);
  return request.goal.kind === 'cost'
    ? cheapestUnits(trials, trend, guess)
    : leastUnits(trials, request.goal, trend, guess);
}

/** Tries more values of c around the chosen one, as far as that is cheap, so that the curve shows its shape. */
export function fillCurve(trials: Trials, chosen: number | null): void {
  const deadline = trials.spent + Math.max(CURVE_SECONDS, CURVE_SOLVES * trials.cost(chosen ?? trials.N).seconds);
  for (const share of CURVE_SHARES) {
    const c = Math.min(trials.N, Math.round(share * Math.max(chosen ?? trials.N / 2, 4)));
    if (trials.spent + trials.seconds(c) <= deadline) unlessTooLarge(() => trials.rough(c));
  }
}
