import { figure, theLimit } from '../../errors/limits.ts';
import { Problem } from '../../errors/problems.ts';
import type { Warning } from '../../errors/warnings.ts';
import type { Target } from '../../model/model.ts';
import { checkStates } from '../../solver/distribution.ts';
import type { Accuracy, Cost, Course, Method, Passage, Question, Workspace } from '../../solver/method.ts';
import { methodFor } from '../../solver/methods.ts';
import { explaining } from '../explaining.ts';
import { modelWith, type OptimizeRequest } from './request.ts';

/** The goal's value with one number of units. */
export interface Trial {
  c: number;
  value: number;
  /** How far the value may be from the true one: by the solver's error, or by three standard errors. */
  error: number;
  solver: Accuracy;
  warnings: Warning[];
}

/** The tolerance of a trial that only has to show on which side of something it lies. */
const ROUGH_TOLERANCE = 1e-5;
/** A solve of fewer estimated seconds is never done roughly. */
const QUICK = 0.03;
/** The least that a solve is counted as, so that a budget of seconds also bounds their number. */
const LEAST_SECONDS = 4e-3;
const STANDARD_ERRORS = 3;
/** About how many solves a search takes, to show its progress. */
const USUAL_SOLVES = 8;

/** Solves the model with one c after another, each at most once, and keeps count of the estimated seconds. */
export class Trials {
  readonly N: number;
  readonly simulated: boolean;
  spent = 0;
  private solves = 0;
  private readonly method: Method;
  private readonly known = new Map<number, Trial & { tolerance: number }>();

  constructor(
    readonly request: OptimizeRequest,
    readonly workspace: Workspace,
    /** The estimated seconds that a search always has for ruling out other values of c. */
    readonly patience = 15,
  ) {
    this.N = request.question.model.N;
    this.simulated = request.method === 'simulation';
    this.method = methodFor(request.method, request.question.model);
  }

  /** Ascending in c. */
  get all(): Trial[] {
    return [...this.known.values()].sort((a, b) => a.c - b.c);
  }

  has(c: number): boolean {
    return this.known.has(c);
  }

  cost(c: number, tolerance = this.request.question.tolerance): Cost {
    const cost = this.method.cost(this.question(c, tolerance), this.workspace);
    return { ...cost, seconds: Math.max(LEAST_SECONDS, cost.seconds) };
  }

  /** The estimated seconds of `rough`. */
  seconds(c: number): number {
    return this.has(c) ? 0 : this.cost(c, this.roughTolerance(c)).seconds;
  }

  /** To the tolerance that was asked for. */
  full(c: number): Trial {
    return this.trial(c, this.request.question.tolerance);
  }

  /** To a loose tolerance, where that saves time. */
  rough(c: number): Trial {
    return this.known.get(c) ?? this.trial(c, this.roughTolerance(c));
  }

  /** The part of a trial's error that another solve could change. A simulation with its seed always gives the same. */
  slack(trial: Trial): number {
    return this.simulated ? 0 : trial.error;
  }

  /** Whether c units are never all busy, so that more would change nothing. */
  isAmple(c: number): boolean {
    const { tolerance } = this.request.question;
    const { probability } = this.passage(c, tolerance, { measure: 'recovering', side: 'atLeast', level: c });
    return probability[probability.length - 1] <= (this.simulated ? 0 : tolerance);
  }

  private roughTolerance(c: number): number {
    const { method, question } = this.request;
    const saves = (method === 'rational' || method === 'uniformization') && this.cost(c).seconds > QUICK;
    return saves ? Math.max(question.tolerance, ROUGH_TOLERANCE) : question.tolerance;
  }

  private question(c: number, tolerance: number): Question {
    return { ...this.request.question, model: modelWith(this.request, c), tolerance };
  }

