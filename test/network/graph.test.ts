import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { graphOf } from '../../src/analysis/normalise/network.ts';
import { defaultLimits } from '../../src/errors/limits.ts';
import { decodeGraph, encodeGraph, graphId } from '../../src/network/encoding.ts';
import { degree, edgeCount, nodeNumber } from '../../src/network/graph.ts';
import { canonicalOrder, compareIds } from '../../src/network/order.ts';
import { Random } from '../../src/network/random.ts';
import { edgesOf, refusal } from './support.ts';

const graph = (input, limits = {}) => graphOf(input, { limits: { ...defaultLimits, ...limits }, storedNetwork: null });
const generated = (kind, nodes, more = {}) => graph({ generate: { kind, nodes, ...more } });
const id = fc.string({ unit: fc.constantFrom(...'0019ab-.é'), minLength: 1, maxLength: 14 });

describe('the order of ids', () => {
  it('takes digits by their value, and keeps 007 apart from 7', () => {
    const ordered = ['007', '7', '10', '10.0.0.2', '10.0.0.10', 'Pc3', 'pc2', 'pc10', 'pc10a'];
    expect(ordered.toReversed().sort(compareIds)).toEqual(ordered);
  });

  it('is total, and the bulk sort follows it', () => {
    const numbers = fc.uniqueArray(fc.nat().map(String));
    const named = fc.uniqueArray(
      fc.tuple(fc.constantFrom('pc', 'pc0', 'pc-', '10.0.'), fc.nat(300)).map((p) => p.join('')),
    );
    const check = (ids) => {
      const sorted = Array.from(canonicalOrder(ids), (k) => ids[k]);
      expect(new Set(sorted)).toEqual(new Set(ids));
      expect(sorted.every((a, i) => sorted.every((b, j) => Math.sign(compareIds(a, b)) === Math.sign(i - j)))).toBe(
        true,
      );
    };
    fc.assert(fc.property(fc.oneof(fc.uniqueArray(id, { size: 'medium' }), numbers, named), check), {
      seed: 1,
      numRuns: 300,
    });
  });
});

describe('listed edges', () => {
  it('give one graph in any order and direction, and with repeats', () => {
    const check = (edges) => {
      const built = graph({ edges });
      const pairs = new Set(edges.filter(([a, b]) => a !== b).map((pair) => pair.toSorted().join(' ')));
      expect(edgeCount(built)).toBe(pairs.size);
      expect(graph({ edges: [...edges.map(([a, b]) => [b, a]).reverse(), ...edges] })).toEqual(built);
      expect(built.ids.map((name) => nodeNumber(built, name))).toEqual([...built.ids.keys()]);
      expect(nodeNumber(built, 'absent')).toBeUndefined();
    };
    fc.assert(fc.property(fc.array(fc.tuple(id, id), { minLength: 1, maxLength: 900, size: 'max' }), check), {
      seed: 2,
      numRuns: 20,
    });
  });

  it('take 2 and "2" for one node, and keep isolated ones', () => {
    const built = graph({
      edges: [
        [2, 1],
        ['2', 3],
        [4, 4],
      ],
      weights: [0.5, 2, 9],
      nodes: [5, '1'],
    });
    expect(built.ids).toEqual(['1', '2', '3', '4', '5']);
    expect(edgesOf(built)).toEqual(['1-2:0.5', '2-3:2']);
  });

  it.each([
    [{}, 'network'],
    [{ id: 'x', edges: [] }, 'network'],
    [{ edges: [] }, 'network.edges'],
    [{ id: 'x', nodes: [1] }, 'network.nodes'],
    [{ edges: [[1, 2]], weights: [1, 2] }, 'network.weights'],
    [
      {
        edges: [
          [1, 2],
          [2, 1],
        ],
        weights: [1, 2],
      },
      'network.weights.1',
    ],
    [{ edges: [[1, 2 ** 53]] }, 'network.edges.0'],
    [{ generate: { kind: 'ring', nodes: 9, meanDegree: 3 } }, 'network.generate.meanDegree'],
    [{ generate: { kind: 'star', nodes: 9, meanDegree: 2 } }, 'network.generate.meanDegree'],
    [{ generate: { kind: 'erdosRenyi', nodes: 9, meanDegree: 9 } }, 'network.generate.meanDegree'],
  ])('refuse %j', (input, field) => {
    expect(refusal(() => graph(input))).toMatchObject({ code: 'INVALID_INPUT', field });
  });
});

