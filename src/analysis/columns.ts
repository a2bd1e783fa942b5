import type { Table } from './analysis.ts';

/** A column's name and its values; null where the method cannot give them. */
export type Column = [name: string, values: readonly Table['rows'][number][number][] | null];

/** How a column names a quantile: `Q5` for 0.05, and `Q99.9` for 0.999. */
export function quantileLabel(q: number): string {
  return `Q${Number((q * 100).toPrecision(12))}`;
}

/** The first column gives the number of rows. */
export function tableOf(columns: readonly Column[]): Table {
  return {
    columns: columns.map(([name]) => name),
    rows: (columns[0][1] ?? []).map((_, row) => columns.map(([, values]) => values?.[row] ?? null)),
  };
}
