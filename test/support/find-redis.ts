import { aptInstall, cached, findProgram, succeeds } from './install.ts';

const PRIVATE_COPY = cached('redis');

export const findRedis = () => findProgram('redis-server', `${PRIVATE_COPY}/bin/redis-server`);

/** Vitest's global set-up: it runs once, before any test needs a Redis. */
export default function obtainRedis() {
  if (findRedis()) return;
  console.log('Installing redis-server for the tests');
  if (succeeds('micromamba', 'create', '-y', '-p', PRIVATE_COPY, '-c', 'conda-forge', 'redis-server')) return;
  aptInstall('redis-server');
  if (findRedis()) return;
  throw new Error(
    'The tests need redis-server, and neither micromamba nor apt-get could install it. ' +
      'Put it on PATH, for example with `sudo apt-get install redis-server` or `brew install redis`.',
  );
}
