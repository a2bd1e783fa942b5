import { type Separator, splitLine } from './rows.ts';

const SEPARATORS: Separator[] = ['\t', ';', '|', ',', ' '];
const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 2 ** 19;

function firstLines(text: string): string[] {
  const start = Math.max(0, text.search(/\S/));
  const lines = text.slice(text.lastIndexOf('\n', start) + 1, start + SAMPLE_CHARACTERS).split('\n');
  if (lines.length > 1 && text.length > start + SAMPLE_CHARACTERS) lines.pop();
  return lines.filter((line) => /[^\s,;|]/.test(line) && !/^\s*(#|%|\/\/)/.test(line)).slice(0, SAMPLE_LINES);
}

const isEven = (rows: string[][]): boolean => rows.every((cells) => cells.length === rows[0].length);

/**
 * What separates the cells: the sign that Excel's `sep=` line names; else the one that yields a known header with rows
 * to match; else the first of tab, semicolon, bar and comma that most rows have; else spaces.
 */
export function findSeparator(text: string, isHeader: (cells: string[]) => boolean): Separator {
  const lines = firstLines(text);
  const declared = /^"?sep=([\t;,|])/i.exec(lines[0] ?? '');
  if (declared) return declared[1] as Separator;

  for (const separator of SEPARATORS) {
    const rows = lines.map((line) => splitLine(line, separator));
    const header = rows.findIndex(isHeader);
    if (header < 0) continue;
    // A title such as "Links from A to B" is a header only if the rows below it are as wide.
    const below = rows
      .slice(header + 1)
      .filter((cells, k) => cells.length > 0 && lines[header + 1 + k].split('"').length % 2);
    const fits = below.filter((cells) => cells.length >= (separator === ' ' ? rows[header].length : 2));
    if (2 * fits.length >= below.length) return separator;
  }

  // Titles are at the top, so the later lines decide.
  const later = lines.slice(lines.length >> 1);
  const spaced = later.map((line) => splitLine(line, ' '));
  const isDecimal = (cell: string): boolean => !cell.includes(',') || /^(-?\d+,\d+(e[-+]?\d+)?|\{.*\})$/i.test(cell);
  for (const separator of SEPARATORS) {
    const rows = later.map((line) => splitLine(line, separator));
    if (2 * rows.filter((cells) => cells.length > 1).length <= rows.length) continue;
    if (separator === '\t' && rows.every((cells) => /[,;]$/.test(cells[0] ?? ''))) continue;
    if (separator === '\t' && !isEven(rows) && isEven(spaced)) return ' ';
    if (separator === ',' && spaced.every((cells) => cells.length > 2 && cells.every(isDecimal))) return ' ';
    return separator;
  }
  return ' ';
}
