import { describe, expect, test } from 'vitest';
import { eventually } from '../support/processes.ts';
import { BACKENDS, CHEAP, setStage } from './stage.ts';

const times = (count, make) => Promise.all(Array.from({ length: count }, make));

describe.each(BACKENDS)('the %s service', (backend) => {
  test('runs a job once for all who ask, with progress, while cheap requests pass it', async () => {
    const stage = await setStage(backend);
    const server = await stage.service();
    const heavy = stage.request({ held: true });
    const waiting = times(10, () => server.ask(heavy));
    const id = await server.submit(heavy);
    const events = await fetch(`${server.url}/jobs/${id}/events`);
    await eventually(async () => (await server.job(id)).progress === 0.5);
    expect(await server.metric('orbitq_queue_depth{state="running"}')).toBe(1);

    const [cheap, cheapJob] = [stage.request({ cost: CHEAP }), stage.request({ cost: CHEAP, held: true })];
    for (const reply of await times(10, () => server.ask(cheap))) cheap.expectAnswer(reply);
    const cheapId = await server.submit(cheapJob);
    cheapJob.go();
    await server.finishes(cheapId, cheapJob);

    heavy.go();
    for (const reply of await waiting) heavy.expectAnswer(reply);
    const seen = [...(await events.text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
    expect(seen.at(-1)).toMatchObject({ state: 'done', progress: 1 });
    expect((await server.ask(heavy, 'respond-async')).headers.get('cache-status')).toMatch(/\bhit\b/);
    expect([heavy, cheap, cheapJob].map((request) => request.runs().length)).toEqual([1, 1, 1]);
    expect(await server.metric('orbitq_computations_total')).toBe(3);
    expect(await server.metric('orbitq_solver_seconds_count')).toBe(3);
  });

  test('frees the thread of a cancelled job, by force if need be, and takes the request again', async () => {
    const stage = await setStage(backend);
    const server = await stage.service();
    for (const script of [{}, { deaf: true }, { cost: CHEAP }]) {
      const request = stage.request({ held: true, ...script });
      const waiting = server.ask(request);
      await request.started();
      const id = await server.submit(request);
      expect((await server.call(`/jobs/${id}`, { method: 'DELETE' })).json.state).toBe('cancelled');
      expect((await waiting).json.code).toBe('JOB_CANCELLED');
      expect(await server.submit(request)).toBe(id);
      await request.started(2);
      const [first, second] = request.runs();
      expect(second.threadId === first.threadId).toBe(!script.deaf);
      request.go();
      await server.finishes(id, request);
    }
  });

  test('stops a job at the limit of its time', async () => {
    const stage = await setStage(backend, { MAX_RUN_SECONDS: '1' });
    const server = await stage.service();
    for (const script of [{ cost: 0.9, deaf: true }, { cost: CHEAP }]) {
      const { status, json } = await server.ask(stage.request({ held: true, ...script }));
      expect({ status, ...json }).toMatchObject({
        status: 422,
        code: 'TIME_LIMIT',
        detail: expect.stringMatching(/MAX_RUN_SECONDS/),
      });
    }
  });

  test('fails a job that kills its thread every time, and goes on with the rest', async () => {
    const stage = await setStage(backend, { MAX_ATTEMPTS: '2' });
    const server = await stage.service();
    const [poison, cheapPoison] = [stage.request({ kills: 'thread' }), stage.request({ kills: 'thread', cost: CHEAP })];
    const [heavy, cheap] = [stage.request(), stage.request({ cost: CHEAP })];
    const ids = [await server.submit(poison), await server.submit(heavy)];
    const crashed = { code: 'JOB_CRASHED', detail: expect.stringMatching(/MAX_ATTEMPTS/) };
    expect((await server.ask(cheapPoison)).json).toMatchObject(crashed);
    expect((await server.reaches(ids[0], 'failed')).error).toMatchObject(crashed);
    expect(poison.runs()).toHaveLength(2);
    await server.finishes(ids[1], heavy);
    cheap.expectAnswer(await server.ask(cheap));
  });

  test('moves a cheap request that turns out slow to the queue', async () => {
    const stage = await setStage(backend);
    const server = await stage.service();
    const slow = stage.request({ cost: CHEAP, held: true });
    const waiting = server.ask(slow);
    await slow.started(2);
    const cheap = stage.request({ cost: CHEAP });
    cheap.expectAnswer(await server.ask(cheap));
    expect((await server.ask(slow, 'wait=1')).status).toBe(202);
    slow.go();
    slow.expectAnswer(await waiting);
    expect(slow.runs()).toHaveLength(2);
    expect(await server.metric('orbitq_computations_total')).toBe(2);
  });

  test('delivers a result that is too large for the cache, and says when it is gone', async () => {
    const stage = await setStage(backend, { CACHE_BYTES: '1000', RESULT_BYTES: '1000' });
    const server = await stage.service();
    const [cheap, first, second] = [stage.request({ cost: CHEAP }), stage.request(), stage.request()];
    cheap.expectAnswer(await server.ask(cheap));
    const id = await server.submit(first);
    await server.finishes(id, first);
    second.expectAnswer(await server.ask(second));
    expect(await server.job(id)).toMatchObject({ state: 'failed', error: { code: 'RESULT_EXPIRED' } });
    expect((await server.call(`/results/${id}`)).json).toMatchObject({ status: 404, code: 'RESULT_EXPIRED' });
    first.expectAnswer(await server.ask(first));
  });

  test('lets a job keep its network, and keeps networks over a restart', async () => {
    const stage = await setStage(backend);
    const server = await stage.service();
    const upload = (body) => server.call('/networks', { body });
    const blocker = stage.request({ held: true });
    const onStar = stage.request();
    const { N, ...model } = onStar.body;
    const star = Array.from({ length: N - 1 }, (_, k) => `hub leaf${k}\n`).join('');
    const [stored, again, other] = [await upload(star), await upload(star), await upload('a b\nb c\n')];
    expect([stored.status, again.status, again.json.id]).toEqual([201, 200, stored.json.id]);

    await server.submit(blocker);
    const body = { ...model, beta: 0, network: { id: stored.json.id }, node: 'hub' };
    const id = await server.submit({ body });
    expect((await server.call(`/networks/${stored.json.id}`, { method: 'DELETE' })).status).toBeLessThan(300);
    expect((await server.ask({ body })).status).toBe(404);
    blocker.go();
    await server.finishes(id, onStar);

    await server.stop('SIGKILL');
    const restarted = await stage.server();
    expect((await restarted.call(`/networks/${other.json.id}`)).json).toMatchObject({ nodeCount: 3, edgeCount: 2 });
    await restarted.finishes(id, onStar);
  });
});

test('servers on one Redis compute equal requests once, and see the same jobs', async () => {
  const stage = await setStage('redis');
  const [a, b] = await Promise.all([stage.server(), stage.server()]);
  const heavy = stage.request();
  const id = await a.submit(heavy);
  expect(await b.submit(heavy)).toBe(id);
  expect(await b.job(id)).toMatchObject({ state: 'queued', notice: expect.stringMatching(/No worker/) });
  expect(await a.call('/ready')).toMatchObject({ status: 503, text: expect.stringMatching(/No worker/) });

  const cheap = stage.request({ cost: CHEAP, held: true });
  const waiting = times(10, (_, k) => [a, b][k % 2].ask(cheap));
  await cheap.started();
  cheap.go();
  for (const reply of await waiting) cheap.expectAnswer(reply);

  await stage.worker();
  await b.finishes(id, heavy);
  expect((await a.call('/ready')).json).toMatchObject({ ready: true, backend: 'redis', workers: 1 });
  expect([heavy.runs().length, cheap.runs().length]).toEqual([1, 1]);
  expect((await a.metric('orbitq_computations_total')) + (await b.metric('orbitq_computations_total'))).toBe(2);
});

test('a thread is kept warm, unless it holds much memory', async () => {
  const stage = await setStage('embedded');
  const server = await stage.server();
  const requests = [stage.request(), stage.request({ holdsPages: 3000 }), stage.request()];
  for (const request of requests) request.expectAnswer(await server.ask(request));
  const [first, large, next] = requests.map((request) => request.runs()[0].threadId);
  expect(large).toBe(first);
  expect(next).not.toBe(large);
});
