import { quote } from '../../errors/problems.ts';
import { broken, listed } from '../../table/errors.ts';
import { isNumber, numberReader } from '../../table/numbers.ts';
import type { Row } from '../../table/rows.ts';
import { type Body, filledWidth, rowsOf, type Table } from '../../table/table.ts';
import { type Collector, counted } from '../collector.ts';

export interface MatrixLayout {
  /** The nodes of the columns. */
  ids: string[];
  /** Whether each row starts with its node. */
  hasLabels: boolean;
  body: Body;
}

const MOST_TITLES = 20;

const isBlank = (cell: string | undefined): boolean => !cell || cell === '-';
const isEntry = (cell: string): boolean => isBlank(cell) || isNumber(cell);
const isZero = (cell: string | undefined): boolean => isBlank(cell) || /^0([.,]0*)?(e[-+]0+)?$/i.test(cell ?? '');

/** Whether bare numbers are square, and symmetric, binary or empty on the diagonal, as a list of edges hardly is. */
function looksAdjacent(rows: Row[], size: number, isWhole: boolean): boolean {
  if (size < 3 || (isWhole ? rows.length !== size : rows.length > size)) return false;
  if (!rows.every(({ cells }) => cells.length >= size && filledWidth(cells) <= size && cells.every(isEntry)))
    return false;
  return (
    rows.every(({ cells }, i) => rows.every((other, j) => cells[j] === other.cells[i])) ||
    rows.every(({ cells }) => cells.every((cell) => isZero(cell) || Number(cell) === 1)) ||
    (size > 3 && rows.every(({ cells }, i) => isZero(cells[i])))
  );
}

/** The layout in which `top` names the columns, over a corner or not, and the rows below start with those names. */
function labelled(top: Row, below: Row[], isWhole: boolean): MatrixLayout | undefined {
  const names = top.cells.slice(0, filledWidth(top.cells));
  if (below.length < 2) return undefined;
  const hasCorner = below[0].cells.length <= top.cells.length;
  const ids = hasCorner ? names.slice(1) : names;
  const known = new Set(ids.map((id) => id.toLowerCase()));
  const labels = below.map(({ cells }) => cells[0].toLowerCase());
  const isSquare = isWhole ? below.length === ids.length : below.length <= ids.length;
  const isWholly = isSquare && labels.every((label) => known.has(label)) && below[0].cells.slice(1).every(isEntry);
  // An empty corner is a sure enough sign to have the faults of a broken matrix reported as such.
  const isPlainly = names[0] === '' && ids.length > 2 && labels.some((label) => known.has(label));
  // Numbers in a list of edges can line up like this by chance.
  const mayBeEdge = hasCorner && names[0] !== '' && (isNumber(names[0]) || (ids.length === 2 && isNumber(ids[1])));
  if (ids.length < 2 || mayBeEdge || !(isWholly || isPlainly)) return undefined;
  return {
    ids,
    hasLabels: true,
    body: { after: top.line, width: ids.length + 1, header: hasCorner ? top : undefined, isDense: true },
  };
}

/** The layout of a table that is an adjacency matrix: with names above and beside it, only above it, or none. */
export function findMatrix({ sample, isWhole, header }: Table): MatrixLayout | undefined {
  for (const [index, top] of sample.slice(0, MOST_TITLES).entries()) {
    const below = sample.slice(index + 1);
    const layout = labelled(top, below, isWhole);
    if (layout || top === header) return layout;
    const size = filledWidth(top.cells);
    if (top.cells.every(isEntry)) {
      if (looksAdjacent([top, ...below], size, isWhole)) {
        const ids = Array.from({ length: size }, (_, k) => String(k + 1));
        return { ids, hasLabels: false, body: { after: top.line - 1, width: size } };
      }
      // Only 0, 1, 2 and so on are taken for names.
      if (!top.cells.slice(0, size).every((cell, k) => Number(cell) === k + Number(top.cells[0]))) return undefined;
      if (size < 4) return undefined;
    }
    if (looksAdjacent(below, size, isWhole)) {
      return { ids: top.cells.slice(0, size), hasLabels: false, body: { after: top.line, width: size } };
    }
    if (size > 1 && size >= filledWidth(below[0]?.cells ?? []) && below[0]?.line === top.line + 1) return undefined;
  }
  return undefined;
}

/** Every entry other than 0 is an edge. */
export function readMatrix(table: Table, { ids, hasLabels, body }: MatrixLayout, collector: Collector): void {
  collector.expectMatrix();
  const unread = new Set<string>();
  for (const id of ids) {
    if (unread.has(id)) throw broken(body.after, `names ${quote(id)} twice, but each column needs a node of its own.`);
    unread.add(id);
    collector.node(id, body.after);
  }
  const byLowerCase = new Map(ids.map((id) => [id.toLowerCase(), id]));
  const columnNamed = (label: string): string =>
    unread.has(label) ? label : (byLowerCase.get(label.toLowerCase()) ?? label);
  const shift = hasLabels ? 1 : 0;
  const readNumber = numberReader({
    separator: table.separator,
    *cells() {
      for (const { cells } of rowsOf(table, body)) yield* cells.slice(shift);
    },
  });

  let last = body.after;
  for (const { line, cells } of rowsOf(table, body)) {
    const id = hasLabels ? columnNamed(cells[0]) : ids[ids.length - unread.size];
    if (!unread.delete(id)) {
      const row = hasLabels
        ? `is a row for ${quote(id)}, which has no column or has a row already`
        : 'is one row too many';
      throw broken(line, `${row}. An adjacency matrix has one row for each of its ${ids.length} columns.`);
    }
    for (let column = 0; column < ids.length; column++) {
      const cell = cells[column + shift];
      if (cell === '0' || isBlank(cell)) continue;
      const value = readNumber(cell, line);
      if (!(value >= 0))
        throw broken(line, `has ${quote(cell)}, but the entries of a matrix are numbers of 0 or more.`);
      if (value === 0) continue;
      collector.directed++;
      collector.edge(id, ids[column], line, cell, value);
    }
    last = line;
  }
  if (unread.size) {
    throw broken(last, `ends the matrix, which lacks ${counted(unread.size, 'row')}: ${listed([...unread])}.`);
  }
}