  private attempt<Result>(c: number, tolerance: number, run: (q: Question, workspace: Workspace) => Result): Result {
    const { limits } = this.workspace;
    const { seconds, states } = this.cost(c, tolerance);
    const before = this.solves++;
    const tick = (part: number): void => this.workspace.tick((before + part) / (before + part + USUAL_SOLVES));
    tick(0);
    return explaining(`With c = ${c}`, () => {
      checkStates(states, limits);
      if (this.spent + seconds > limits.runSeconds) {
        const need = `the search needs about ${figure(this.spent + seconds)} seconds`;
        throw new Problem(
          'MODEL_TOO_LARGE',
          `${need}, and ${theLimit(limits, 'runSeconds')}. Use the method meanField.`,
        );
      }
      this.spent += seconds;
      return run(this.question(c, tolerance), { ...this.workspace, tick });
    });
  }

  private passage(c: number, tolerance: number, target: Target): Passage {
    return this.attempt(c, tolerance, (question, workspace) =>
      this.method.passage({ ...question, target, meanTime: false }, workspace),
    );
  }

  private trial(c: number, tolerance: number): Trial {
    const known = this.known.get(c);
    if (known && known.tolerance <= tolerance) return known;
    const { goal } = this.request;
    const result =
      goal.kind === 'passage'
        ? this.passage(c, tolerance, goal.target)
        : this.attempt(c, tolerance, (question, workspace) => this.method.solve(question, workspace));
    const [value, error] = 'snapshots' in result ? this.read(c, result) : this.chance(result);
    const trial = { c, value, error, solver: result.solver, warnings: result.warnings, tolerance };
    this.known.set(c, trial);
    return trial;
  }

  /** The mean field gives no error; it integrates its equations to about the tolerance. */
  private errorOf(value: number, range: number, { error }: Accuracy): number {
    return error === null ? this.request.question.tolerance * value : error * range;
  }

  private probabilityError(p: number, solver: Accuracy): number {
    if (!this.simulated) return this.errorOf(p, 1, solver);
    // With a count near 0 or near the runs, the usual standard error is too small; this is Wilson's interval.
    const share = STANDARD_ERRORS ** 2 / this.request.question.runs;
    return (share * Math.abs(0.5 - p) + Math.sqrt(share * p * (1 - p) + share ** 2 / 4)) / (1 + share);
  }

  private chance({ probability, solver }: Passage): [value: number, error: number] {
    const p = probability[probability.length - 1];
    return [p, this.probabilityError(p, solver)];
  }

  private read(c: number, { snapshots, solver }: Course): [value: number, error: number] {
    const { goal, question } = this.request;
    const end = question.times[question.times.length - 1];
    if (goal.kind === 'cost') {
      const time = snapshots[snapshots.length - 1].cumulative.infectedTime;
      const noise = snapshots.reduce((most, at) => Math.max(most, at.infected.standardError ?? 0), 0);
      const error = this.simulated ? STANDARD_ERRORS * noise * end : this.errorOf(time, this.N * end, solver);
      return [unitPrice(this.request) * c + goal.infectedCost * time, goal.infectedCost * error];
    }
    const metric = goal.kind === 'metric' && goal.metric;
    let [largest, highest] = [0, 0];
    for (const [k, at] of snapshots.entries()) {
      const { mean, standardError } = metric === 'orbitMean' ? at.orbit : at.infected;
      const value = metric === 'allBusy' ? (at.allBusy as number) : mean;
      const meanError = this.simulated ? STANDARD_ERRORS * (standardError ?? 0) : this.errorOf(value, this.N, solver);
      const error = metric === 'allBusy' ? this.probabilityError(value, solver) : meanError;
      const isGiven = question.times[k] === 0 && question.model.start.kind !== 'stationary';
      largest = Math.max(largest, value);
      highest = Math.max(highest, isGiven ? value : value + error);
    }
    return [largest, highest - largest];
  }
}

/** What one unit costs from the change to the last time; 0 where the goal is no cost. */
export function unitPrice({ goal, question: { times }, changeAt }: OptimizeRequest): number {
  return goal.kind === 'cost' ? goal.unitCost * (times[times.length - 1] - (changeAt ?? 0)) : 0;
}
