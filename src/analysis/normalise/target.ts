import Type, { type Static } from 'typebox';
import { invalid } from '../../errors/problems.ts';
import { MEASURES, type Target } from '../../model/model.ts';
import { count, record } from '../schema/common.ts';

export const UntilInput = record(
  'UntilInput',
  {
    measure: Type.Enum([...MEASURES], { title: 'MeasureName', description: 'The count to watch.' }),
    atLeast: Type.Optional(count('The passage ends when the count is this or more.')),
    atMost: Type.Optional(count('The passage ends when the count is this or less.')),
  },
  'The first time that a count is at least, or at most, a level.',
);

/** Which of `atLeast` and `atMost` is given, and its value. Exactly one must be. */
export function sideOf(
  { atLeast, atMost }: { atLeast?: number; atMost?: number },
  field: string,
): Pick<Target, 'side' | 'level'> {
  if (atLeast !== undefined && atMost === undefined) return { side: 'atLeast', level: atLeast };
  if (atMost !== undefined && atLeast === undefined) return { side: 'atMost', level: atMost };
  const fault = atLeast === undefined ? 'neither atLeast nor atMost' : 'both atLeast and atMost';
  throw invalid(field, `${field} has ${fault}. Give one of them.`);
}

export function normaliseTarget(until: Static<typeof UntilInput>, field: string): Target {
  return { measure: until.measure, ...sideOf(until, field) };
}
