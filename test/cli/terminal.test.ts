import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { analyses, findAnalysis } from '../../src/analysis/list.ts';
import { drawChart } from '../../src/cli/terminal/chart.ts';
import { rounded } from '../../src/cli/terminal/numbers.ts';
import { report } from '../../src/cli/terminal/report.ts';
import { ask } from '../support/ask.ts';
import { PAPER, PAPER_FLAGS } from '../support/paper.ts';
import { program } from '../support/processes.ts';
import { run } from '../support/run.ts';

const ESCAPE = '\x1b';
const shown = (name, input, width = 80, shape = {}) =>
  report({ analysis: findAnalysis(name), input }, ask(name, input), { fields: null, clock: null, ...shape }, width);

/** What a real terminal of this width receives, on both outputs. */
async function onTerminal(words: string[], { columns = 80, env = {} } = {}) {
  const spawn = 'import pty, sys; pty.spawn(sys.argv[1:])';
  const sized = ['sh', '-c', `stty cols ${columns} rows 50; exec "$@"`, 'sh', process.execPath, program];
  const { stdout } = await run(['python3', '-c', spawn, ...sized, ...words], { env: { TERM: 'xterm', ...env } });
  return stdout.replaceAll('\r\n', '\n');
}

test.each(analyses)('the report of $name has its error figure, and fits a narrow terminal', ({ name, example }) => {
  for (const width of [36, 80]) {
    const lines = shown(name, example, width);
    expect(lines.filter((line) => line.length > width)).toEqual([]);
    expect(lines.join(' ')).toMatch(/Method \w+, (error bound|error estimate|standard error) \d/);
    expect(lines.join(' ')).not.toMatch(/undefined|NaN|null|\[object/);
  }
});

test('a report says what it leaves out, and leaves out nothing of the chosen fields', () => {
  const long = { ...PAPER, times: undefined, horizon: 20, points: 41 };
  const lines = shown('solve', long, 50);
  expect(lines.join(' ')).toContain('Shown: 11 of 41 rows and 4 of 22 columns.');
  expect(lines).toContainEqual(expect.stringMatching(/^ +2 +\S+ +\S+ +4\.471$/));
  expect(lines).toContainEqual(expect.stringMatching(/^ +20 +\S+ +\S+ +4\.941$/));
  const chosen = shown('solve', long, 50, { fields: ['time', 'allBusy'] });
  expect(chosen.filter((line) => /^ *[\d.]+ +[\d.]+$/.test(line) && line.length < 20)).toHaveLength(41);
});

test.each([
  [{ metric: 'orbitMean', atMost: 0.5 }, 'highest orbitMean'],
  [{ until: { measure: 'orbit', atLeast: 3 }, atMost: 0.5 }, 'probability of reaching the level'],
  [{ unitCost: 1, infectedCost: 2 }, 'cost'],
])('the report of a sizing names the value of the goal %j', (goal, quantity) => {
  expect(shown('optimize', { ...PAPER, c: undefined, goal }).join(' ')).toContain(`the ${quantity} is then`);
});

test('a tipping point that a later change may move is said to be that of the start', () => {
  const text = (schedule) => shown('solve', { ...PAPER, schedule }).join(' ');
  expect(text([{ at: 1, c: 9 }])).toContain('outrun the units at the start.');
  expect(text(undefined)).toContain('outrun the units.');
});

test('a rounded number does not pass for an exact one', () => {
  const values = [0, 1, 0.99999, 999.96, 123456.7, 0.00123456, 4e-9, 3e15];
  expect(values.map(rounded)).toEqual(['0', '1', '1.000', '1000', '123457', '0.001235', '4.00e-9', '3.00e+15']);
});

test('a chart puts a peak where it is, whatever the order of the points', () => {
  const [, ...rows] = drawChart({ title: 'Peak', x: [4, 0, 1, 3, 2], y: [0, 0, 8, 0, 0] }, 43);
  const inked = (row) => [...row.slice(3)].flatMap((cell, k) => (cell === ' ' ? [] : [k]));
  expect(rows[0].slice(0, 3)).toBe('8 ┤');
  expect(inked(rows[0])).toEqual([9, 10, 11]);
  expect(inked(rows[7])).toEqual(expect.arrayContaining([0, 20, 39]));
  expect(drawChart({ title: 'Too few', x: [0, 1], y: [1, 2] }, 43)).toEqual([]);
});

test('a terminal gets a table, and a bar while the work lasts that is gone afterwards', async () => {
  const words = `solve ${PAPER_FLAGS} --method simulation --runs 400000`.split(' ');
  const text = await onTerminal(words, { columns: 40, env: { NO_COLOR: '1', THREADS: '1' } });
  const frames = text.split(`\r${ESCAPE}[K`);
  expect(frames[1]).toMatch(/^[█░]+ +\d+% {2}\d+ s$/);
  expect(frames.at(-1)).toMatch(/^At time 20, .*\ntime +infectedMean.*standard error/s);
  expect(frames.at(-1)).not.toContain(ESCAPE);
  expect(frames.flatMap((frame) => frame.split('\n')).filter((line) => line.length > 40)).toEqual([]);
});

test('the name of a device reaches a terminal as text: in a table, in JSON and in an error', async () => {
  const name = `${ESCAPE}[2J\x9b31m\u202e\x07`;
  const network = ['--network.edges', JSON.stringify([[name, 'b']])];
  const words = [...'solve --c 1 --alpha 1 --beta 1 --mu 1 --theta 1 --times 1 --include nodes'.split(' '), ...network];
  const spelled = '\\u001b[2J\\u009b31m\\u202e\\u0007';
  const extras = [[], ['--format', 'json'], ['--node', `${name}x`]];
  const texts = await Promise.all(extras.map((extra) => onTerminal([...words, ...extra])));
  for (const text of texts) expect(stripVTControlCharacters(text)).toContain(spelled);
  expect(texts[0]).toContain(`${ESCAPE}[1mtime`);
  expect(JSON.parse(texts[1].slice(texts[1].indexOf('{'))).nodes.map(({ node }) => node)).toContain(name);
});
