import type { Analysis } from './analysis.ts';
import { laplace } from './laplace.ts';
import { solve } from './solve.ts';

/** Every analysis. Routes, GraphQL fields, commands and docs follow this order. */
export const analyses: readonly Analysis[] = [solve, laplace];

export function findAnalysis(name: string): Analysis | undefined {
  return analyses.find((analysis) => analysis.name === name);
}
