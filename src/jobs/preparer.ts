import { LRUCache } from 'lru-cache';
import { prepare, type Submission } from '../analysis/prepare.ts';
import type { Prepared } from '../analysis/prepared.ts';
import type { Limits } from '../errors/limits.ts';
import type { Chores } from './chores.ts';
import type { Networks } from './networks.ts';
import { fileSize, inputSize, outlineOf, QUICK_BYTES } from './sizes.ts';

/** Up to this, a trip to a thread would cost more than preparing. */
const INLINE_BYTES = 16 * 2 ** 10;
const REMEMBERED = { max: 500, maxSize: 8 * 2 ** 20, maxEntrySize: QUICK_BYTES };

/** See `Service.prepare`. */
export class Preparer {
  /** By their very text: dashboards repeat themselves, and preparing is most of what a cached answer costs. */
  private readonly recent = new LRUCache<string, Prepared>(REMEMBERED);

  constructor(
    private readonly chores: Chores,
    private readonly networks: Networks,
    private readonly limits: Limits,
  ) {}

  async prepare(submission: Submission): Promise<Prepared> {
    const { input, file } = submission;
    const { network } = outlineOf(input);
    const bytes = inputSize(input);
    if (!network && !file && bytes <= INLINE_BYTES) return this.inline(submission);
    const storedNetwork = await this.networks.encoded(network?.id);
    return this.chores.run(
      'prepare',
      { submission, storedNetwork },
      bytes + fileSize(file) + (storedNetwork?.length ?? 0),
    );
  }

  private inline(submission: Submission): Prepared {
    const text = JSON.stringify(submission);
    const known = this.recent.get(text);
    if (known) return known;
    const prepared = prepare(submission, { limits: this.limits });
    // JSON spells an infinite number as null, so such a text could also stand for an invalid input.
    if (!text.includes('null')) this.recent.set(text, prepared, { size: text.length + inputSize(prepared.request) });
    return prepared;
  }
}
