import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { program } from './processes.ts';

interface Terms {
  /** Without it, standard input stays open and idle. */
  input?: string | Uint8Array;
  env?: Record<string, string | undefined>;
  cwd?: string;
}

/** Runs a program to its end, with its two outputs kept apart. */
export async function run([command, ...args]: string[], { input, env, cwd }: Terms = {}) {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  child.stdin.on('error', () => {});
  if (input !== undefined) child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code, stdout, stderr };
}

export const DEFINE_ORBITQ = `orbitq() { '${process.execPath}' '${program}' "$@"; }`;

/** Runs a line of shell in which `orbitq` is the built program. */
export const shell = (line: string, terms?: Terms) => run(['sh', '-ec', `${DEFINE_ORBITQ}\n${line}`], terms);
