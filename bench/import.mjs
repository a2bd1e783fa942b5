// Imports simulated edge lists over HTTP, and watches /health meanwhile.
import { Random } from '../dist/network/random.js';
import { median, short, table, target, timed } from './support/report.mjs';
import { withServer } from './support/server.mjs';

const SIZES = [1e5, 1e6];
const REPEATS = 3;
const spellings = {
  numbers: (node) => node,
  addresses: (node) => `10.${node >> 16}.${(node >> 8) & 255}.${node & 255}`,
};

/** Random pairs, at a mean degree of 8. */
function edgeList(edges, spell, seed) {
  const random = new Random(seed);
  const node = () => spell(random.below(edges / 4));
  return Buffer.from(`source,target\n${Array.from({ length: edges }, () => `${node()},${node()}\n`).join('')}`);
}

/** The seconds of one import, and of the slowest /health during it. */
async function watchedImport({ url, post }, file) {
  let [isDone, slowest] = [false, 0];
  const watcher = (async () => {
    while (!isDone) {
      slowest = Math.max(slowest, await timed(async () => (await fetch(`${url}/health`)).text()));
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  })();
  const seconds = await timed(() => post('/networks', file)).finally(() => {
    isDone = true;
  });
  await watcher;
  return { seconds, slowest };
}

export default async function run() {
  for (const [name, spell] of Object.entries(spellings)) {
    await withServer({}, async (server) => {
      await watchedImport(server, edgeList(SIZES[0], spell, 0));
      const results = [];
      for (const edges of SIZES) {
        const runs = [];
        for (let seed = 1; seed <= REPEATS; seed++)
          runs.push(await watchedImport(server, edgeList(edges, spell, seed)));
        results.push({
          edges,
          seconds: median(runs.map((run) => run.seconds)),
          slowest: Math.max(...runs.map((run) => run.slowest)),
        });
      }
      table([
        [`Edges between ${name}`, 'Seconds', 'Slowest /health, ms'],
        ...results.map(({ edges, seconds, slowest }) => [edges, short(seconds), short(1000 * slowest)]),
      ]);
      const [small, large] = results;
      target(`import of ${name}: a million edges over 100,000`, large.seconds / small.seconds, { atMost: 12 });
      target(`import of ${name}: peak memory in MB`, server.peakMegabytes(), { atMost: 1000 });
      target(`import of ${name}: slowest /health over the import's time`, large.slowest / large.seconds, {
        atMost: 0.1,
      });
      console.log();
    });
  }
}
