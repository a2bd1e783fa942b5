import { execute, unwatched } from '../../src/analysis/execute.ts';
import { prepare } from '../../src/analysis/prepare.ts';
import { defaultLimits } from '../../src/errors/limits.ts';
import { Random } from '../../src/network/random.ts';

export const ask = (analysis, input, file = undefined) =>
  execute(
    prepare({ analysis, input, file: file && Buffer.from(file) }, { limits: defaultLimits }),
    unwatched(defaultLimits),
  );
export const fitted = (input, file = undefined) => ask('fit', input, file);
export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/**
 * A simulated log, and the count at each whole time. Every device has a clock of its own and the earliest rings, so it
 * shares nothing with the project's chain. `infection(n)` is the rate for each susceptible device.
 */
export function simulate({ N, c, alpha, beta, mu, theta, gamma }, end, seed, infection = (n) => alpha / N + beta * n) {
  const random = new Random(seed);
  const states = new Array(N).fill('healthy');
  const [events, counts] = [[], []];
  for (let time = 0; ; ) {
    const infected = states.filter((state) => state !== 'healthy').length;
    const isFree = states.filter((state) => state === 'unit').length < c;
    const rates = { healthy: infection(infected), unit: mu, orbit: theta + gamma };
    const clocks = states.map((state) => random.exponential() / rates[state]);
    const device = clocks.indexOf(Math.min(...clocks));
    time += clocks[device];
    while (counts.length <= Math.min(time, end)) counts.push({ time: counts.length, infected });
    if (time > end) return { events, counts };
    const log = (event, state) => {
      events.push({ time, device: `pc-${device}`, event });
      states[device] = state;
    };
    if (states[device] === 'healthy') log('infected', 'orbit');
    else if (states[device] === 'unit' || random.uniform() * rates.orbit < gamma) log('recovered', 'healthy');
    if (states[device] === 'orbit' && isFree) log('started', 'unit');
  }
}
