const ZERO = 48;
const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

/**
 * The canonical order of node ids: runs of digits by their value (`pc2` before `pc10`), and all else by UTF-16 code
 * unit, as are ids that differ only in leading zeros. No locale changes it. The ids of stored graphs depend on it.
 */
export function compareIds(a: string, b: string): number {
  let [i, j] = [0, 0];
  while (i < a.length && j < b.length) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(j);
    if (isDigit(x) && isDigit(y)) {
      while (i < a.length && a.charCodeAt(i) === ZERO) i++;
      while (j < b.length && b.charCodeAt(j) === ZERO) j++;
      let difference = 0;
      for (; ; i++, j++) {
        const p = i < a.length ? a.charCodeAt(i) : 0;
        const q = j < b.length ? b.charCodeAt(j) : 0;
        if (isDigit(p) !== isDigit(q)) return isDigit(p) ? 1 : -1;
        if (!isDigit(p)) break;
        difference ||= p - q;
      }
      if (difference) return difference;
    } else if (x !== y) return x - y;
    else {
      i++;
      j++;
    }
  }
  return a.length - i - (b.length - j) || (a < b ? -1 : a > b ? 1 : 0);
}

/** The positions of distinct ids, in their canonical order. */
export function canonicalOrder(ids: readonly string[]): ArrayLike<number> {
  return ids.map((_, k) => k).sort((a, b) => compareIds(ids[a], ids[b]));
}
