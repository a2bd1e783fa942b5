import { createReadStream, fstatSync, statSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { type Limits, theLimit } from '../errors/limits.ts';
import { Problem, quote } from '../errors/problems.ts';

/** The name of standard input. */
export const STDIN = '-';
/** Time enough for `cat` or `jq` to start, and little enough that a forgotten flag is soon reported. */
const STDIN_PATIENCE_MS = 2000;

export const nameOf = (path: string): string => (path === STDIN ? 'Standard input' : `The file ${quote(path)}`);

/** The bytes of a file, a pipe or standard input, up to the limit. */
export async function readBytes(path: string, limits: Limits): Promise<Buffer> {
  const checkSize = (bytes: number): void => {
    if (bytes <= limits.fileBytes) return;
    throw new Problem('INPUT_TOO_LARGE', `${nameOf(path)} has too many bytes: ${theLimit(limits, 'fileBytes')}.`);
  };
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    if (path !== STDIN) checkSize(statSync(path).size);
    for await (const chunk of path === STDIN ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      size += chunk.length;
      checkSize(size);
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw new Problem('INVALID_FILE', `${nameOf(path)} cannot be read: ${reasonOf(error)}.`);
  }
  return Buffer.concat(chunks);
}

/** A system's error in words, such as "no such file or directory". */
export function reasonOf(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? (message || String(code));
}

/** Whether a shell has joined standard input to a pipe or a file. */
export function isStdinRedirected(): boolean {
  const stats = fstatSync(0);
  return stats.isFIFO() || stats.isFile();
}

/** Whether standard input has data now or very soon. One that stays idle, as a parent process may leave it, has none. */
export function stdinHasData(): Promise<boolean> {
  const { stdin } = process;
  if (stdin.isTTY) return Promise.resolve(false);
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      stdin.off('readable', settle);
      if (stdin.readableLength === 0) stdin.destroy();
      resolve(stdin.readableLength > 0);
    };
    // The immediate lets data that came while this process was stalled be read first.
    const timer = setTimeout(() => setImmediate(settle), STDIN_PATIENCE_MS);
    stdin.on('readable', settle).once('end', settle).once('error', settle);
  });
}
