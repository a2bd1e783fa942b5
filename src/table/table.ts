import { broken } from './errors.ts';
import { type Row, RowReader, type Separator } from './rows.ts';
import { findSeparator } from './separator.ts';

const SAMPLE_ROWS = 200;
const SAMPLE_CHARACTERS = 2 ** 21;

/** Text whose separator is known, with enough of its top to tell what it holds. */
export interface Table {
  text: string;
  separator: Separator;
  /** The first rows, titles and header included. */
  sample: Row[];
  /** Whether the sample is all of the rows. */
  isWhole: boolean;
  /** The first row that the caller knows for a header, or else such a comment above the rows. */
  header: Row | undefined;
}

/** Which rows are data, and what they must look like. */
export interface Body {
  /** The data starts below this line. */
  after: number;
  width: number;
  header?: Row;
  /** Even under a header, a row may not leave out its last cells. */
  isDense?: boolean;
}

/** A column's name without its case, spaces, punctuation, and any unit in brackets. */
export function nameKey(name: string): string {
  return name
    .slice(0, 200)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=.)[([].*[)\]]$|[^\p{L}\p{N}]/gu, '');
}

/** The count of cells up to the last that holds something. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** R numbers the rows, and writes no name above those numbers. */
function lacksCorner(header: Row, sample: Row[]): boolean {
  const below = sample.filter(({ line }) => line > header.line);
  const isNumbered = ({ cells }: Row, k: number): boolean =>
    cells[0] === `${k + 1}` && filledWidth(cells) > header.cells.length;
  return below.length > 1 && below.every(isNumbered);
}

export function openTable(text: string, isHeader: (cells: string[]) => boolean): Table {
  const separator = findSeparator(text, isHeader);
  const reader = new RowReader(text, separator);
  const sample: Row[] = [];
  let commented: Row | undefined;
  let row = reader.next();
  for (
    ;
    row && sample.length < SAMPLE_ROWS && (sample.length < 8 || reader.offset < SAMPLE_CHARACTERS);
    row = reader.next()
  ) {
    if (row.isComment) commented = sample.length === 0 && isHeader(row.cells) ? row : commented;
    else if (sample.length > 0 || !/^sep=/i.test(row.cells[0])) sample.push(row);
  }
  const fitsBelow = ({ cells }: Row, index: number): boolean =>
    separator !== ' ' || index + 1 === sample.length || sample[index + 1].cells.length >= cells.length;
  const named = sample.filter(({ cells }) => isHeader(cells));
  const header =
    named.find((candidate) => fitsBelow(candidate, sample.indexOf(candidate))) ??
    (commented?.cells.length === sample[0]?.cells.length ? commented : undefined) ??
    named[0];
  if (header && separator !== ',' && lacksCorner(header, sample)) header.cells.unshift('');
  return { text, separator, sample, isWhole: !row, header };
}

/** A sentence to end a refusal with, where the rows of a table may have run into one. */
export function lostLinesHint({ text }: Table): string {
  return text.includes('\n') ? '' : ' The file has no line ends: curl -d removes them, and --data-binary does not.';
}

export function bodyUnder(header: Row): Body {
  return { after: header.line, width: header.cells.length, header };
}

/** Spaces also split a date from its time of day. */
function joinDates(cells: string[]): string[] {
  const joined: string[] = [];
  for (const cell of cells) {
    const last = joined.at(-1) ?? '';
    const continues = /^\d+[-/.]\w+[-/.]\d/.test(last) && /^(\d\d?:\d\d|([AP]M|UTC|GMT|[-+]\d\d:?\d\d)$)/i.test(cell);
    if (continues) joined[joined.length - 1] = `${last} ${cell}`;
    else joined.push(cell);
  }
  return joined;
}

/**
 * The rows of data, each with at least `width` cells. A row whose cells may have slipped into other columns is refused.
 * A repeat of the header, as joined files have, is skipped; comments go to `onComment`.
 */
export function* rowsOf(
  table: Table,
  { after, width, header, isDense }: Body,
  onComment?: (row: Row) => void,
): Generator<Row> {
  const reader = new RowReader(table.text, table.separator);
  const bySpaces = table.separator === ' ';
  for (let row = reader.next(); row; row = reader.next()) {
    if (row.line <= after) continue;
    if (row.isComment) {
      onComment?.(row);
      continue;
    }
    if (bySpaces && row.cells.length > width) row.cells = joinDates(row.cells);
    const { cells } = row;
    if (header && cells[0] === header.cells[0] && cells.every((cell, k) => cell === header.cells[k])) continue;
    if (cells.length > width ? filledWidth(cells) > width : cells.length < width && (bySpaces || !header || isDense)) {
      const count = filledWidth(cells);
      const model = header ? `the header on line ${header.line} has` : 'the other rows have';
      const advice = count > width ? ' Put quotes around a cell that holds the separator.' : '';
      throw broken(row.line, `has ${count} ${count === 1 ? 'cell' : 'cells'}, but ${model} ${width}.${advice}`);
    }
    while (cells.length < width) cells.push('');
    yield row;
  }
}

/** The cells of one column, from the top. */
export function* columnOf(table: Table, body: Body, column: number): Generator<string> {
  for (const { cells } of rowsOf(table, body)) yield cells[column];
}
