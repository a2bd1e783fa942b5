/**
 * An undirected graph without repeats or self-loops, in compressed rows.
 * Nodes are numbered in the canonical order of their ids, so equal graphs are equal in every array.
 */
export interface Graph {
  readonly ids: readonly string[];
  /** The neighbours of node k are at `offsets[k]` up to `offsets[k + 1]`, ascending. Each edge appears twice. */
  readonly offsets: Uint32Array;
  readonly neighbours: Uint32Array;
  /** One for each entry of `neighbours`; null where every weight is 1. */
  readonly weights: Float64Array | null;
}

export function degree(graph: Graph, node: number): number {
  return graph.offsets[node + 1] - graph.offsets[node];
}
