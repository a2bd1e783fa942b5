import type { Limits } from '../errors/limits.ts';
import { invalid } from '../errors/problems.ts';
import { tooLarge } from './builder.ts';
import { type Graph, graphFromEdges } from './graph.ts';
import { Random } from './random.ts';

export interface Recipe {
  kind: 'complete' | 'star' | 'ring' | 'erdosRenyi' | 'barabasiAlbert';
  nodes: number;
  meanDegree?: number;
  seed?: number;
}

type Link = (a: number, b: number) => void;

interface Generator {
  /** The mean degree where none is given. Kinds without one take none. */
  usualDegree?: number;
  /** The count of edges; for the random kinds, about that. */
  edges(nodes: number, meanDegree: number): number;
  run(link: Link, nodes: number, meanDegree: number, random: Random): void;
}

const FIELD = 'network.generate.meanDegree';
const byDegree = (nodes: number, meanDegree: number): number => (nodes * meanDegree) / 2;

function complete(link: Link, nodes: number): void {
  for (let a = 1; a < nodes; a++) for (let b = 0; b < a; b++) link(a, b);
}

function star(link: Link, nodes: number): void {
  for (let leaf = 1; leaf < nodes; leaf++) link(0, leaf);
}

/** Each node is joined to the meanDegree / 2 nearest on either side. */
function ring(link: Link, nodes: number, meanDegree: number): void {
  if (meanDegree === nodes - 1) complete(link, nodes);
  else if (meanDegree % 2) throw invalid(FIELD, `${FIELD} is ${meanDegree}, but a ring needs an even whole number.`);
  else for (let a = 0; a < nodes; a++) for (let step = 1; 2 * step <= meanDegree; step++) link(a, (a + step) % nodes);
}

/** G(n, p), by geometric jumps over the pairs that are left out (Batagelj and Brandes, 2005). O(nodes + edges). */
function erdosRenyi(link: Link, nodes: number, meanDegree: number, random: Random): void {
  if (meanDegree === 0) return;
  const decay = -Math.log1p(-meanDegree / (nodes - 1));
  for (let a = 1, b = -1; a < nodes; ) {
    b += 1 + Math.floor(random.exponential() / decay);
    while (b >= a && a < nodes) b -= a++;
    if (a < nodes) link(a, b);
  }
}

/**
 * Preferential attachment (Barabási and Albert, 1999), grown from a small complete graph. Each new node brings
 * meanDegree / 2 edges, rounded up or down so that the total keeps pace, to nodes drawn in proportion to their degree.
 */
function barabasiAlbert(link: Link, nodes: number, meanDegree: number, random: Random): void {
  if (meanDegree < Math.min(2, nodes - 1)) {
    throw invalid(FIELD, `${FIELD} is ${meanDegree}, but barabasiAlbert needs at least 2.`);
  }
  const ends = new Uint32Array(Math.ceil(nodes * meanDegree) + 2);
  let count = 0;
  const join: Link = (a, b) => {
    link(a, b);
    ends[count++] = a;
    ends[count++] = b;
  };
  const core = Math.floor(meanDegree) + 1;
  complete(join, core);
  const chosenBy = new Uint32Array(nodes);
  for (let node = core; node < nodes; node++) {
    const earlier = count;
    const goal = Math.min(earlier + 2 * node, 2 * Math.round(byDegree(node + 1, meanDegree)));
    while (count < goal) {
      const target = ends[random.below(earlier)];
      if (chosenBy[target] === node) continue;
      chosenBy[target] = node;
      join(node, target);
    }
  }
}

const generators: Record<Recipe['kind'], Generator> = {
  complete: { edges: (nodes) => byDegree(nodes, nodes - 1), run: complete },
  star: { edges: (nodes) => nodes - 1, run: star },
  ring: { usualDegree: 2, edges: byDegree, run: ring },
  erdosRenyi: { usualDegree: 4, edges: byDegree, run: erdosRenyi },
  barabasiAlbert: { usualDegree: 4, edges: byDegree, run: barabasiAlbert },
};

/** A graph on the ids 0 to nodes − 1. One past a limit is refused before anything is allocated. */
export function generateGraph({ kind, nodes, meanDegree, seed = 1 }: Recipe, limits: Limits): Graph {
  const { usualDegree, edges, run } = generators[kind];
  if (meanDegree !== undefined && usualDegree === undefined) {
    throw invalid(FIELD, `${FIELD} does not apply to a ${kind} network. Leave it out.`);
  }
  const degree = meanDegree ?? Math.min(usualDegree ?? 0, nodes - 1);
  if (degree > nodes - 1) {
    throw invalid(FIELD, `${FIELD} is ${degree}, but with ${nodes} nodes it can be at most ${nodes - 1}.`);
  }
  const expected = Math.round(edges(nodes, degree));
  if (nodes > limits.nodes) throw tooLarge('nodes', limits, nodes);
  if (expected > limits.edges) throw tooLarge('edges', limits, expected);

  // A random count of edges passes this room with a probability below 1e-20.
  const ends = new Uint32Array(2 * Math.ceil(expected + 10 * Math.sqrt(expected) + 50));
  let count = 0;
  const link: Link = (a, b) => {
    ends[count++] = a;
    ends[count++] = b;
  };
  run(link, nodes, degree, new Random(seed));
  return graphFromEdges(
    Array.from({ length: nodes }, (_, node) => String(node)),
    ends.subarray(0, count),
  );
}
