import type { Problem } from '../../errors/problems.ts';
import { ambiguous, broken, listed } from '../../table/errors.ts';
import { isNumber, numberReader } from '../../table/numbers.ts';
import { isSheetError, type Row } from '../../table/rows.ts';
import { type Body, columnOf, filledWidth, lostLinesHint, openTable, rowsOf, type Table } from '../../table/table.ts';
import { type Collector, counted } from '../collector.ts';
import { findColumn, findEnds, isPosition, namesEnds } from './columns.ts';
import { findBody } from './edge-layout.ts';

interface Columns {
  source: number;
  target: number;
  /** The text of a row's weight. */
  weightOf?: (cells: string[]) => string | undefined;
  weight?: number;
}

export function openEdgeTable(text: string, columns: string[] | undefined): Table {
  return openTable(text, (cells) => namesEnds(cells, columns));
}

const hasFraction = (cell: string): boolean => /[.,]|e-/i.test(cell) && isNumber(cell);

/** Whether the rows are `u v weight`: only the third column has fractions, and it has nothing but numbers. */
function endsInWeights(table: Table, body: Body, [u, v, weight]: number[]): boolean {
  let found = false;
  for (const { cells } of rowsOf(table, body)) {
    if (hasFraction(cells[u]) || hasFraction(cells[v]) || (cells[weight] && !isNumber(cells[weight]))) return false;
    found ||= hasFraction(cells[weight]);
  }
  return found;
}

/** Reads one attribute from the likes of `{'weight': 0.5}`, which NetworkX writes after each edge. */
function attributeReader(column: number, name: string): Columns['weightOf'] {
  return (cells) => {
    const at = cells[column].indexOf(`'${name}':`);
    return at < 0 ? undefined : /^[^,}]*/.exec(cells[column].slice(at + name.length + 3))?.[0].trim();
  };
}

function chooseColumns(table: Table, body: Body, first: Row, { options, weightName }: Collector): Columns {
  const names = body.header?.cells ?? new Array<string>(body.width).fill('');
  const { line } = body.header ?? first;
  const rows = table.sample.filter((row) => row.line > body.after);
  const attributes = !body.header && /^\{.*\}$/.test(first.cells[2] ?? '') ? 2 : undefined;
  const inAttributes = attributes !== undefined && weightName !== undefined && !isPosition(weightName);
  const weight = weightName === undefined || inAttributes ? undefined : findColumn('weights', weightName, names, line);

  let ends = findEnds(names, options.columns, line);
  if (!ends) {
    const used = [...names.keys()].filter(
      (k) => k !== weight && k !== attributes && rows.some(({ cells }) => cells[k]),
    );
    if (used.length < 2) throw broken(first.line, 'has an edge without its second node.');
    if (used.length > 3 || (used.length === 3 && !endsInWeights(table, body, used)))
      throw whichColumns(table, body.header ?? first);
    // Beside an empty column, fractions are more likely weights than ids.
    if (used[1] > 1 && weight === undefined && hasFraction(first.cells[used[1]] ?? ''))
      throw whichColumns(table, first);
    ends = used;
  }
  const weightOf = inAttributes ? attributeReader(attributes, weightName) : undefined;
  return { source: ends[0], target: ends[1], weight, weightOf };
}

function whichColumns(table: Table, { line, cells }: Row): Problem {
  const fault = `has ${cells.length} columns (${listed(cells)}), and nothing says which two are the ends of an edge.`;
  const advice = 'Give them by position or header, such as columns=1,2 or columns=2,3.';
  return ambiguous(line, `${fault} ${advice}${lostLinesHint(table)}`, 'columns');
}

/** Says which lines above the data were left out, unless a known header shows them to be mere titles. */
function reportTop(table: Table, body: Body, collector: Collector): void {
  const isKnown = body.header !== undefined && body.header === table.header;
  const skipped = table.sample.filter(
    (row) =>
      row.line <= body.after && (!isKnown || (row !== body.header && row.cells.filter(Boolean).length >= body.width)),
  );
  if (skipped.length === 0) return;
  const lines = `${counted(skipped.length, 'line')} from line ${skipped[0].line} (${listed(skipped[0].cells)})`;
  collector.warn('LINES_SKIPPED', `Took ${lines} for a title or header, not for edges.`);
}

/** pandas calls unnamed columns 0, 1 and so on, which shows only above names. */
function numbersColumns(first: Row, { sample }: Table): boolean {
  const next = sample.find(({ line }) => line > first.line);
  return first.cells.every((cell, k) => cell === `${k}`) && next?.cells.some((cell) => !isNumber(cell)) === true;
}

/** A table with one edge in each row. */
export function readEdgeList(table: Table, collector: Collector): void {
  const body = findBody(table);
  const first = table.sample.find((row) => row.line > body.after);
  if (!first) return;
  const { source, target, weight, weightOf } = chooseColumns(table, body, first, collector);
  const readNumber = numberReader({ cells: () => columnOf(table, body, weight ?? 0), separator: table.separator });
  const firstEnds = [first.cells[source], first.cells[target]];
  let mayBeHeader =
    !body.header && (firstEnds.every((id) => /^\D{3,}$/.test(id ?? '')) || numbersColumns(first, table));
  let [rows, comments, commentLine] = [0, 0, 0];
  const onComment = ({ line, cells }: Row): void => {
    if (line < first.line || filledWidth(cells) !== filledWidth(first.cells)) return;
    comments++;
    commentLine ||= line;
  };

  for (const { line, cells } of rowsOf(table, body, onComment)) {
    const [a = '', b = ''] = [cells[source], cells[target]];
    if (isSheetError(a) || isSheetError(b)) throw broken(line, `has a spreadsheet's error among ${listed([a, b])}.`);
    if (weight === undefined) collector.edge(a, b, line, weightOf?.(cells));
    else collector.edge(a, b, line, cells[weight], readNumber(cells[weight], line));
    if (rows++ > 0 && mayBeHeader) mayBeHeader = !firstEnds.includes(a) && !firstEnds.includes(b);
  }

  reportTop(table, body, collector);
  if (comments) {
    const lines = `${counted(comments, 'line')} from line ${commentLine}`;
    collector.warn('LINES_SKIPPED', `Took ${lines} for comments. Put quotes around an id that starts with #, % or //.`);
  }
  if (mayBeHeader && rows > 1) {
    const doubt = `Line ${first.line} (${listed(firstEnds)}) was read as an edge, but no other row has these nodes.`;
    collector.warn(
      'POSSIBLE_HEADER',
      `${doubt} If it is a header, ${/^\d/.test(firstEnds[0]) ? 'remove it' : 'give its names as columns'}.`,
    );
  }
}
