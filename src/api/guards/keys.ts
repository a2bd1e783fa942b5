import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { Problem } from '../../errors/problems.ts';
import type { Api } from '../options.ts';
import { opensSocket } from '../server.ts';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/**
 * Gives a function from an Authorization header to the position of its key, or -1.
 * It compares digests, and always with every key, so its time tells nothing of any key or of its length.
 */
export function keyFinder(apiKeys: string[]): (authorization: unknown) => number {
  const digests = apiKeys.map(digest);
  return (authorization) => {
    const bearer = typeof authorization === 'string' && /^Bearer +(\S.*)$/i.exec(authorization);
    if (!bearer) return -1;
    const given = digest(bearer[1]);
    return digests.map((known) => timingSafeEqual(known, given)).indexOf(true);
  };
}

/** Puts every route of this scope behind the keys, if there are any. */
export function requireKey(scope: FastifyInstance, { apiKeys }: Api): void {
  if (apiKeys.length === 0) return;
  const findKey = keyFinder(apiKeys);
  scope.addHook('onRequest', async ({ headers: { authorization }, raw }) => {
    // A browser cannot set this header on a WebSocket, so there the key may follow: see `admitSockets`.
    if (findKey(authorization) >= 0 || (authorization === undefined && opensSocket(raw))) return;
    const fault = authorization === undefined ? 'This route needs an API key.' : 'The API key is not accepted.';
    throw new Problem('UNAUTHORIZED', `${fault} Send the header Authorization: Bearer KEY.`);
  });
}
