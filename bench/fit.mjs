// Fits simulated logs and counts over HTTP.
import { Random } from '../dist/network/random.js';
import { median, short, table, target, timed } from './support/report.mjs';
import { withServer } from './support/server.mjs';

const [N, c, alpha, beta, mu, theta, gamma] = [4000, 100, 40, 1e-4, 0.8, 1.5, 0.05];
const REPEATS = 3;

/** A log of about this many rows, and the count at each whole time. */
function simulate(size, seed) {
  const random = new Random(seed);
  const [healthy, recovering, waiting] = [Array.from({ length: N }, (_, k) => `pc-${k}`), [], []];
  const [events, counts] = [['time,device,event'], ['time,infected']];
  let time = 0;
  const move = (from, to, ...names) => {
    const k = random.below(from.length);
    to.push(from[k]);
    for (const name of names) events.push(`${time.toFixed(9)},${from[k]},${name}`);
    from[k] = from.at(-1);
    from.pop();
  };
  while (events.length <= size) {
    const [infected, isFree] = [N - healthy.length, recovering.length < c];
    const infection = (alpha / N + beta * infected) * healthy.length;
    const [recovery, retry] = [mu * recovering.length, isFree ? theta * waiting.length : 0];
    const total = infection + recovery + retry + gamma * waiting.length;
    time += random.exponential() / total;
    while (counts.length - 1 < time) counts.push(`${counts.length - 1},${infected}`);
    const pick = random.uniform() * total;
    if (pick < infection && isFree) move(healthy, recovering, 'infected', 'started');
    else if (pick < infection) move(healthy, waiting, 'infected');
    else if (pick < infection + recovery) move(recovering, healthy, 'recovered');
    else if (pick < infection + recovery + retry) move(waiting, recovering, 'started');
    else move(waiting, healthy, 'recovered');
  }
  return { events: Buffer.from(events.join('\n')), counts: Buffer.from(counts.slice(0, 201).join('\n')) };
}

export default async function run() {
  await withServer({}, async ({ post }) => {
    const measure = async (kind, size, query = '') => {
      const seconds = [];
      for (let seed = 0; seed <= REPEATS; seed++) {
        const file = simulate(size, seed)[kind];
        seconds.push(await timed(() => post(`/fit?N=${N}&c=${c}${query}`, file)));
      }
      // The first run warms the thread.
      return median(seconds.slice(1));
    };
    const [small, large] = [await measure('events', 1e5), await measure('events', 1e6)];
    const counts = await measure('counts', 2e5, `&mu=${mu}&theta=${theta}&gamma=${gamma}`);
    table([
      ['Simulated data', 'Seconds'],
      ['100,000 events', short(small)],
      ['1,000,000 events', short(large)],
      ['200 counts, alpha and beta free', short(counts)],
    ]);
    target('fit: a million events over 100,000', large / small, { atMost: 12 });
  });
}
