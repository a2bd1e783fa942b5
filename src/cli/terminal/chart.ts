import { chosen, rounded } from './numbers.ts';
import { styled, wrap } from './text.ts';

export interface Chart {
  title: string;
  x: number[];
  /** None is negative. */
  y: number[];
}

const ROWS = 8;
const MOST_COLUMNS = 64;
/** With fewer points, the lines between them would say more than is known. */
const LEAST_POINTS = 5;
const BRAILLE = 0x2800;
/** The bit of each dot of a Braille cell, by its row from the top and its column. */
const DOTS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

/** A line chart in Braille dots, with y from 0. It gives no lines where there is too little to draw. */
export function drawChart({ title, x, y }: Chart, width: number): string[] {
  const points = x.map((value, k) => [value, y[k]]).sort(([a], [b]) => a - b);
  const top = y.reduce((most, value) => Math.max(most, value), 0);
  if (new Set(x).size < LEAST_POINTS || top === 0) return [];
  const [left, right] = [points[0][0], points[points.length - 1][0]];
  const margin = rounded(top).length;
  const columns = Math.min(MOST_COLUMNS, width - margin - 2);
  const cells = Array.from({ length: ROWS }, () => new Array<number>(columns).fill(BRAILLE));
  const dots = points.map(([u, v]) => [
    ((u - left) / (right - left)) * (2 * columns - 1),
    (1 - v / top) * (4 * ROWS - 1),
  ]);
  for (let k = 1; k < dots.length; k++) drawLine(cells, dots[k - 1], dots[k]);

  const labels = [rounded(top), ...new Array(ROWS - 2).fill(''), '0'];
  const axis = (label: string): string => styled('dim', `${label.padStart(margin)} ${label ? '┤' : '│'}`);
  const ends = `${chosen(left)} ${chosen(right).padStart(columns - chosen(left).length - 1)}`;
  return [
    ...wrap(title, width).map((line) => styled('bold', line)),
    ...cells.map(
      (row, k) =>
        axis(labels[k]) +
        styled(
          'cyan',
          String.fromCharCode(...row)
            .replaceAll('\u2800', ' ')
            .trimEnd(),
        ),
    ),
    styled('dim', `${' '.repeat(margin + 1)}└${'─'.repeat(columns)}`),
    styled('dim', ' '.repeat(margin + 2) + ends),
  ];
}

function drawLine(cells: number[][], [x0, y0]: number[], [x1, y1]: number[]): void {
  const steps = Math.max(1, Math.ceil(Math.abs(x1 - x0)), Math.ceil(Math.abs(y1 - y0)));
  for (let step = 0; step <= steps; step++) {
    const [x, y] = [Math.round(x0 + ((x1 - x0) * step) / steps), Math.round(y0 + ((y1 - y0) * step) / steps)];
    cells[y >> 2][x >> 1] |= DOTS[y & 3][x & 1];
  }
}
