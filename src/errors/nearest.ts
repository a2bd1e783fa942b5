import { distance } from 'fastest-levenshtein';

/** The known word that `word` most likely misspells, if any is near. Letter case, `_` and `-` count for nothing. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.slice(0, 100).toLowerCase().replace(/[_-]/g, '');
  const wanted = plain(word);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of known) {
    const gap = distance(wanted, plain(candidate));
    if (gap < least) [best, least] = [candidate, gap];
  }
  return best;
}

/** The sentence that follows an unknown word: the nearest known one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const near = nearest(word, known);
  return near === undefined ? `Use one of ${known.join(', ')}.` : `Did you mean ${near}?`;
}
