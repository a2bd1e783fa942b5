import { Buffer } from 'node:buffer';
import type { Limits } from '../errors/limits.ts';
import { Problem } from '../errors/problems.ts';
import type { Warning } from '../errors/warnings.ts';
import { GraphBuilder } from './builder.ts';
import type { Graph } from './graph.ts';

export const NETWORK_FORMATS = [
  'edgeList',
  'zeek',
  'adjacencyMatrix',
  'matrixMarket',
  'graphml',
  'gml',
  'dot',
  'nodeLink',
] as const;
export type NetworkFormat = (typeof NETWORK_FORMATS)[number];

export interface ImportOptions {
  /** The two ends, by position from 1 or by header. */
  columns?: string[];
  /** A column or attribute, or `count` for the number of repeats. */
  weights?: string;
  /** CIDR ranges: only the nodes inside them are kept. */
  subnet?: string[];
}

export interface ImportedNetwork {
  graph: Graph;
  format: NetworkFormat;
  warnings: Warning[];
}

/** The graph in a file. */
export function importNetwork(bytes: Uint8Array, _options: ImportOptions, limits: Limits): ImportedNetwork {
  const builder = new GraphBuilder(limits);
  for (const [index, line] of Buffer.from(bytes).toString().split('\n').entries()) {
    if (!line.trim() || line.startsWith('#')) continue;
    const ends = line.trim().split(/[\s,]+/);
    if (ends.length !== 2) throw new Problem('INVALID_FILE', `Line ${index + 1} needs two nodes.`, { line: index + 1 });
    builder.link(builder.node(ends[0]), builder.node(ends[1]));
  }
  if (builder.nodeCount === 0) throw new Problem('INVALID_FILE', 'The file is empty.');
  return { graph: builder.build(), format: 'edgeList', warnings: [] };
}
