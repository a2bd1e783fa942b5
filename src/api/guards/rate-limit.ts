import fastifyRateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem } from '../../errors/problems.ts';
import type { Api } from '../options.ts';
import { keyFinder } from './keys.ts';

/** Limits the requests to this scope. A client is a valid key, or else an address, so guesses at a key count too. */
export async function limitRate(scope: FastifyInstance, { rateLimit, apiKeys }: Api): Promise<void> {
  if (rateLimit === 0) return;
  const findKey = keyFinder(apiKeys);
  await scope.register(fastifyRateLimit, {
    global: false,
    max: rateLimit,
    timeWindow: 60_000,
    keyGenerator: ({ headers, ip }: FastifyRequest): string => {
      const key = findKey(headers.authorization);
      return key >= 0 ? `key ${key}` : fastifyRateLimit.normalizeIP(ip);
    },
    errorResponseBuilder: (_request, { ttl }) => {
      const retryAfter = Math.max(1, Math.ceil(ttl / 1000));
      const detail = `The limit is ${rateLimit} requests a minute (RATE_LIMIT). Ask again in ${retryAfter} seconds.`;
      return new Problem('RATE_LIMITED', detail, { retryAfter });
    },
  });
  scope.addHook('onRequest', scope.rateLimit());
}
