export type Cell = string | number | null;

/** Names are quoted, and one that a spreadsheet would run as a formula gets an apostrophe first. */
function written(cell: Cell): string {
  if (typeof cell !== 'string') return `${cell ?? ''}`;
  return `"${cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

export function csvOf(columns: string[], rows: Cell[][]): string {
  return [columns, ...rows.map((row) => row.map(written))].map((cells) => `${cells.join(',')}\r\n`).join('');
}
