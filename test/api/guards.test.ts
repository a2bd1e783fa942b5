import { describe, expect, test } from 'vitest';
import { connect, expectProblem, NO_SUCH_ID, paper, startApi } from './support.ts';

const KEYS = ['first-secret', 'second-secret'];
const bearer = (key) => ({ authorization: `Bearer ${key}` });
const locked = await startApi({
  apiKeys: KEYS,
  corsOrigins: ['https://grafana.example'],
  apiLimits: { bodyBytes: 1000 },
  limits: { fileBytes: 2000 },
});
const limited = await startApi({ apiKeys: KEYS, rateLimit: 3 });

describe('API keys', () => {
  const { http, url } = locked;

  test('guard every documented route but the probes', async () => {
    const { paths } = (await http.get('/openapi.json').expect(200)).body;
    expect(Object.keys(paths)).toEqual(expect.arrayContaining(['/solve', '/graphql', '/metrics', '/networks']));
    for (const [path, operations] of Object.entries(paths)) {
      for (const method of Object.keys(operations)) {
        const response = await http[method](path.replace('{id}', NO_SUCH_ID));
        if (path === '/health' || path === '/ready') expect(response.status).toBe(200);
        else expectProblem(response, 401, 'UNAUTHORIZED', 'Bearer');
      }
    }
    await http.get('/docs').expect(200);
    await http.head('/networks').expect(401).expect('www-authenticate', 'Bearer');
  });

  test('admit each key and nothing near one, and stay out of the log', async () => {
    for (const key of KEYS) await http.post('/solve').set(bearer(key)).send(paper).expect(200);
    for (const authorization of [
      'Bearer first-secre',
      'Bearer first-secrets',
      'Bearer ',
      'first-secret',
      `Bearer ${KEYS}`,
    ]) {
      await http.get('/networks?key=first-secret').set({ authorization }).expect(401);
    }
    expect(locked.lines.length).toBeGreaterThan(5);
    expect(locked.lines.join()).not.toContain('-secre');
  });

  test('are not waived for a query that only claims to open a WebSocket', async () => {
    const query = { query: '{ networks { id } }' };
    await http.get('/graphql').query(query).set({ upgrade: 'websocket' }).expect(401);
    const upgrade = { upgrade: 'websocket', connection: 'upgrade' };
    await http.get('/networks').set(upgrade).expect(401);
    const { body } = await http.post('/graphql').set(upgrade).send(query).expect(401);
    expect(body.errors[0].extensions.code).toBe('UNAUTHORIZED');
  });

  test('guard subscriptions, by header or by the first message', async () => {
    const { id } = (await http.post('/solve').set(bearer(KEYS[0])).send(paper)).body;
    const watch = async (options) => {
      const socket = await connect(url, options);
      socket.subscribe(`subscription { job(id: "${id}") { state } }`);
      const first = await socket.next();
      const last = first.closed ? first : (await socket.next()).payload.data.job;
      socket.close();
      return last;
    };
    for (const options of [
      { headers: bearer(KEYS[0]) },
      { payload: bearer(KEYS[1]) },
      { payload: { headers: bearer(KEYS[1]) } },
    ]) {
      expect(await watch(options)).toEqual({ state: 'done' });
    }
    expect(await watch({})).toEqual({ closed: 4401 });
    expect(await watch({ payload: bearer('wrong') })).toEqual({ closed: 4401 });
    await expect(watch({ headers: bearer('wrong') })).rejects.toThrow('401');
  });
});

describe('browsers', () => {
  const { http } = locked;

  test('of a listed origin pass the preflight without a key, and can read an error', async () => {
    const origin = 'https://grafana.example';
    const asks = {
      origin,
      'access-control-request-method': 'DELETE',
      'access-control-request-headers': 'authorization',
    };
    const { headers } = await http.options(`/jobs/${NO_SUCH_ID}`).set(asks).expect(204);
    expect(headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-allow-headers': 'authorization',
    });
    expect(headers['access-control-allow-methods']).toContain('DELETE');
    await http
      .post('/solve')
      .set({ origin, 'sec-fetch-site': 'cross-site' })
      .expect(401)
      .expect('access-control-allow-origin', origin);
  });

  test('of another origin can neither read nor post', async () => {
    const page = { origin: 'https://other.example', 'sec-fetch-site': 'cross-site', ...bearer(KEYS[0]) };
    for (const api of [locked, limited]) {
      expect((await api.http.get('/health').set(page)).headers['access-control-allow-origin']).toBeUndefined();
    }
    expectProblem(await http.post('/networks').set(page).send('a b'), 403, 'ORIGIN_NOT_ALLOWED', 'CORS_ORIGINS');
  });

  test('are told not to guess types or load from elsewhere', async () => {
    await http
      .get('/nowhere')
      .expect('x-content-type-options', 'nosniff')
      .expect('content-security-policy', /default-src 'self'/);
  });
});

test('a body or file past its limit is a 413 that names the setting, however much more is sent', async () => {
  const send = (route, bytes) => locked.http.post(route).set(bearer(KEYS[0])).type('json').send(' '.repeat(bytes));
  expectProblem(await send('/solve', 1001), 413, 'BODY_TOO_LARGE', 'MAX_BODY_BYTES');
  expectProblem(await send('/graphql', 1001), 413, 'BODY_TOO_LARGE', 'MAX_BODY_BYTES');
  expectProblem(await send('/networks', 1001), 400, 'INVALID_FILE');
  expectProblem(await send('/networks', 30e6), 413, 'BODY_TOO_LARGE', 'MAX_FILE_BYTES');
});

test('the rate limit counts each key apart, counts guesses by address, and spares the probes', async () => {
  const statuses = async (headersOf) => {
    const seen = [];
    for (let k = 0; k < 4; k++) seen.push((await limited.http.get('/networks').set(headersOf(k))).status);
    return seen;
  };
  expect(await statuses((k) => ({ ...bearer(`guess-${k}`), 'x-forwarded-for': `192.0.2.${k}` }))).toEqual([
    401, 401, 401, 429,
  ]);
  for (const key of KEYS) expect(await statuses(() => bearer(key))).toEqual([200, 200, 200, 429]);
  const refusal = await limited.graphql('{ __typename }').set(bearer(KEYS[0]));
  expectProblem(refusal, 429, 'RATE_LIMITED', 'RATE_LIMIT');
  expect(Number(refusal.headers['retry-after'])).toBeGreaterThan(0);
  await limited.http.get('/health').expect(200);
});
