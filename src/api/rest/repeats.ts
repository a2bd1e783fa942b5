import { LRUCache } from 'lru-cache';
import type { Prepared } from '../../analysis/prepared.ts';
import type { Outcome, Service, Submission, Wait } from '../../jobs/service.ts';

const MOST_CHARACTERS = 2 ** 21;
const MOST_CHARACTERS_EACH = 2 ** 16;

/**
 * Gives a function that prepares and answers a valid submission. Normalising, hashing and costing take several times
 * as long as sending a cached answer, so it remembers them for the small inputs that have hit the cache.
 */
export function rememberingRepeats(service: Service): (submission: Submission, wait: Wait) => Promise<Outcome> {
  const repeats = new LRUCache<string, Prepared>({
    maxSize: MOST_CHARACTERS,
    maxEntrySize: MOST_CHARACTERS_EACH,
    sizeCalculation: (prepared, spelling) => spelling.length + JSON.stringify(prepared.request).length,
  });
  return async (submission, wait) => {
    // A network may be large, or deleted meanwhile.
    const isPlain = !submission.file && !Object.hasOwn(submission.input as object, 'network');
    const spelling = isPlain ? submission.analysis + JSON.stringify(submission.input) : '';
    const known = repeats.get(spelling);
    const prepared = known ?? (await service.prepare(submission));
    const outcome = await service.answer(prepared, wait);
    const isRepeat = isPlain && !known && 'cached' in outcome && outcome.cached;
    if (isRepeat && Object.keys(prepared.attachments).length === 0) repeats.set(spelling, prepared);
    return outcome;
  };
}
