import type { Table } from '../../analysis/analysis.ts';
import { chosen, rounded } from './numbers.ts';
import { printable, styled } from './text.ts';

type Cell = Table['rows'][number][number];

const GAP = '  ';

/** A column as text: its heading and then its cells, all of one width. */
export interface Strip {
  name: string;
  lines: string[];
}

/** Numbers line up at their points. Those in the columns `keys` were chosen by the user, and are not rounded. */
export function stripsOf({ columns, rows }: Table, keys: string[]): Strip[] {
  return columns.map((name, at) => {
    const isText = rows.some((row) => row[at] !== null && typeof row[at] !== 'number');
    const cells = rows.map((row) => textOf(row[at], keys.includes(name) ? chosen : rounded));
    const lines = [printable(name), ...(isText ? cells : alignPoints(cells))];
    const width = widest(lines);
    return { name, lines: lines.map((line) => (isText ? line.padEnd(width) : line.padStart(width))) };
  });
}

/** Takes the strips in order for as long as they fit, and at least `least` of them. */
export function fitStrips(strips: Strip[], width: number, least: number): Strip[] {
  let used = -GAP.length;
  return strips.filter(({ lines }, at) => {
    used += GAP.length + lines[0].length;
    return at < least || used <= width;
  });
}

export function joinStrips(strips: Strip[]): string[] {
  const lines = strips[0].lines.map((_, row) =>
    strips
      .map((strip) => strip.lines[row])
      .join(GAP)
      .trimEnd(),
  );
  return [styled('bold', lines[0]), ...lines.slice(1)];
}

function textOf(cell: Cell, spell: (value: number) => string): string {
  if (cell === null) return '-';
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  return typeof cell === 'number' ? spell(cell) : printable(cell);
}

function alignPoints(cells: string[]): string[] {
  const tails = cells.map((cell) => /[.e].*/.exec(cell)?.[0] ?? '');
  const longest = widest(tails);
  return cells.map((cell, row) => cell + ' '.repeat(longest - tails[row].length));
}

function widest(texts: string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}
