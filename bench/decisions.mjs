import { median, short, table, target, timed } from './support/report.mjs';
import { withServer } from './support/server.mjs';

const ROUNDS = 7;
const WARM_UPS = 2;

/** Each round has an alpha of its own, so that no answer comes from the cache. */
const overload = (N, round) => ({ N, alpha: (N / 2) * (1 + round * 1e-12), mu: 0.4, theta: 2 });

export default async function decisions() {
  await withServer({}, async ({ post }) => {
    const goal = { metric: 'orbitMean', atMost: 3000 };
    const sizing = JSON.parse(await post('/optimize', { ...overload(1e4, -1), horizon: 20, goal }));
    const cases = [
      ['/optimize', 'N=1e4, orbitMean at most 3000', (round) => ({ ...overload(1e4, round), horizon: 20, goal })],
      ['/solve', `N=1e4, c=${sizing.c}`, (round) => ({ ...overload(1e4, round), c: sizing.c, horizon: 20 })],
      ['/stationary', 'N=1e6', (round) => ({ ...overload(1e6, round), c: 1e5 })],
      ['/solve', 'N=1e5', (round) => ({ ...overload(1e5, round), c: 1e4, horizon: 20 })],
    ];
    const samples = cases.map(() => []);
    for (let round = 0; round < WARM_UPS + ROUNDS; round++) {
      for (const [k, [route, , body]] of cases.entries()) samples[k].push(await timed(() => post(route, body(round))));
    }
    const seconds = samples.map((times) => median(times.slice(WARM_UPS)));
    table([['Route', 'Overload', 'Seconds'], ...cases.map(([route, name], k) => [route, name, short(seconds[k])])]);
    target('sizing, in solves at the chosen c', seconds[0] / seconds[1], { atMost: 12 });
    target('/stationary at 1e6, in solves at 1e5', seconds[2] / seconds[3], { atMost: 1 });
  });
}
