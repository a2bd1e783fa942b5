/* Version 1 is little-endian doubles: the version, the count of columns, the count of rows, and each column in turn. */
const VERSION = 1;
const HEADER = 3;

/** Columns of equal length, as they are stored with a job. */
export function encodeColumns(columns: readonly Float64Array[]): Uint8Array {
  const rows = columns[0].length;
  const numbers = new Float64Array(HEADER + columns.length * rows);
  numbers.set([VERSION, columns.length, rows]);
  for (const [k, column] of columns.entries()) numbers.set(column, HEADER + k * rows);
  return new Uint8Array(numbers.buffer);
}

/** Throws where the bytes are cut short or of a later version. */
export function decodeColumns(bytes: Uint8Array): Float64Array[] {
  const numbers = new Float64Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 3);
  const [version, columns, rows] = numbers;
  if (bytes.length !== 8 * (HEADER + columns * rows)) throw new Error('The stored table is cut short.');
  if (version !== VERSION) throw new Error(`The stored table has version ${version}; a later orbitq wrote it.`);
  return Array.from({ length: columns }, (_, k) => numbers.subarray(HEADER + k * rows, HEADER + (k + 1) * rows));
}
