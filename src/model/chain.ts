import { firstWhere } from './bisection.ts';
import type { Model, Rates } from './model.ts';

/**
 * The chain on counts (i recovering, j in the orbit) under constant rates: equation 4 of the paper, with
 * contagion and recovery without a unit added. It serves the well-mixed and the tagged-node model.
 */
export interface Chain {
  N: number;
  c: number;
  mu: number;
  theta: number;
  gamma: number;
  /** Infection from outside, per susceptible device. */
  outside: number;
  /** Contagion, per pair of an infected and a susceptible device. */
  contagion: number;
  /** Infection by a tagged node's neighbours, which holds while anyone is susceptible. */
  pressure: number;
}

/** For a per-device model, this is the chain of its complete graph. */
export function chainOf({ N, contacts }: Pick<Model, 'N' | 'contacts'>, rates: Rates): Chain {
  const { alpha, beta, mu, theta, gamma, c } = rates;
  const tagged = contacts.kind === 'tagged';
  return {
    N,
    c,
    mu,
    theta,
    gamma,
    outside: (tagged ? alpha * contacts.exposure : alpha) / N,
    contagion: tagged ? 0 : beta,
    pressure: tagged ? beta * contacts.pressure : 0,
  };
}

/** λ(n), the rate of infections while n devices are infected. */
export function infectionRate(chain: Chain, n: number): number {
  return n < chain.N ? (chain.outside + chain.contagion * n) * (chain.N - n) + chain.pressure : 0;
}

/**
 * The least n ≥ c at which infections outrun units that are never idle, λ(n) > c·mu + (n − c)·gamma, or null.
 * The excess is concave in n, so this is a bisection below its top. O(log N).
 */
export function tippingPoint(chain: Chain): number | null {
  const { N, c, mu, gamma, outside, contagion } = chain;
  if (c >= N) return null;
  const outruns = (n: number): boolean => infectionRate(chain, n) > c * mu + (n - c) * gamma;
  if (outruns(c)) return c;
  const vertex = contagion > 0 ? (N - (outside + gamma) / contagion) / 2 : c;
  const top = [Math.floor(vertex), Math.ceil(vertex)].map((n) => Math.min(N - 1, Math.max(c, n))).find(outruns);
  return top === undefined ? null : firstWhere(c + 1, top, outruns);
}

/** The time until which no infection can happen; infinite where none ever can. */
export function quietUntil(model: Model): number {
  const infects = ({ outside, contagion, pressure }: Chain): boolean => outside + contagion + pressure > 0;
  return model.stages.find((stage) => infects(chainOf(model, stage)))?.at ?? Infinity;
}
