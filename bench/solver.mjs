// The benchmark cases over HTTP, beside the yardstick, PRISM and uniformization.
import { prepare } from '../dist/analysis/prepare.js';
import { defaultLimits } from '../dist/errors/limits.js';
import { prismSeconds, prismVersion } from './support/prism.mjs';
import { median, short, table, target, timed } from './support/report.mjs';
import { withServer } from './support/server.mjs';
import { yardstick } from './support/yardstick.mjs';

const common = { mu: 0.4, theta: 2, horizon: 20 };
const overload = (N) => ({ N, c: N / 10, alpha: N / 2 });
const cases = {
  paper: { N: 40, c: 5, alpha: 5 },
  'overload 1e3': overload(1e3),
  'overload 1e4': overload(1e4),
  'overload 1e5': overload(1e5),
  'overload 1e6': overload(1e6),
  critical: { N: 1e4, c: 5555, alpha: 5000 },
  ample: { N: 1e5, c: 6e4, alpha: 5e4 },
  outbreak: { N: 5000, c: 200, alpha: 0.5, beta: 0.0003, initial: { recovering: 1 } },
  drain: { N: 5000, c: 500, alpha: 100, theta: 0.5, initial: { orbit: 3000 } },
  office: { N: 4000, c: 25, alpha: 0, beta: 0.000182, mu: 1.5, theta: 4, initial: { infected: 60 }, horizon: 48 },
  wide: { N: 1e5, c: 55_555, alpha: 5e4 },
  relief: { ...overload(1e4), schedule: [{ at: 10, c: 6000 }] },
  stiff: { ...overload(1e3), theta: 200 },
};
const BASELINE_SECONDS = 60;

let asked = 0;
/** The case with mu changed in its twelfth digit, so that no cache has seen it. */
function fresh(model) {
  const input = { ...common, ...model };
  return { ...input, mu: input.mu * (1 + ++asked * 1e-12) };
}

/** The median of 5 to 41 requests to a fresh server, after some to warm it up. */
function measure(model) {
  return withServer({}, async ({ post, peakMegabytes }) => {
    let text;
    const once = () => timed(async () => (text = await post('/solve', fresh(model))));
    for (let spent = 0, runs = 0; spent < 1 && runs < 30; runs++) spent += await once();
    const runs = [];
    for (let spent = 0; runs.length < 5 || (spent < 2 && runs.length < 41); spent += runs.at(-1))
      runs.push(await once());
    return { seconds: median(runs), answer: JSON.parse(text), megabytes: peakMegabytes() };
  });
}

/** One run of uniformization, which must agree with the default method; NaN where it would not end within a minute. */
function baseline(model, answer) {
  const input = { ...fresh(model), method: 'uniformization' };
  const limits = { ...defaultLimits, runSeconds: Infinity };
  if (prepare({ analysis: 'solve', input }, { limits }).cost.seconds > BASELINE_SECONDS) return Number.NaN;
  return withServer({}, async ({ post }) => {
    for (let k = 0; k < 5; k++) await post('/solve', { ...fresh(cases.paper), method: 'uniformization' });
    let text;
    const seconds = await timed(async () => (text = await post('/solve', input)));
    const { infected, solver } = JSON.parse(text);
    const gap = Math.max(...infected.mean.map((mean, k) => Math.abs(mean - answer.infected.mean[k])));
    if (gap > model.N * (solver.error + answer.solver.error)) throw new Error(`The methods differ by ${gap}.`);
    return seconds;
  });
}

const cell = (value) => (Number.isNaN(value) ? '' : short(value));

export default async function solver() {
  const unit = await yardstick();
  const found = {};
  const rows = [['Case', 'Seconds', 'Yardsticks', 'Steps', 'Error', 'Peak MB', 'uniformization, seconds']];
  for (const [name, model] of Object.entries(cases)) {
    found[name] = await measure(model);
    const { seconds, answer, megabytes } = found[name];
    const { steps, error } = answer.solver;
    rows.push([
      name,
      short(seconds),
      cell(seconds / unit),
      steps,
      error.toExponential(1),
      cell(megabytes),
      cell(await baseline(model, answer)),
    ]);
  }
  table(rows);

  const prism = prismVersion();
  if (!prism) console.log('PRISM is not on PATH, so it is not compared.');
  for (const name of prism ? ['overload 1e3', 'overload 1e4'] : []) {
    const seconds = await prismSeconds(cases[name]);
    console.log(
      `${prism} takes ${short(seconds)} s on ${name}: ${short(seconds / found[name].seconds)} times as long.`,
    );
  }

  const seconds = (name) => found[name].seconds;
  target('overload 1e4, times faster than the yardstick', unit / seconds('overload 1e4'), { atLeast: 125 });
  target('overload 1e6, yardsticks', seconds('overload 1e6') / unit, { atMost: 0.5 });
  target('overload 1e6, peak MB of the server', found['overload 1e6'].megabytes, { atMost: 512 });
  for (const power of [4, 5, 6]) {
    target(
      `overload 1e${power} over 1e${power - 1}`,
      seconds(`overload 1e${power}`) / seconds(`overload 1e${power - 1}`),
      { atMost: 15 },
    );
  }
  target('relief, yardsticks', seconds('relief') / unit, { atMost: 0.2 });
  target('wide, yardsticks', seconds('wide') / unit, { atMost: 5 });
  target(
    'the largest error over the tolerance',
    Math.max(...Object.values(found).map(({ answer }) => answer.solver.error)) / 1e-8,
    { atMost: 1 },
  );
}
