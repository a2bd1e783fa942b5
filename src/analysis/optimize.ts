import Type from 'typebox';
import type { Warning } from '../errors/warnings.ts';
import { defineAnalysis } from './analysis.ts';
import { toleranceWarnings } from './caveats.ts';
import { tableOf } from './columns.ts';
import { excess } from './optimize/least.ts';
import type { Choice } from './optimize/proof.ts';
import { normaliseOptimize, OptimizeInput, type Threshold } from './optimize/request.ts';
import { chooseUnits, fillCurve, typicalCost } from './optimize/search.ts';
import { type Trial, Trials } from './optimize/trials.ts';
import { answerFields } from './schema/answer.ts';
import { nullable, record } from './schema/common.ts';

const OptimizeOutput = record('OptimizeAnswer', {
  ...answerFields,
  c: nullable(Type.Integer(), 'The least c that meets the goal, or the cheapest. Null where none serves.'),
  value: nullable(Type.Number(), 'With c units: the largest value of the metric, the probability, or the cost.'),
  valueBelow: nullable(Type.Number(), 'The same with one unit fewer. Null where c is 0.'),
  curve: Type.Array(
    record('CurvePoint', {
      c: Type.Integer(),
      value: Type.Number(),
      error: nullable(
        Type.Number(),
        'How far the value may be off; three standard errors in a simulation. Null for an approximation.',
      ),
    }),
    { description: 'Every c that was tried, ascending. Far from the answer, a looser tolerance may have been used.' },
  ),
});

const short = (value: number): number => Number(value.toPrecision(6));

function outOfReach(trials: Trials, goal: Threshold): Warning {
  const { changeAt } = trials.request;
  const nearest = trials.all.reduce((best, trial) =>
    excess(goal, trial) < excess(goal, best) - trials.slack(best) ? trial : best,
  );
  const what = goal.kind === 'metric' ? `keeps ${goal.metric}` : 'makes the probability';
  const bound = `${goal.side === 'atMost' ? 'at most' : 'at least'} ${goal.level}`;
  const early = changeAt ? ` What happens before changeAt = ${changeAt} counts too, and no choice alters it.` : '';
  const detail =
    `No number of units from 0 to ${trials.N} ${what} ${bound}. The nearest is ${short(nearest.value)}, with ` +
    `c = ${nearest.c}.${early} Ease the goal, or change what units cannot: the rates, or the start.`;
  return { code: 'GOAL_OUT_OF_REACH', detail };
}

/** The trials that would change the answer if their values were off by their errors. */
function rivalsOf(trials: Trials, chosen: Trial | undefined): Trial[] {
  const { goal } = trials.request;
  return trials.all.filter((trial) => {
    if (goal.kind !== 'cost') return trial.c <= (chosen?.c ?? Infinity) && Math.abs(excess(goal, trial)) < trial.error;
    return (
      chosen && trial.c !== chosen.c && Math.abs(trial.value - chosen.value) < Math.hypot(trial.error, chosen.error)
    );
  });
}

function doubts(trials: Trials, { proven }: Choice, chosen: Trial | undefined): Warning[] {
  const { goal, method } = trials.request;
  const warnings: Warning[] = [];
  const rivals = method === 'meanField' ? [] : rivalsOf(trials, chosen);
  if (rivals.length > 0) {
    const [first, last] = [rivals[0].c, rivals[rivals.length - 1].c];
    const where = first === last ? `c = ${first}` : `some c from ${first} to ${last}`;
    const [cause, cure] = trials.simulated
      ? ["simulation's noise", 'more runs']
      : ["solver's error", 'a lower tolerance'];
    const detail =
      `With ${where}, the value is within the ${cause} of ${goal.kind === 'cost' ? 'the least cost' : 'the goal'}, ` +
      `so the true answer may differ. Ask with ${cure} to tell.`;
    warnings.push({ code: 'CLOSE_CALL', detail });
  }
  if (!proven) {
    const detail =
      `The answer is the best of the ${trials.all.length} values of c in curve. The others could not all be ruled out ` +
      `in the time allowed, so one of them may ${goal.kind === 'cost' ? 'cost less' : 'meet the goal with fewer units'}.`;
    warnings.push({ code: 'SEARCH_INCOMPLETE', detail });
  }
  return warnings;
}

export const optimize = defineAnalysis({
  name: 'optimize',
  summary: 'How many recovery units are needed',
  description:
    'Chooses c from 0 to N: the least that meets a goal, or the cheapest. With changeAt, the given c holds until that ' +
    'time. It answers with the value at that c and at one fewer, and the curve of all that it tried.',
  input: OptimizeInput,
  output: OptimizeOutput,
  example: { N: 30, alpha: 5, mu: 1, theta: 2, horizon: 10, goal: { metric: 'orbitMean', atMost: 0.5 } },
  normalise: normaliseOptimize,
  cost: (request, context) => {
    const trials = new Trials(request, context);
    const { seconds, states } = typicalCost(trials);
    const guided = request.goal.kind !== 'cost' && !trials.simulated;
    const solves = Math.min(trials.N + 1, guided ? 12 : 4 * Math.log2(trials.N + 1));
    return { seconds: solves * seconds, states, numbers: 3 * solves };
  },
  run: (request, context) => {
    const { goal, question } = request;
    const trials = new Trials(request, context);
    const choice = chooseUnits(trials);
    const { c } = choice;
    const chosen = c === null ? undefined : trials.full(c);
    const below = c ? trials.full(c - 1) : undefined;
    if (choice.proven) fillCurve(trials, c);
    const { solver, warnings } = chosen ?? trials.full(trials.all[trials.all.length - 1].c);
    return {
      c,
      value: chosen?.value ?? null,
      valueBelow: below?.value ?? null,
      curve: trials.all.map((trial) => ({
        c: trial.c,
        value: trial.value,
        error: trial.solver.error === null ? null : trial.error,
      })),
      solver,
      warnings: [
        ...(c === null && goal.kind !== 'cost' ? [outOfReach(trials, goal)] : []),
        ...doubts(trials, choice, chosen),
        ...warnings,
        ...toleranceWarnings(solver, question.tolerance),
      ],
    };
  },
  table: ({ c, curve }) =>
    tableOf([
      ['c', curve.map((point) => point.c)],
      ['value', curve.map((point) => point.value)],
      ['error', curve.map((point) => point.error)],
      ['chosen', curve.map((point) => point.c === c)],
    ]),
});
