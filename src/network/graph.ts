import { compareIds } from './order.ts';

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

export function edgeCount(graph: Graph): number {
  return graph.neighbours.length / 2;
}

/** The number of the node with this id, by bisection. */
export function nodeNumber(graph: Graph, id: string | number): number | undefined {
  const wanted = String(id);
  let [low, high] = [0, graph.ids.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareIds(graph.ids[middle], wanted) < 0) low = middle + 1;
    else high = middle;
  }
  return graph.ids[low] === wanted ? low : undefined;
}

/**
 * The graph with these edges, in O(nodes + edges). `ids` are in canonical order, and `ends` holds two node numbers
 * for each edge, in any order but without repeats or self-loops.
 */
export function graphFromEdges(ids: readonly string[], ends: Uint32Array, weights: Float64Array | null = null): Graph {
  const offsets = new Uint32Array(ids.length + 1);
  for (let k = 0; k < ends.length; k++) offsets[ends[k] + 1]++;
  for (let node = 0; node < ids.length; node++) offsets[node + 1] += offsets[node];

  // Group the ends by node, and then hand each node to its neighbours in turn, which leaves every row ascending.
  const grouped = new Uint32Array(ends.length);
  const free = offsets.slice();
  for (let k = 0; k < ends.length; k++) grouped[free[ends[k]]++] = weights ? k : ends[k ^ 1];
  const neighbours = new Uint32Array(ends.length);
  const rowWeights = weights && new Float64Array(ends.length);
  free.set(offsets);
  for (let node = 0, k = 0; node < ids.length; node++) {
    for (const last = offsets[node + 1]; k < last; k++) {
      const slot = free[weights ? ends[grouped[k] ^ 1] : grouped[k]]++;
      neighbours[slot] = node;
      if (rowWeights) rowWeights[slot] = weights[grouped[k] >>> 1];
    }
  }
  return { ids, offsets, neighbours, weights: rowWeights?.some((weight) => weight !== 1) ? rowWeights : null };
}

/** A graph in the form that a model's `network` takes. */
export interface ListedGraph {
  nodes: string[];
  edges: [string, string][];
  /** Left out where every weight is 1. */
  weights?: number[];
}

export function listEdges({ ids, offsets, neighbours, weights }: Graph): ListedGraph {
  const edges: ListedGraph['edges'] = [];
  const edgeWeights: number[] = [];
  for (let node = 0; node < ids.length; node++) {
    for (let k = offsets[node]; k < offsets[node + 1]; k++) {
      if (neighbours[k] < node) continue;
      edges.push([ids[node], ids[neighbours[k]]]);
      if (weights) edgeWeights.push(weights[k]);
    }
  }
  return { nodes: [...ids], edges, ...(weights && { weights: edgeWeights }) };
}
