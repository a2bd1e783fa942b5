import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Histogram } from 'prom-client';
import type { Api } from './options.ts';

/** Gives each reply its request id, one line in the log, and a place in the latency histogram. */
export function observe(app: FastifyInstance, { metrics }: Api): void {
  collectDefaultMetrics({ register: metrics });
  const latency = new Histogram({
    name: 'orbitq_http_request_duration_seconds',
    help: 'Time from a request to the end of its reply.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    registers: [metrics],
  });
  app.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  app.addHook('onResponse', (request, reply, done) => {
    const { method } = request;
    const { statusCode: status, elapsedTime } = reply;
    latency.observe({ method, route: request.routeOptions.url ?? 'unknown', status }, elapsedTime / 1000);
    // The query string and headers stay out of the log: either could hold a key.
    const path = request.url.split('?')[0].slice(0, 200);
    request.log.info({ method, path, status, ms: Math.round(10 * elapsedTime) / 10, client: request.ip }, 'request');
    done();
  });
}
