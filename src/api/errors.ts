import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { theLimit } from '../errors/limits.ts';
import { Problem, quote } from '../errors/problems.ts';
import { type Api, theApiLimit } from './options.ts';

export const PROBLEM_TYPE = 'application/problem+json';
const DEFAULT_RETRY_SECONDS = 5;

export function answerErrors(app: FastifyInstance, api: Api): void {
  app.setErrorHandler((error, request, reply) => sendProblem(reply, problemOf(error, request, api)));
}

/** `members` are added to the document. */
export function sendProblem(reply: FastifyReply, problem: Problem, members: object = {}): void {
  const document = problem.toDocument();
  const { status } = document;
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 429 || status === 503) reply.header('retry-after', document.retryAfter ?? DEFAULT_RETRY_SECONDS);
  // Hanging up on a client that is still sending would show it a broken pipe in place of this reply.
  if (status === 413) reply.removeHeader('connection');
  reply.code(status).header('cache-control', 'no-store').type(PROBLEM_TYPE);
  reply.send(JSON.stringify({ ...document, ...members }));
}

/** Whatever was thrown, as the client should see it. A mistake of ours is logged, and its cause is not shown. */
export function problemOf(error: unknown, request: FastifyRequest, api: Api): Problem {
  const problem = error instanceof Problem ? error : clientFault(error as Partial<FastifyError>, request, api);
  if (!problem || problem.code === 'INTERNAL') request.log.error({ err: error }, 'request failed');
  return problem ?? new Problem('INTERNAL', `The cause is in the service's log, under the request id ${request.id}.`);
}

function clientFault(error: Partial<FastifyError>, request: FastifyRequest, api: Api): Problem | undefined {
  const { statusCode = 500, message } = error;
  if (statusCode === 413) {
    const detail =
      request.routeOptions.bodyLimit === api.limits.fileBytes
        ? `The file has too many bytes: ${theLimit(api.limits, 'fileBytes')}.`
        : `The body has too many bytes: ${theApiLimit(api.apiLimits, 'bodyBytes')}. Send a large network to /networks as a file.`;
    return new Problem('BODY_TOO_LARGE', detail);
  }
  if (statusCode === 415) {
    const type = request.headers['content-type'];
    return new Problem(
      'UNSUPPORTED_MEDIA_TYPE',
      `The body ${type ? `is marked as ${quote(type)}` : 'has no content type'}, and must be JSON. ` +
        'Send the header Content-Type: application/json; with curl, write --json in place of -d.',
    );
  }
  if (statusCode >= 500) return undefined;
  return new Problem(statusCode === 404 ? 'NOT_FOUND' : 'INVALID_INPUT', `The request cannot be served: ${message}.`);
}
