import { expect } from 'vitest';

/** A case of the paper's Table I. */
export const PAPER = { N: 40, c: 5, alpha: 5, mu: 0.4, theta: 2, times: [2, 20] };
export const PAPER_FLAGS = '--N 40 --c 5 --alpha 5 --mu 0.4 --theta 2 --times 2,20';

/** The means are from an independent solver. At most 5 are recovering, so an L1 error of 1e-8 moves them by under 5e-8. */
export function expectPaper(answer) {
  expect(answer.recovering.mean).toEqual([expect.closeTo(4.47125527802158, 7), expect.closeTo(4.94120646196684, 7)]);
}
