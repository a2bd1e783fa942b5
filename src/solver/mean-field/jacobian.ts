import { addScaled } from '../vectors.ts';
import { bicgstab } from './bicgstab.ts';
import type { Equations } from './equations.ts';

/**
 * Solves (I/h − J) d = b for the Jacobian J of the equations at one state. Each group's own three equations are
 * eliminated directly, and the one share of admitted demand by the formula of Sherman and Morrison: O(N). Contagion
 * between groups needs an iteration, so it is in J only where that is `coupled`; the stepper keeps its order
 * with any J.
 */
export class Jacobian {
  private readonly force: Float64Array;
  private readonly susceptible: Float64Array;
  /** What each group asks of the units. */
  private readonly asked: Float64Array;
  private admitted = 1;
  /** The derivative of the admitted share by the demand. */
  private crowding = 0;
  private coupled = false;
  private inverseStep = 0;

  /** The response to a unit change of the admitted share, and the change of demand that it brings. */
  private readonly shareResponse: Float64Array;
  private shareDemand = 0;

  private readonly scratch: Float64Array;
  private readonly infected: Float64Array;
  private readonly inflow: Float64Array;
  private solveContagion: ((b: Float64Array) => boolean) | undefined;

  constructor(
    private readonly equations: Equations,
    private readonly tick: () => void,
  ) {
    const perGroup = (): Float64Array => new Float64Array(equations.groups.count);
    [this.force, this.susceptible, this.asked, this.infected, this.inflow] = Array.from({ length: 5 }, perGroup);
    this.shareResponse = new Float64Array(equations.length);
    this.scratch = new Float64Array(equations.length);
  }

  /** Takes J at the state that the equations last evaluated. */
  freeze(state: Float64Array, coupled: boolean): void {
    const { groups, rates, force, infections, admitted, demand, busy, exhausted } = this.equations;
    const n = groups.count;
    for (let k = 0; k < n; k++) {
      this.force[k] = force[k];
      this.susceptible[k] = exhausted ? 0 : state[2 * n + k] - state[k] - state[n + k];
      this.asked[k] = infections[k] + rates.theta * state[n + k];
    }
    this.admitted = admitted;
    this.crowding = busy && admitted > 0 ? -admitted / demand : 0;
    this.coupled = coupled && rates.beta > 0;
  }

  /** Readies `solve` for this h. */
  prepare(step: number): void {
    this.inverseStep = 1 / step;
    if (this.crowding !== 0) this.shareDemand = this.eliminate(null, null, 1, this.shareResponse);
  }

  /** Gives false where the iteration failed, as it may for a step that is too long. */
  solve(b: Float64Array, d: Float64Array): boolean {
    const n = this.equations.groups.count;
    this.solveUncoupled(b, null, d);
    if (this.coupled) {
      for (let k = 0; k < n; k++) this.infected[k] = d[k] + d[n + k];
      this.solveContagion ??= bicgstab(n, (infected, product) => {
        this.tick();
        this.solveUncoupled(null, this.contagion(infected), this.scratch);
        for (let k = 0; k < n; k++) product[k] = infected[k] - this.scratch[k] - this.scratch[n + k];
      });
      if (!this.solveContagion(this.infected)) return false;
      this.solveUncoupled(b, this.contagion(this.infected), d);
    }
    d[3 * n] = (b[3 * n] + this.equations.recovering(d)) / this.inverseStep;
    d[3 * n + 1] = (b[3 * n + 1] + this.equations.orbit(d)) / this.inverseStep;
    return true;
  }

  /** The change of infections that a change of the infected brings about in their neighbours. */
  private contagion(infected: Float64Array): Float64Array {
    const { inflow, susceptible } = this;
    const { groups, rates } = this.equations;
    groups.spread(infected, inflow);
    for (let k = 0; k < inflow.length; k++) inflow[k] *= rates.beta * susceptible[k];
    return inflow;
  }

  private solveUncoupled(b: Float64Array | null, inflow: Float64Array | null, d: Float64Array): void {
    const demand = this.eliminate(b, inflow, 0, d);
    const { crowding } = this;
    if (crowding !== 0) addScaled(d, (crowding * demand) / (1 - crowding * this.shareDemand), this.shareResponse);
  }

  /** Each group by itself, given the change of contagion and of the admitted share. Gives the change of demand. */
  private eliminate(b: Float64Array | null, inflow: Float64Array | null, share: number, d: Float64Array): number {
    const { groups, rates, immunity, exhausted } = this.equations;
    const { mu, theta, gamma } = rates;
    const { force, asked, admitted: p, inverseStep: r } = this;
    const n = groups.count;
    const keepX = 1 / (r + mu);
    const keepY = 1 / (r + p * theta + gamma);
    const loss = immunity / r;
    const reinfected = exhausted ? 1 - immunity : 0;
    // Each unknown is a part that does not depend on the change f of infections, plus a multiple of f.
    const yPerF = (1 - p) * keepY;
    const xPerF = p * (1 + theta * yPerF) * keepX;
    const recoveriesPerF = mu * xPerF + gamma * yPerF;
    const takenPerF = xPerF + yPerF + loss * recoveriesPerF;
    const restPerF = 1 - reinfected * recoveriesPerF;
    let demand = 0;
    for (let k = 0; k < n; k++) {
      const y = ((b ? b[n + k] : 0) - asked[k] * share) * keepY;
      const x = ((b ? b[k] : 0) + asked[k] * share + p * theta * y) * keepX;
      const recoveries = mu * x + gamma * y;
      const v = (b ? b[2 * n + k] / r : 0) - loss * recoveries;
      const f =
        (force[k] * (v - x - y) + reinfected * recoveries + (inflow ? inflow[k] : 0)) /
        (restPerF + force[k] * takenPerF);
      d[k] = x + xPerF * f;
      d[n + k] = y + yPerF * f;
      d[2 * n + k] = v - loss * recoveriesPerF * f;
      demand += f + theta * d[n + k];
    }
    return demand;
  }
}
