import { isNumber } from '../../table/numbers.ts';
import type { Row } from '../../table/rows.ts';
import { type Body, bodyUnder, filledWidth, type Table } from '../../table/table.ts';
import { isAddress } from '../subnet.ts';

const MOST_TITLES = 20;

const isValue = (cell: string): boolean => isNumber(cell) || isAddress(cell) || /^\d+[-/.]\d+[-/.]\d/.test(cell);

function usualWidth(rows: Row[]): number {
  const counts = new Map<number, number>();
  // Titles are at the top, so a later row wins a tie.
  for (const [k, { cells }] of rows.entries()) {
    if (filledWidth(cells) > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1 + k / rows.length ** 2);
  }
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 2;
}

/** The ids of nodes come again in other rows, and the words of a title do not. */
const cellsOf = (rows: Row[]): Set<string> => new Set(rows.flatMap(({ cells }) => cells));

function isTitle(row: Row, below: Row[], width: number): boolean {
  const { cells, line } = row;
  const later = cellsOf(below);
  if (below.length === 0 || isValue(cells[0]) || (cells[0] && later.has(cells[0]))) return false;
  if (cells.length !== width || filledWidth(cells) < 2) return true;
  const standsApart = below.length > 1 && below[0].line > line + 1 && below[1].line === below[0].line + 1;
  return standsApart && /^\p{L}{4}\D*$/u.test(cells[0]) && !cells.some((cell) => !isNumber(cell) && later.has(cell));
}

/** Words above a column of numbers, addresses or dates are a header, whatever they say. */
function headsValues({ cells }: Row, below: Row[]): boolean {
  const later = cellsOf(below);
  if (below.length === 0 || cells.some((cell) => isValue(cell) || (cell && later.has(cell)))) return false;
  if (
    cells
      .join()
      .toLowerCase()
      .match(/^(u,v|i,j|v1,v2)(,|$)/) &&
    below.length > 1
  )
    return true;
  return cells.some((cell, k) => cell && below.every((row) => isValue(row.cells[k] ?? '')));
}

/** Where the edges of a table start, and its header if it has one. */
export function findBody({ sample, header }: Table): Body {
  if (header) {
    // Nodes can be called "source" and "target" too; those names then come again in other rows.
    const same = header.cells.join();
    const others = cellsOf(sample.filter(({ cells }) => cells.join() !== same));
    const isEdge = filledWidth(header.cells) === 2 && header.cells.every((cell) => !cell || others.has(cell));
    if (!isEdge) return bodyUnder(header);
  }
  const width = usualWidth(sample);
  let first = 0;
  while (first < MOST_TITLES && first < sample.length && isTitle(sample[first], sample.slice(first + 1), width))
    first++;
  const row = sample[first];
  if (!row) return { after: Number.POSITIVE_INFINITY, width };
  return row.cells.length === width && headsValues(row, sample.slice(first + 1))
    ? bodyUnder(row)
    : { after: row.line - 1, width };
}
