/** A result to four digits. Whole numbers stay whole, and zeros that end a fraction show that it was rounded. */
export function rounded(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e12 || (size < 1e-3 && size > 0)) return value.toExponential(2);
  return Number.isInteger(value) || size >= 999.95 ? value.toFixed(0) : value.toPrecision(4);
}

/** A value that the user chose, such as a time, without the round-off of an even grid. */
export function chosen(value: number): string {
  return String(Number(value.toPrecision(10)));
}
