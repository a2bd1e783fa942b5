import { distance } from 'fastest-levenshtein';

const LETTERS_PER_SLIP = 3;

const plain = (text: string): string => text.slice(0, 100).toLowerCase().replace(/[_-]/g, '');

/** The letters to add, drop or change. One swap of two neighbours counts as a single slip. */
function slips(word: string, other: string): number {
  let least = distance(word, other);
  for (let k = 1; k < word.length; k++) {
    const swapped = word.slice(0, k - 1) + word[k] + word[k - 1] + word.slice(k + 1);
    least = Math.min(least, 1 + distance(swapped, other));
  }
  return least;
}

/**
 * The known word that `word` most likely misspells, if any is near: within one slip in three letters, so that a word
 * of one or two is never taken for another. Letter case, `_` and `-` count for nothing.
 */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const wanted = plain(word);
  let best: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of known) {
    const other = plain(candidate);
    const allowed = Math.max(wanted.length, other.length) / LETTERS_PER_SLIP;
    if (Math.abs(wanted.length - other.length) > allowed) continue;
    const gap = slips(wanted, other);
    if (gap <= allowed && gap < least) [best, least] = [candidate, gap];
  }
  return best;
}

/** The sentence that follows an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const near = nearest(word, known);
  return near === undefined ? `Use one of ${known.join(', ')}.` : `Did you mean ${near}?`;
}
