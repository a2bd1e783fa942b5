import { analysisNamed } from '../analysis/execute.ts';
import { prepare, type Submission } from '../analysis/prepare.ts';
import type { Prepared } from '../analysis/prepared.ts';
import type { Config } from './config.ts';
import { problemOf } from './failure.ts';
import { QUICK_SECONDS } from './flight.ts';
import { Pool } from './threads/pool.ts';
import type { TaskInput, TaskName, TaskOutput } from './threads/tasks.ts';
import { OutOfTime } from './threads/thread.ts';

/** Sizes are in bytes, or as many as the data would have in a file. */
const VALUE_BYTES = 8;
const INLINE_BYTES = 16 * 2 ** 10;
const QUICK_BYTES = 256 * 2 ** 10;

interface NetworkShape {
  id?: unknown;
  generate?: { kind?: unknown; nodes?: unknown; meanDegree?: unknown };
}

/** The `network` of an input that is not yet validated. */
export function networkOf(input: unknown): NetworkShape | undefined {
  return (input as { network?: NetworkShape } | null | undefined)?.network ?? undefined;
}

/** Work beside computing, such as reading files. Large chores have threads of their own, and hold up nothing else. */
export class Chores {
  private readonly large: Pool;

  constructor(
    private readonly quick: Pool,
    private readonly config: Config,
  ) {
    this.large = new Pool({ limits: config.limits, size: config.capacity.quickThreads, warm: false, yielding: true });
  }

  /** A plain request is prepared here and now, since a trip to a thread would cost more. */
  async prepare(submission: Submission, storedNetwork: Uint8Array | undefined): Promise<Prepared> {
    const { analysis, input, file } = submission;
    const network = networkOf(input);
    const bytes = sizeOf(input) + generatedSize(network) + (storedNetwork?.length ?? 0) + fileSize(file);
    const plain = !network && !file && !analysisNamed(analysis).parts && bytes <= INLINE_BYTES;
    return plain ? prepare(submission, this.config) : this.run('prepare', { submission, storedNetwork }, bytes);
  }

  async run<Name extends TaskName>(name: Name, input: TaskInput<Name>, bytes: number): Promise<TaskOutput<Name>> {
    try {
      if (bytes <= QUICK_BYTES) {
        const output = await this.quick.run(name, input, { seconds: QUICK_SECONDS }).catch((error) => {
          if (!(error instanceof OutOfTime)) throw error;
        });
        if (output !== undefined) return output;
      }
      return await this.large.run(name, input, { seconds: this.config.limits.runSeconds });
    } catch (error) {
      throw problemOf(error, this.config);
    }
  }

  close(): Promise<void> {
    return this.large.close();
  }
}

/** A zipped file may hold any amount. */
export function fileSize(file: Uint8Array | undefined): number {
  return file?.[0] === 0x1f && file[1] === 0x8b ? Number.POSITIVE_INFINITY : (file?.length ?? 0);
}

/** It stops counting once the value is large. */
export function sizeOf(value: unknown): number {
  const pending = [value];
  let bytes = 0;
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next === 'string') bytes += next.length;
    if (typeof next !== 'object' || next === null) continue;
    const members: unknown[] = Array.isArray(next) ? next : Object.values(next);
    bytes += members.length * VALUE_BYTES;
    if (bytes > QUICK_BYTES) break;
    for (const member of members) pending.push(member);
  }
  return bytes;
}

export function generatedSize(network: NetworkShape | undefined): number {
  const { kind, nodes, meanDegree } = network?.generate ?? {};
  if (typeof nodes !== 'number') return 0;
  const degree = kind === 'complete' ? nodes : typeof meanDegree === 'number' ? meanDegree : 0;
  return nodes * (2 + degree) * VALUE_BYTES;
}
