import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { prepare } from '../../src/analysis/prepare.ts';
import { defaultLimits } from '../../src/errors/limits.ts';
import { Problem } from '../../src/errors/problems.ts';
import { damage, damaged, refusal } from '../network/support.ts';
import { codes, fitted } from './support.ts';

const rates = { N: 4000, c: 25, alpha: 0, mu: 1.5, theta: 4 };
const idOf = (file, more = {}) =>
  prepare({ analysis: 'fit', input: { ...rates, ...more }, file: file && Buffer.from(file) }, { limits: defaultLimits })
    .id;
const at = (first, second) => `time;infected\n${first};950\n${second};1200`;

describe('a table for a fit', () => {
  const clean = idOf(undefined, {
    counts: [
      { time: 0, infected: 950 },
      { time: 1.5, infected: 1200 },
    ],
  });

  it.each([
    ['time,infected\n0,950\n1.5,1200\n'],
    ['Infected by time\r\n\r\nSite;INFECTED ;Time (h)\r\nHQ;1.200;1,5\r\nHQ;950;0\r\n;;\r\n'],
    ['# time infected\n10 950\n11.5 1200\n11.5 1200'],
    ['time\tinfected\n0\t950\n1,5\t1 200'],
    ['time,infected\n0,950\n1.5,"1,200"'],
    [gzipSync(Buffer.from('\ufefftime,infected\r0,950\r1.5,1200', 'utf16le'))],
    ['Date,Time,Count\n2026-03-02,23:00,950\n2026-03-03,00:30,1200'],
    ['time infected\n2026-03-02 23:00 950\n2026-03-03 00:30 1200'],
    [at('2026-03-29T01:00+01:00', '2026-03-29T03:30:00.000+02:00')],
    [at('12/03/2026 23:00', '13/03/2026 00:30')],
    [at('3/12/26 11:00 PM', '3/13/26 12:30 AM')],
    [at('01.02.2026 23:00', '02.02.2026 00:30')],
    [at('2 Mar 2026 23:00', 'March 3, 2026 0:30')],
    [at('1/2/2026 23:00', '1/3/2026 00:30'), { timeFormat: 'monthFirst' }],
    [at('Mon Mar  2 23:00:00 UTC 2026', 'Tue Mar  3 00:30:00 UTC 2026')],
    [at('202602282300', '202603010030')],
    ['Time (h),Infected devices\n0,950\n1.5,1200'],
    [at('1772409600', '1772415000'), { unit: 'hour' }],
    [at('1772409600000', '1772415000000'), { timeFormat: 'epochMilliseconds' }],
    [at('46083,4166666667', '46083,4791666667'), { timeFormat: 'spreadsheet' }],
    [`${at('2026-03-02T10:00Z', '2026-03-02T11:30Z')}\n2026-03-01T10:00Z;5`, { from: '2026-03-02T11:00:00 01:00' }],
  ])('has the id of the clean one: %j %j', (file, more = {}) => {
    expect(idOf(file, more)).toBe(clean);
  });

  it('counts dates in the unit', () => {
    expect(idOf(at('2026-03-02', '2026-03-03T12:00'), { unit: 'day' })).toBe(idOf(at(0, 1.5), { unit: 'day' }));
  });

  it('counts days, not digits, from 20260228 to 20260301', () => {
    expect(idOf(at(20260228, 20260301))).toBe(idOf(at(0, 24)));
    expect(idOf(at(20260228, 20260301), { timeFormat: 'number' })).toBe(idOf(at(0, 73)));
    expect(refusal(() => idOf(at(20260228, 20260301), { from: 5 })).field).toBe('from');
  });

  it('warns of numbers that look like dates', () => {
    expect(codes(fitted({ ...rates, beta: 1e-4 }, at(46083.25, 46084)))).toContain('TIMES_LOOK_LIKE_DATES');
  });

  it.each([
    [at('1/2/2026', '1/3/2026'), 'AMBIGUOUS_FILE', 2, /day or the month.*timeFormat/],
    [at('13/2/2026', '2/14/2026'), 'INVALID_FILE', 3, /dayFirst/],
    [at('2026-03-02T10:00Z', '2026-03-02T11:00'), 'AMBIGUOUS_FILE', 3, /without a zone/],
    [at('0', '2026-03-02'), 'AMBIGUOUS_FILE', 3, /a number/],
    [at('2026-02-28', '2026-02-30'), 'INVALID_FILE', 3, /"2026-02-30"/],
    [`${at(0, 1)}\nTotal;2150`, 'INVALID_FILE', 4, /"Total"/],
    ['time,infected\n0,950\n1,5,1200', 'INVALID_FILE', 3, /3 cells/],
    ['time,infected,infected\n0,1,2', 'AMBIGUOUS_FILE', 1, /infected/],
    [`${at(0, 1)}\n#DIV/0!;5`, 'INVALID_FILE', 4, /DIV/],
    ['device,time,event\na,1,infected\n#2,2,infected', 'AMBIGUOUS_FILE', 3, /comment/],
    ['time,infected0,603,120', 'INVALID_FILE', 1, /--data-binary/],
    ['[{"time":0,"infected":60}]', 'INVALID_FILE', 1, /application\/json/],
    ['when,sick\n0,1', 'INVALID_FILE', 1, /time and infected/],
    ['time,device,event\n1,a,recoverd', 'INVALID_FILE', 2, /Did you mean recovered/],
  ])('is refused: %j', (file, code, line, detail) => {
    expect(refusal(() => idOf(file))).toMatchObject({ code, line, detail: expect.stringMatching(detail) });
  });

  it.each([
    'time,infected\n0,60\n1.5,80\n3,120\n',
    'Event;Device;Time\nInfected;a;2026-03-02T10:00Z\nStarted;a;2026-03-02T10:00Z\nInfected;b;2026-03-02T11:00Z\nRecovered;a;2026-03-02T12:00Z\n',
  ])('gives a request or a problem when damaged: %j', (text) => {
    const check = (changes) => {
      try {
        expect(idOf(changes.reduce(damaged, Buffer.from(text)))).toMatch(/^[0-9a-f]{64}$/);
      } catch (error) {
        if (!(error instanceof Problem) || error.toDocument().status >= 500) throw error;
      }
    };
    fc.assert(fc.property(damage, check), { seed: 1, numRuns: 500 });
  });
});
