import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { findRedis } from './find-redis.ts';
import { launch, scratchFolder } from './processes.ts';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A private, append-only Redis for one test. `restart` brings it back on the same port, with its data. */
export async function startRedis({ password = '' } = {}) {
  const port = await freePort();
  const settings = {
    port,
    bind: '127.0.0.1',
    dir: scratchFolder(),
    appendonly: 'yes',
    save: '',
    requirepass: password,
  };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);
  let server: ReturnType<typeof launch>;
  const restart = async () => {
    server = launch([findRedis(), ...args]);
    await server.printed(/Ready to accept connections/);
  };
  await restart();
  const url = `redis://${password && `:${password}@`}127.0.0.1:${port}`;
  const command = async (name, ...rest) => {
    const client = new Redis(url);
    return client.call(name, ...rest).finally(() => client.disconnect());
  };
  return { url, restart, command, kill: () => server.stop('SIGKILL'), signal: (name) => server.signal(name) };
}
