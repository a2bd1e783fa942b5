import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import autocannon from 'autocannon';
import { median, short, target, timed } from './support/report.mjs';
import { freePort, program, withServer } from './support/server.mjs';

const JSON_BODY = { 'content-type': 'application/json' };
const PAPER = { N: 40, c: 5, alpha: 5, mu: 0.4, theta: 2, horizon: 20 };

let asked = 0;
/** Each call gives a request that no cache has seen. */
const distinct = (model) => ({ ...model, alpha: model.alpha * (1 + ++asked * 1e-9) });
const overload = (N) => distinct({ ...PAPER, N, c: N / 10, alpha: N / 2 });

async function fire(options) {
  const result = await autocannon({ connections: 32, ...options });
  if (result.non2xx + result.errors > 0) throw new Error(`${result.non2xx + result.errors} requests failed.`);
  return result.requests.total / result.duration;
}

async function startJob(url, model) {
  const headers = { ...JSON_BODY, prefer: 'respond-async' };
  const response = await fetch(`${url}/solve`, { method: 'POST', headers, body: JSON.stringify(model) });
  if (response.status !== 202) throw new Error(`A job was not accepted: ${await response.text()}`);
  return `${url}/jobs/${(await response.json()).id}`;
}

const read = async (url) => (await fetch(url)).json();

async function until(what, holds) {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries === 300) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(100);
  }
}

/** The two kinds of request take turns, so that a change in the machine's load falls on both. */
async function cachedThroughput({ url, post }) {
  await post('/solve', PAPER);
  const rounds = [];
  for (let round = 0; round < 4; round++) {
    const health = await fire({ url: `${url}/health`, duration: 2 });
    const body = JSON.stringify(PAPER);
    rounds.push([health, await fire({ url: `${url}/solve`, method: 'POST', headers: JSON_BODY, body, duration: 2 })]);
  }
  const [health, cached] = [0, 1].map((kind) => median(rounds.slice(1).map((round) => round[kind])));
  console.log(`Requests a second: ${short(health)} to /health, ${short(cached)} for the paper's case from the cache.`);
  target("cached answers, as a share of /health's throughput", cached / health, { atLeast: 1 / 3 });
}

async function latencyUnderLoad({ url, post }, threads) {
  const p99 = async () => {
    const seconds = [];
    for (let k = 0; k < 600; k++) seconds.push(await timed(() => post('/solve', distinct(PAPER))));
    return seconds.sort((a, b) => a - b)[Math.floor(0.99 * seconds.length)];
  };
  await p99();
  const idle = await p99();
  const jobs = [];
  for (let k = 0; k < 10 * threads; k++) jobs.push(await startJob(url, overload(1e6)));
  const running = async () => (await Promise.all(jobs.map(read))).filter(({ state }) => state === 'running').length;
  await until('heavy jobs fill the threads', async () => (await running()) >= threads);
  const loaded = await p99();
  if ((await running()) === 0) throw new Error('The heavy jobs ended before the measurement did.');
  for (const job of jobs.toReversed()) await fetch(job, { method: 'DELETE' });
  console.log(`p99 of an uncached small solve: ${short(1000 * idle)} ms idle, ${short(1000 * loaded)} ms under load.`);
  target('p99 beside heavy jobs, in idle p99s', loaded / idle, { atMost: 5 });
}

/** The cache is small enough to fill in the first part, so any growth after it is a leak. */
async function memory({ url, megabytes }) {
  const small = { ...PAPER, N: 5, c: 2, horizon: undefined, times: [1] };
  const requests = [{ setupRequest: (request) => ({ ...request, body: JSON.stringify(distinct(small)) }) }];
  const sizes = [];
  for (let part = 0; part < 6; part++) {
    await fire({ url: `${url}/solve`, method: 'POST', headers: JSON_BODY, requests, amount: 10_000 });
    sizes.push(megabytes());
  }
  console.log(`Resident megabytes after each 10,000 distinct requests: ${sizes.map(short).join(', ')}.`);
  target('memory after 50,000 more distinct requests, against before', sizes.at(-1) / sizes[0], { atMost: 1.15 });
}

/** Runs `use` with a way to start programs, and stops them afterwards, the last first. */
async function withPrograms(use) {
  const started = [];
  const start = (command, args, env = {}) => {
    const child = spawn(command, args, { cwd: tmpdir(), env: { PATH: process.env.PATH, ...env }, stdio: 'ignore' });
    started.unshift({ child, exited: once(child, 'exit') });
  };
  try {
    return await use(start);
  } finally {
    for (const { child, exited } of started) {
      child.kill();
      await exited;
    }
  }
}

async function workerScaling() {
  const name = 'a batch on two one-thread workers, against one';
  if (spawnSync('redis-server', ['--version']).error) {
    console.log('No redis-server on PATH.');
    return target(name, Number.NaN, { atLeast: 1.7 });
  }
  const port = await freePort();
  const settings = { REDIS_URL: `redis://127.0.0.1:${port}`, THREADS: '1' };
  const [one, two] = await withPrograms((startRedis) => {
    startRedis('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', '']);
    return withServer(settings, ({ url, post }) =>
      withPrograms(async (startWorker) => {
        const batch = (size) => Promise.all(Array.from({ length: size }, () => post('/solve', overload(1e5))));
        const seconds = [];
        for (const workers of [1, 2]) {
          startWorker(process.execPath, [program, 'worker'], settings);
          await until('the worker is there', async () => (await read(`${url}/ready`)).workers === workers);
          await batch(8);
          seconds.push(await timed(() => batch(12)));
        }
        return seconds;
      }),
    );
  });
  console.log(`Twelve solves of overload at N = 100,000: ${short(one)} s on one worker, ${short(two)} s on two.`);
  target(name, one / two, { atLeast: 1.7 });
}

export default async function load() {
  await withServer({}, cachedThroughput);
  await withServer({}, (server) => latencyUnderLoad(server, availableParallelism()));
  await workerScaling();
  await withServer({ CACHE_BYTES: String(4 * 2 ** 20) }, memory);
}
