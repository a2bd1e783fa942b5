export interface PoissonWeights {
  /** `weights[k]` is P(X = k), for k from 0; it is 0 far below the mean. They sum to 1. */
  weights: Float64Array;
  /** `tails[k]` is P(X > k). Divided by the rate, it weights term k in the integral over the time span. */
  tails: Float64Array;
  /** A bound on the L1 distance of the weights from the true ones, and on the relative one of the tails. */
  error: number;
}

/**
 * The Poisson distribution with this mean, cut where at most `tolerance` of L1 error results. The terms grow outward
 * from the mode by their ratios and are scaled at the end, as Fox and Glynn do, so none underflows. O(mean).
 */
export function poissonWeights(mean: number, tolerance: number): PoissonWeights {
  const mode = Math.floor(mean);
  const upper = [1];
  let total = 1;
  // Past the mode the ratios fall, so a geometric series bounds what is cut off.
  let rest = mean / (mode + 1 - mean);
  // The tails sum to the mean, so below a mean of 1 they are the ones that need the most terms.
  const scale = 2 / (Math.min(1, mean) || 1);
  for (let k = mode + 1; scale * rest > tolerance * total; k++) {
    const term = (upper[upper.length - 1] * mean) / k;
    upper.push(term);
    total += term;
    rest = (term * mean) / (k + 1 - mean);
  }
  const weights = new Float64Array(mode + upper.length);
  weights.set(upper, mode);
  for (let k = mode; k > 0 && weights[k] > 1e-40; k--) {
    weights[k - 1] = (weights[k] * k) / mean;
    total += weights[k - 1];
  }
  const tails = new Float64Array(weights.length);
  for (let k = weights.length - 1; k >= 0; k--) {
    weights[k] /= total;
    if (k > 0) tails[k - 1] = tails[k] + weights[k];
  }
  return { weights, tails, error: (scale * rest) / total };
}
