import { ascendingOrder } from '../table/order.ts';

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

/**
 * Numbers that rise with the ids, where all differ only in their runs of digits, as `pc2` and `pc10` or addresses do.
 * Each run is one digit of that number, in a base above its greatest value.
 */
function numericKeys(ids: readonly string[]): Float64Array | undefined {
  const parts = (ids[0] ?? '').split(/\d+/, 6);
  const runs = parts.length - 1;
  if (runs === 0) return undefined;
  const base = 2 ** Math.floor(52 / runs);
  const keys = new Float64Array(ids.length);
  for (const [k, id] of ids.entries()) {
    let at = 0;
    for (let run = 0; run < runs; run++) {
      if (!id.startsWith(parts[run], at)) return undefined;
      const start = at + parts[run].length;
      let value = 0;
      for (at = start; at < id.length && isDigit(id.charCodeAt(at)); at++)
        value = 10 * value + id.charCodeAt(at) - ZERO;
      if (at === start || value >= base) return undefined;
      keys[k] = keys[k] * base + value;
    }
    if (id.slice(at) !== parts[runs]) return undefined;
  }
  return keys;
}

/** The positions of distinct ids, in their canonical order. Linear for ids of one pattern, and n log n for others. */
export function canonicalOrder(ids: readonly string[]): ArrayLike<number> {
  const keys = numericKeys(ids);
  const order = keys && ascendingOrder(keys);
  // Ids that differ only in leading zeros have one key.
  if (order?.every((handle, k) => k === 0 || keys?.[handle] !== keys?.[order[k - 1]])) return order;
  return ids.map((_, k) => k).sort((a, b) => compareIds(ids[a], ids[b]));
}
