import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ask } from '../support/ask.ts';

const page = readFileSync(new URL('../../docs/background/paper.md', import.meta.url), 'utf8');
const [, homogeneous, heterogeneous] = page.split(/^## Table I+:/m);

const rowsOf = (section, cells) =>
  [...section.matchAll(/^\| (\d.*) \|$/gm)].map(([, row]) => row.split(' | ')).filter((row) => row.length === cells);

function taggedNode(N, c) {
  const [, , d, b] = rowsOf(heterogeneous, 4)
    .find((row) => Number(row[0]) === N && [String(c), 'all'].includes(row[1]))
    .map(Number);
  const nodes = Array.from({ length: N }, (_, k) => k);
  return {
    network: { nodes, edges: nodes.slice(1, d + 1).map((k) => [0, k]) },
    node: 0,
    beta: b / d,
    alphaScaling: 'degree',
  };
}

const shifted = ({ offset, p }, top) => p.reduce((sum, x, k) => sum + (offset + k < top ? (offset + k + 1) * x : 0), 0);

test.each([
  ['I', homogeneous, (N) => ({ N })],
  ['II', heterogeneous, taggedNode],
])(
  "the page has the means of Table %s, and the shifted sums that give the paper's numbers",
  (_name, section, contacts) => {
    const claimed = Number(/within ([\d.]+) of all 100/.exec(section)[1]);
    const rows = rowsOf(section, 6);
    expect(rows).toHaveLength(50);
    for (const row of rows) {
      const [N, c, time] = row.map(Number);
      const { recovering, orbit } = ask('solve', {
        ...contacts(N, c),
        c,
        alpha: 5,
        mu: 0.4,
        theta: 2,
        times: [time],
        include: ['marginals'],
      });
      const sums = [shifted(recovering.marginals[0], c), shifted(orbit.marginals[0], N - c)];
      expect(
        [[recovering.mean[0], orbit.mean[0]], sums].map((pair) => pair.map((x) => x.toFixed(3)).join(', ')),
      ).toEqual(row.slice(3, 5));
      for (const [k, printed] of row[5].split(', ').entries())
        expect(Math.abs(sums[k] - Number(printed))).toBeLessThan(claimed);
    }
  },
);
