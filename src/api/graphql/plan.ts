import {
  type DocumentNode,
  type GraphQLSchema,
  getArgumentValues,
  getVariableValues,
  type OperationDefinitionNode,
} from 'graphql';
import type { Analysis } from '../../analysis/analysis.ts';
import { analyses } from '../../analysis/list.ts';
import type { Prepared } from '../../analysis/prepared.ts';
import { fieldOf, viewOf } from '../../analysis/schema/view.ts';
import { figure, type Limits, theLimit } from '../../errors/limits.ts';
import { Problem } from '../../errors/problems.ts';
import { problemOf } from '../errors.ts';
import type { Operation } from './context.ts';
import { fragmentsOf, type Selected, selectedUnder } from './selection.ts';
import { capitalise } from './types.ts';

/** The mutation that starts an analysis as a job. */
export function starterOf({ name }: Analysis): string {
  return `start${capitalise(name)}`;
}

/**
 * Prepares every analysis that a valid operation asks for, and refuses the whole operation before any has started
 * where together they cost more than one may. A fault in one of them is kept for its own field.
 */
export async function planOperation(
  operation: Operation,
  { schema, document, definition, variables }: Source,
): Promise<void> {
  const { api, plan, request } = operation;
  const { coerced: variableValues, errors } = getVariableValues(
    schema,
    definition.variableDefinitions ?? [],
    variables,
  );
  if (errors) throw new AggregateError(errors);
  const fields = schema.getRootType(definition.operation)?.getFields() ?? {};
  for (const { key, name, node, children } of selectedUnder([definition], {
    fragments: fragmentsOf(document),
    variableValues,
  })) {
    const analysis = analyses.find((candidate) => name === candidate.name || name === starterOf(candidate));
    if (!analysis) continue;
    const input = withoutNulls(getArgumentValues(fields[name], node, variableValues).input);
    const submission = { analysis: analysis.name, input: withIncludes(analysis, input, children) };
    plan.set(key, await api.service.prepare(submission).catch((error) => problemOf(error, request, api)));
    checkTotal(plan, api.limits);
  }
}

interface Source {
  schema: GraphQLSchema;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  variables: Record<string, unknown>;
}

function checkTotal(plan: Operation['plan'], limits: Limits): void {
  const accepted = [...plan.values()].filter((entry): entry is Prepared => !(entry instanceof Problem));
  if (accepted.length < 2) return;
  const sum = (amounts: Iterable<number>): number => [...amounts].reduce((total, amount) => total + amount, 0);
  const seconds = sum(new Map(accepted.map(({ id, cost }) => [id, cost.seconds])).values());
  const bytes = sum(accepted.flatMap(({ attachments }) => Object.values(attachments).map(({ length }) => length)));
  const refuse = (need: string, limit: keyof Limits): never => {
    const detail = `Together the analyses of this query need ${need} or more, and ${theLimit(limits, limit)}. Split it.`;
    throw new Problem('QUERY_TOO_LARGE', detail);
  };
  if (seconds > limits.runSeconds) refuse(`${figure(seconds)} seconds`, 'runSeconds');
  if (bytes > limits.fileBytes) refuse(`${figure(bytes)} bytes of networks and tables`, 'fileBytes');
}

/** An input as REST takes it: a field that is null is one left out. */
export function withoutNulls(input: unknown): Record<string, unknown> {
  const clean = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(clean);
    return typeof value === 'object' ? withoutNulls(value) : value;
  };
  const given = Object.entries(input as object).filter(([, value]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, clean(value)]));
}

/** Adds to `include` each bulky part that is selected. An answer without a time axis calls its marginals `marginal`. */
function withIncludes(analysis: Analysis, input: Record<string, unknown>, selection: Selected[]): object {
  const namesIn = (fields: Selected[]): string[] =>
    fields.flatMap(({ name, children }) => [name, ...namesIn(children)]);
  const selected = namesIn(selection).map((name) => (name === 'marginal' ? 'marginals' : name));
  const offered = fieldOf(viewOf(analysis.input), 'include')?.items?.enum ?? [];
  const implied = offered.filter((part) => selected.includes(part));
  if (implied.length === 0) return input;
  return { ...input, include: [...new Set([...((input.include as string[] | undefined) ?? []), ...implied])] };
}
