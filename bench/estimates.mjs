// The cost estimate that queues and refuses work, against the time that seeded random models take on one thread.
import { execute } from '../dist/analysis/execute.js';
import { prepare } from '../dist/analysis/prepare.js';
import { defaultLimits as limits } from '../dist/errors/limits.js';
import { randomModels } from './support/random-models.mjs';
import { short, target, timed } from './support/report.mjs';

const MODELS = 300;
/** A model that runs this long counts as hung. */
const PATIENCE_MS = 120_000;

async function ratioOf(input) {
  const prepared = prepare({ analysis: 'solve', input }, { limits });
  const deadline = Date.now() + PATIENCE_MS;
  const tick = () => {
    if (Date.now() > deadline) throw new Error('It hangs.');
  };
  return prepared.cost.seconds / (await timed(() => JSON.stringify(execute(prepared, { limits, tick }))));
}

export default async function estimates() {
  for (const input of randomModels(20, 0)) await ratioOf(input);
  const ratios = [];
  for (const input of randomModels(MODELS, 2026)) {
    await ratioOf(input).then(
      (ratio) => ratios.push(ratio),
      (error) => console.log(`${JSON.stringify(input)}: ${error.message}`),
    );
  }
  ratios.sort((a, b) => a - b);
  const at = (share) => short(ratios[Math.floor(share * (ratios.length - 1))]);
  console.log(
    `Estimate over measured time: least ${at(0)}, 5% ${at(0.05)}, median ${at(0.5)}, 95% ${at(0.95)}, most ${at(1)}.`,
  );
  target(
    `share of ${MODELS} models within a factor of 4`,
    ratios.filter((ratio) => ratio >= 0.25 && ratio <= 4).length / MODELS,
    { atLeast: 0.9 },
  );
  target('models that hung, or passed the limit on states', MODELS - ratios.length, { atMost: 0 });
  target('peak MB of this process', process.resourceUsage().maxRSS / 1024, { atMost: 1024 });
}
