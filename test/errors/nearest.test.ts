import { expect, test } from 'vitest';
import { nearest } from '../../src/errors/nearest.ts';
import { ask } from '../support/ask.ts';
import { PAPER } from '../support/paper.ts';

const KNOWN = ['at', 'c', 'alpha', 'beta', 'mu', 'theta', 'gamma', 'horizon', 'meanField'];

test.each([
  ['C', 'c'],
  ['muu', 'mu'],
  ['gama', 'gamma'],
  ['btea', 'beta'],
  ['horizen', 'horizon'],
  ['mean_field', 'meanField'],
])('%s is a slip for %s', (word, meant) => expect(nearest(word, KNOWN)).toBe(meant));

test.each(['', 'N', 'nu', 'to', 'delta', 'sigma', 'lambda', 'origin'])('"%s" is near nothing', (word) =>
  expect(nearest(word, KNOWN)).toBeUndefined(),
);

test('a field that is near nothing gets the list of fields', () => {
  expect(() => ask('solve', { ...PAPER, schedule: [{ at: 1, N: 5 }] })).toThrow('Use one of at, ');
});
