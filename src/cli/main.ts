#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';

const { description, version } = createRequire(import.meta.url)('../../package.json');
const program = new Command('orbitq').description(description).version(version);

program
  .command('serve')
  .description('Start the service. Settings such as PORT and DATA_DIR come from the environment.')
  .action(async () => (await import('./serve.ts')).serve());

program
  .command('worker')
  .description('Run the heavy jobs of the servers that have the same REDIS_URL.')
  .action(async () => (await import('./worker.ts')).worker());

await program.parseAsync();
