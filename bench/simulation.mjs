// Infections and recoveries simulated in one yardstick's time, on a graph with hubs. NETWORK names a file to use in
// place of the generated graph.
import { readFileSync } from 'node:fs';
import { median, short, table, target, timed } from './support/report.mjs';
import { withServer } from './support/server.mjs';
import { yardstick } from './support/yardstick.mjs';

const GENERATED = { kind: 'barabasiAlbert', nodes: 6474, meanDegree: 4 };

async function networkOf(post) {
  const file = process.env.NETWORK;
  if (!file) return { name: GENERATED.kind, network: { generate: GENERATED }, N: GENERATED.nodes };
  const { id, nodeCount } = JSON.parse(await post('/networks', readFileSync(file)));
  return { name: file, network: { id }, N: nodeCount };
}

export default async function simulation() {
  const unit = await yardstick();
  await withServer({}, async ({ post }) => {
    const { name, network, N } = await networkOf(post);
    const model = { network, c: N, alpha: 0, beta: 0.3, mu: 0.4, theta: 1, initial: { infected: Math.round(N / 20) } };
    const samples = [];
    // Each seed is a new request, so the cache never answers.
    for (let seed = 1; seed <= 3; seed++) {
      const request = { ...model, horizon: 20, method: 'simulation', runs: 400, seed };
      let text;
      const seconds = await timed(async () => {
        text = await post('/solve', request);
      });
      const { infections, recoveries } = JSON.parse(text).cumulative;
      samples.push({ seconds, millions: ((infections.at(-1) + recoveries.at(-1)) * request.runs) / 1e6 });
    }
    const middle = (value) => median(samples.map(value));
    const speed = middle(({ millions, seconds }) => millions / seconds);
    table([
      ['network', 'devices', 'million events', 'seconds', 'million a second'],
      [name, N, short(middle((one) => one.millions)), short(middle((one) => one.seconds)), short(speed)],
    ]);
    target('million infections and recoveries in one yardstick', speed * unit, { atLeast: 30 });
  });
}