describe('generators', () => {
  it('give the fixed shapes', () => {
    expect(edgesOf(generated('complete', 3))).toEqual(['0-1', '0-2', '1-2']);
    expect(edgesOf(generated('star', 4))).toEqual(['0-1', '0-2', '0-3']);
    expect(edgesOf(generated('ring', 4))).toEqual(['0-1', '0-3', '1-2', '2-3']);
  });

  it('give simple graphs at every size and degree', () => {
    const kind = fc.constantFrom('erdosRenyi', 'barabasiAlbert');
    const check = (name, nodes, share, seed) => {
      const built = generated(name, nodes, { meanDegree: 2 + share * (nodes - 3), seed });
      const edges = edgesOf(built).map((edge) => edge.split('-'));
      expect(graph({ edges, nodes: built.ids })).toEqual(built);
    };
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    fc.assert(fc.property(kind, fc.integer({ min: 3, max: 30 }), share, fc.nat(), check), { seed: 3 });
  });

  it('reach the mean degree, with hubs only by preferential attachment', () => {
    const [even, hubs] = ['erdosRenyi', 'barabasiAlbert'].map((kind) => generated(kind, 10_000, { meanDegree: 5 }));
    const largest = (built) => Math.max(...built.ids.map((_, node) => degree(built, node)));
    expect(Math.abs(edgeCount(even) - 25_000)).toBeLessThan(4 * Math.sqrt(25_000));
    expect(edgeCount(hubs)).toBe(25_000);
    expect(largest(even)).toBeLessThan(25);
    expect(largest(hubs)).toBeGreaterThan(100);
    expect(graphId(generated('erdosRenyi', 10_000, { meanDegree: 5, seed: 2 }))).not.toBe(graphId(even));
  });

  it('refuse a size past a limit', () => {
    expect(refusal(() => generated('complete', 1e5)).detail).toContain('MAX_EDGES');
    expect(refusal(() => generated('star', 1e9)).detail).toContain('MAX_NODES');
  });
});

describe('a stored graph', () => {
  const sample = graph({
    edges: [
      ['Küche', 'pc10'],
      ['pc2', 'pc10'],
    ],
    weights: [0.5, 3],
    nodes: ['\ud800'],
  });

  it('opens from version 1, with the same id', () => {
    const stored = decodeGraph(readFileSync(new URL('../fixtures/graph-v1.bin', import.meta.url)));
    expect(stored).toEqual(sample);
    expect(graphId(stored)).toBe('b235c6766ea8dab0087cb52f56c0ea7a4d8d225075f3ae4656086c7bad4ca410');
  });

  it('opens at any byte offset', () => {
    const bytes = encodeGraph(sample);
    for (let shift = 0; shift < 9; shift++) {
      expect(decodeGraph(Uint8Array.of(...new Uint8Array(shift), ...bytes).subarray(shift))).toEqual(sample);
    }
  });

  it('is refused when cut short or damaged', () => {
    const bytes = encodeGraph(sample);
    for (let k = 0; k < bytes.length; k++) {
      expect(() => decodeGraph(bytes.subarray(0, k))).toThrow(/stored/);
      expect(() => decodeGraph(bytes.with(k, bytes[k] ^ 4))).toThrow(/stored/);
    }
  });
});

describe('random numbers', () => {
  it('follow xoshiro128** from the state 1, 2, 3, 4', () => {
    const random = Object.assign(new Random(0), { a: 1, b: 2, c: 3, d: 4 });
    expect([0, 0, 0, 0].map(() => random.bits())).toEqual([11520, 0, 5927040, 70819200]);
  });

  it('are uniform and unrelated across neighbouring seeds and streams', () => {
    const cells = new Array(512).fill(0);
    for (let k = 0; k < 51_200; k++) {
      const [seed, stream] = [2 * (k % 256), 2 * (k >> 8)];
      const [a, b, c] = [
        [0, 0],
        [1, 0],
        [0, 1],
      ].map(([s, t]) => new Random(seed + s, stream + t).below(8));
      cells[64 * a + 8 * b + c]++;
    }
    const chiSquare = cells.reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0);
    expect(Math.abs(chiSquare - 511)).toBeLessThan(4 * Math.sqrt(2 * 511));
  });
});
