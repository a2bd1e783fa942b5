/** The names of the targets missed so far. */
export const misses = [];
/** The names of the targets met so far. */
export const hits = [];

export const short = (value) => String(Number(value.toPrecision(3)));

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Prints a measured value against `{atLeast}` or `{atMost}`. A value of NaN, as without a yardstick, is not judged. */
export function target(name, value, { atLeast = -Infinity, atMost = Infinity }) {
  const goal = atLeast > -Infinity ? `at least ${short(atLeast)}` : `at most ${short(atMost)}`;
  if (Number.isNaN(value)) return console.log(`  --   ${name}: not measured (target: ${goal})`);
  const met = value >= atLeast && value <= atMost;
  (met ? hits : misses).push(name);
  console.log(`  ${met ? 'ok  ' : 'MISS'} ${name}: ${short(value)} (target: ${goal})`);
}

/** Prints rows of cells as a Markdown table; the first row is the header. */
export function table(rows) {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => String(row[k]).length)));
  const line = (row) => `| ${row.map((cell, k) => String(cell).padEnd(widths[k])).join(' | ')} |`;
  console.log([rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n'), '\n');
}

/** The seconds that an action takes. */
export async function timed(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}
