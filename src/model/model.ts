/** The values that a schedule can change. `c` is at most N + 1, which stands for any number above N. */
export interface Rates {
  alpha: number;
  beta: number;
  mu: number;
  theta: number;
  gamma: number;
  c: number;
}

/** The rates that hold from a time until the next stage. */
export interface Stage extends Rates {
  at: number;
}

export interface WeightedState {
  recovering: number;
  orbit: number;
  probability: number;
}

export type Start =
  /** Distinct states, ordered by orbit and then by recovering, whose probabilities sum to 1. */
  | { kind: 'states'; states: WeightedState[] }
  /** The limit from nobody infected, under rates that may differ from those of the first stage. */
  | { kind: 'stationary'; rates: Rates }
  /** Per device: the numbers of the nodes in the graph, of which the first `recovering` hold a unit. */
  | { kind: 'nodes'; nodes: number[]; recovering: number };

export type AlphaScaling = 'uniform' | 'degree';
export type BetaScaling = 'uniform' | 'sourceDegree' | 'targetDegree';

/** Who can infect whom. */
export type Contacts =
  | { kind: 'wellMixed' }
  /** The paper's heterogeneous model: λ(n) = alpha·exposure·(N − n)/N + beta·pressure, for n < N. */
  | { kind: 'tagged'; exposure: number; pressure: number }
  | {
      kind: 'perDevice';
      /** The id of the attachment that holds the graph. */
      network: string;
      edgeCount: number;
      /** Pairs of a node's number and its exposure, ascending, for the nodes where that is not 1. */
      exposure: [number, number][];
      alphaScaling: AlphaScaling;
      betaScaling: BetaScaling;
    };

/** A model in its one normal form. It is plain JSON: it is hashed, and stored with jobs. */
export interface Model {
  N: number;
  contacts: Contacts;
  /** Ascending in time, the first at 0. Each differs from the one before it. */
  stages: Stage[];
  immunity: number;
  /** The state at time 0. Stated starts fit the first stage's `c`; a stationary one may have a surplus. */
  start: Start;
}

export const MEASURES = ['recovering', 'orbit', 'infected'] as const;
export type Measure = (typeof MEASURES)[number];

/** The states at which a passage ends: those where the measure is at least, or at most, the level. */
export interface Target {
  measure: Measure;
  side: 'atLeast' | 'atMost';
  level: number;
}

export function isReached({ measure, side, level }: Target, recovering: number, orbit: number): boolean {
  const value = measure === 'recovering' ? recovering : measure === 'orbit' ? orbit : recovering + orbit;
  return side === 'atLeast' ? value >= level : value <= level;
}

/** The states after `c` is set: whoever is recovering beyond it moves to the orbit. Equal states are merged. */
export function fitStates(states: readonly WeightedState[], c: number): WeightedState[] {
  const moved = states
    .filter((state) => state.probability > 0)
    .map(({ recovering, orbit, probability }) => {
      const surplus = Math.max(0, recovering - c);
      return { recovering: recovering - surplus, orbit: orbit + surplus, probability };
    })
    .sort((a, b) => a.orbit - b.orbit || a.recovering - b.recovering || a.probability - b.probability);
  const merged: WeightedState[] = [];
  for (const state of moved) {
    const last = merged.at(-1);
    if (last?.orbit === state.orbit && last.recovering === state.recovering) last.probability += state.probability;
    else merged.push(state);
  }
  return merged;
}
