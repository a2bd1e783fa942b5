import { execute, unwatched } from '../../src/analysis/execute.ts';
import { prepare } from '../../src/analysis/prepare.ts';
import { defaultLimits } from '../../src/errors/limits.ts';

export const prepared = (analysis, input, limits = defaultLimits) => prepare({ analysis, input }, { limits });

/** The answer of an analysis, by the way that every request takes. */
export const ask = (analysis, input, limits = defaultLimits) =>
  execute(prepared(analysis, input, limits), unwatched(limits));
