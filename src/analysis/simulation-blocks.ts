import type { TObject } from 'typebox';
import { CHUNKS, type Simulator } from '../solver/simulation/blocks.ts';
import type { Analysis, Answer, Context } from './analysis.ts';
import type { CourseRequest } from './normalise/question.ts';

/** The `blocks` of an analysis that shares out the runs of a simulation. Other methods stay on one thread. */
export function simulationBlocks<Request extends CourseRequest, Asked, Block, Found, Output extends TObject>(
  simulator: Simulator<Asked, Block, Found>,
  questionOf: (request: Request) => Asked,
  answerOf: (request: Request, found: Found, context: Context) => Answer<Output>,
): Analysis<TObject, Request, Output>['blocks'] {
  return {
    count: ({ method, question }, threads) => (method === 'simulation' ? Math.min(threads, question.runs, CHUNKS) : 1),
    run: (request, index, count, context) => simulator.run(questionOf(request), { index, count }, context),
    merge: (request, blocks, context) =>
      answerOf(request, simulator.merge(questionOf(request), blocks as Block[], context), context),
  };
}
