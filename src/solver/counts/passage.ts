import type { Warning } from '../../errors/warnings.ts';
import { chainOf } from '../../model/chain.ts';
import { meanPassageTime, PAST_RANGE } from '../long-run/mean-passage.ts';
import type { Passage, PassageQuestion, Workspace } from '../method.ts';
import type { Flow } from './flow.ts';
import type { Route } from './methods.ts';

const TOO_LONG: Warning = {
  code: 'MEAN_TIME_UNKNOWN',
  detail: 'The mean time is finite, but past the range of a double (1.8e308), so it is null.',
};

/** The time so far, plus the mean time that is left under the last rates. */
function meanTimeOf(flow: Flow, { model, target, tolerance }: PassageQuestion, workspace: Workspace): number {
  const chain = chainOf(model, model.stages[model.stages.length - 1]);
  if (flow.distribution.levels === 0) return flow.massTime;
  return (
    flow.massTime +
    meanPassageTime(chain, flow.distribution, target, tolerance, { ...workspace, tick: () => workspace.tick(1) })
  );
}

/** The probabilities of a passage along a route, and its mean time. */
export function passageOf(route: Route, question: PassageQuestion, workspace: Workspace): Passage {
  const lastChange = question.model.stages[question.model.stages.length - 1].at;
  const asked = new Set(question.times);
  const times = question.meanTime ? [...new Set(asked).add(lastChange)].sort((a, b) => a - b) : question.times;
  const probability: number[] = [];
  let [error, steps, k] = [0, 0, 0];
  let meanTime: number | null = null;
  for (const { flow } of route.stops({ ...question, times }, workspace, question.target)) {
    const time = times[k++];
    if (asked.has(time)) probability.push(Math.min(1, Math.max(probability.at(-1) ?? 0, flow.arrived)));
    if (question.meanTime && time === lastChange) meanTime = meanTimeOf(flow, question, workspace);
    [error, steps] = [Math.max(error, flow.error), flow.steps];
  }
  const solver = { method: route.method, error, errorKind: route.errorKind, steps };
  return {
    probability,
    standardError: null,
    meanTime: meanTime !== null && meanTime < PAST_RANGE ? meanTime : null,
    solver,
    warnings: meanTime === PAST_RANGE ? [TOO_LONG] : [],
  };
}
