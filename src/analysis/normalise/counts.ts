import { Problem } from '../../errors/problems.ts';
import type { Model } from '../../model/model.ts';
import type { Report } from '../../solver/statistics.ts';
import type { Intake } from '../analysis.ts';
import type { ModelInput } from '../schema/model.ts';
import type { ReportInput } from '../schema/question.ts';
import { DEFAULT_TOLERANCE, normaliseModel } from './model.ts';
import { normaliseReport } from './question.ts';

/** A question about the chain on counts: the well-mixed or the tagged-node model, without immunity. */
export interface CountsRequest {
  model: Model;
  tolerance: number;
  report: Report;
}

export function normaliseCounts(
  input: ModelInput & ReportInput,
  intake: Intake,
  route: string,
  distributions = 1,
): CountsRequest {
  const model = normaliseModel(input, intake);
  if (model.contacts.kind === 'perDevice') {
    const detail = `${route} does not take the per-device model. Give node for the tagged-node model, or N in place of network.`;
    throw new Problem('UNSUPPORTED_METHOD', detail, { field: 'network' });
  }
  if (model.immunity > 0) {
    const detail = `${route} does not take a model with immunity. Leave immunity out, or use /solve.`;
    throw new Problem('UNSUPPORTED_METHOD', detail, { field: 'immunity' });
  }
  const report = normaliseReport(input, model, distributions, intake.limits);
  return { model, tolerance: input.tolerance ?? DEFAULT_TOLERANCE, report };
}
