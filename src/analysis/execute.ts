import type { Limits } from '../errors/limits.ts';
import { Problem } from '../errors/problems.ts';
import { decodeGraph } from '../network/encoding.ts';
import type { Graph } from '../network/graph.ts';
import type { Analysis, Context, Part } from './analysis.ts';
import { findAnalysis } from './list.ts';
import type { Prepared } from './prepared.ts';

/** What the caller lends to a computation. */
export type Runtime = Pick<Context, 'limits' | 'tick'>;

/** An answer with its id first. Every number in it is finite, so JSON loses nothing of it. */
export type FullAnswer = { id: string } & Record<string, unknown>;

export function analysisNamed(name: string): Analysis {
  const analysis = findAnalysis(name);
  if (!analysis) throw new Problem('NOT_FOUND', `There is no analysis named ${JSON.stringify(name)}.`);
  return analysis;
}

/** Each graph is decoded when first asked for, unless it is in `graphs` already. */
export function contextOf(
  attachments: Prepared['attachments'],
  { limits, tick }: Runtime,
  graphs = new Map<string, Graph>(),
): Context {
  const attachment = (id: string): Uint8Array => {
    if (!Object.hasOwn(attachments, id)) throw new Error(`The request names ${id}, which is not attached to it.`);
    return attachments[id];
  };
  const graph = (id: string): Graph => {
    const found = graphs.get(id) ?? decodeGraph(attachment(id));
    graphs.set(id, found);
    return found;
  };
  return { limits, tick, attachment, graph };
}

/** A runtime that reports no progress and is never cancelled. */
export function unwatched(limits: Limits): Runtime {
  return { limits, tick: () => {} };
}

/** Computes the whole answer on this thread. */
export function execute(prepared: Prepared, runtime: Runtime): FullAnswer {
  const context = contextOf(prepared.attachments, runtime);
  return finish(prepared, analysisNamed(prepared.analysis).run(prepared.request, context));
}

/** How many blocks to spread the work over; with 1, call `execute`. */
export function countBlocks(prepared: Prepared, threads: number): number {
  return analysisNamed(prepared.analysis).blocks?.count(prepared.request, threads) ?? 1;
}

export function executeBlock(prepared: Prepared, index: number, count: number, runtime: Runtime): unknown {
  return spread(prepared, 'blocks').run(prepared.request, index, count, contextOf(prepared.attachments, runtime));
}

/** `blocks` are what `executeBlock` gave, in order. */
export function mergeBlocks(prepared: Prepared, blocks: unknown[], runtime: Runtime): FullAnswer {
  const context = contextOf(prepared.attachments, runtime);
  return finish(prepared, spread(prepared, 'blocks').merge(prepared.request, blocks, context));
}

/** The whole requests that this one is made of, if it is. `preparePart` gives each its id. */
export function listParts(prepared: Prepared): Part[] | undefined {
  return analysisNamed(prepared.analysis).parts?.list(prepared.request);
}

/** `answers` are those of `listParts`, in order and with their ids. */
export function mergeParts(prepared: Prepared, answers: unknown[]): FullAnswer {
  return finish(prepared, spread(prepared, 'parts').merge(prepared.request, answers));
}

function spread<Way extends 'blocks' | 'parts'>(prepared: Prepared, way: Way): NonNullable<Analysis[Way]> {
  const found = analysisNamed(prepared.analysis)[way];
  if (!found) throw new Error(`${prepared.analysis} has no ${way}.`);
  return found;
}

function finish({ id }: Prepared, answer: object): FullAnswer {
  const fault = findNonFinite(answer);
  if (!fault) return { id, ...answer };
  const field = fault.path.join('.');
  if (Number.isNaN(fault.value)) throw new Problem('INTERNAL', `The computation gave no number for ${field}.`);
  throw new Problem(
    'NO_ANSWER',
    `${field} in the answer is past the range of a double. Choose a unit of time that brings the rates and times nearer to 1.`,
  );
}

/** The first NaN or infinity, which JSON would turn into null. */
function findNonFinite(value: unknown): { path: (string | number)[]; value: number } | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : { path: [], value };
  if (typeof value !== 'object' || value === null) return undefined;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const fault = findNonFinite((value as Record<string | number, unknown>)[key]);
    if (fault) return { ...fault, path: [key, ...fault.path] };
  }
  return undefined;
}
