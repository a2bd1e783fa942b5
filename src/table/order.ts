const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;

/**
 * The positions of finite values in ascending order; equal ones keep theirs. A radix sort on the bits of the doubles,
 * so a million rows in any order take ten times as long as 100,000.
 */
export function ascendingOrder(values: Float64Array): Uint32Array {
  const { length } = values;
  // Adding 0 turns −0 into 0. With the sign bit flipped, and every bit of a negative number, bits rise with values.
  const words = new Uint32Array(values.map((value) => value + 0).buffer);
  for (let k = 0; k < 2 * length; k += 2) {
    const mask = words[k + 1] >> 31;
    words[k] ^= mask;
    words[k + 1] ^= mask | 0x80000000;
  }
  let [order, nextOrder] = [new Uint32Array(length).map((_, k) => k), new Uint32Array(length)];
  let [keys, nextKeys] = [new Uint32Array(length), new Uint32Array(length)];
  for (const half of [0, 1]) {
    for (let k = 0; k < length; k++) keys[k] = words[2 * order[k] + half];
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      const starts = new Uint32Array(DIGITS + 1);
      for (let k = 0; k < length; k++) starts[((keys[k] >>> shift) & (DIGITS - 1)) + 1]++;
      if (starts.includes(length)) continue;
      for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
      for (let k = 0; k < length; k++) {
        const slot = starts[(keys[k] >>> shift) & (DIGITS - 1)]++;
        nextOrder[slot] = order[k];
        nextKeys[slot] = keys[k];
      }
      [order, nextOrder, keys, nextKeys] = [nextOrder, order, nextKeys, keys];
    }
  }
  return order;
}
