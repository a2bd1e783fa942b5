import fc from 'fast-check';

const rate = fc.constantFrom(0, 0.3, 0.7, 1, 2.5);
const optional = (value) => fc.option(value, { nil: undefined, freq: 2 });
const plain = (value) => JSON.parse(JSON.stringify(value));

function initialOf(nodes, c) {
  const counts = fc
    .tuple(fc.nat(Math.min(c, nodes.length)), fc.nat(nodes.length))
    .map(([recovering, orbit]) => ({ recovering, orbit: Math.min(orbit, nodes.length - recovering) }));
  return fc.oneof(
    counts,
    fc.record({ nodes: fc.shuffledSubarray(nodes, { minLength: 1 }) }),
    fc.constant({ stationary: true }),
    fc.tuple(counts, counts).map(([a, b]) => ({
      distribution: [
        { ...a, probability: 0.25 },
        { ...b, probability: 0.75 },
      ],
    })),
  );
}

/** Per-device inputs on two to `most` devices, with every feature but immunity, and many rates of 0. */
export const tinyNetworks = (most) =>
  fc.tuple(fc.integer({ min: 2, max: most }), fc.nat(most + 1)).chain(([N, c]) => {
    const nodes = [...Array(N).keys()];
    const pairs = nodes.flatMap((a) => nodes.slice(a + 1).map((b) => [a, b]));
    const change = (at) => fc.record({ at: fc.constant(at), c: fc.nat(N), beta: optional(rate), mu: optional(rate) });
    const network = fc.subarray(pairs, { minLength: 1 }).chain((edges) =>
      fc.record({
        nodes: fc.constant(nodes),
        edges: fc.constant(edges),
        weights: optional(fc.tuple(...edges.map(() => fc.constantFrom(0.2, 1, 1.3, 3)))),
        exposure: optional(fc.tuple(...nodes.map((node) => fc.record({ node: fc.constant(node), value: rate })))),
      }),
    );
    return fc
      .record({
        network,
        alpha: rate,
        beta: rate,
        mu: rate,
        theta: rate,
        gamma: optional(rate),
        alphaScaling: fc.constantFrom('uniform', 'degree'),
        betaScaling: fc.constantFrom('uniform', 'sourceDegree', 'targetDegree'),
        initial: initialOf(nodes, c),
        schedule: optional(fc.tuple(change(1), change(2.5))),
      })
      .map((input) => plain({ ...input, c, times: [0, 0.4, 1, 4] }));
  });

export const levels = fc
  .tuple(fc.constantFrom('recovering', 'orbit', 'infected'), fc.constantFrom('atLeast', 'atMost'), fc.nat(2))
  .map(([measure, side, level]) => ({ measure, [side]: level }));
