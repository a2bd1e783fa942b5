import type uPlot from 'uplot';
import { colour } from './colours.ts';

/** A labelled line across a chart, at a value of one axis. */
export interface Mark {
  axis: 'x' | 'y';
  at: number;
  label: string;
  /** Puts the label on the left: of an upright line, or of the chart. */
  atStart?: boolean;
}

export function drawMarks(plot: uPlot, marks: Mark[]): void {
  const { ctx, bbox } = plot;
  const pixel = devicePixelRatio;
  const [right, bottom] = [bbox.left + bbox.width, bbox.top + bbox.height];
  ctx.save();
  ctx.font = `${12 * pixel}px ${getComputedStyle(document.body).fontFamily}`;
  ctx.textBaseline = 'middle';
  ctx.lineJoin = 'round';
  for (const [k, { axis, at, label, atStart }] of marks.entries()) {
    const { min = 0, max = 0 } = plot.scales[axis];
    if (at < min || at > max) continue;
    const place = plot.valToPos(at, axis, true);
    const isLeftOfLine = axis === 'x' && place > bbox.left + (atStart ? 0.15 : 0.7) * bbox.width;
    ctx.strokeStyle = colour('soft');
    ctx.lineWidth = pixel;
    ctx.setLineDash([2 * pixel, 3 * pixel]);
    ctx.stroke(new Path2D(axis === 'x' ? `M${place} ${bbox.top}V${bottom}` : `M${bbox.left} ${place}H${right}`));
    const [x, y] =
      axis === 'x'
        ? [place + (isLeftOfLine ? -6 : 6) * pixel, bbox.top + bbox.height * (0.3 + 0.1 * (k % 5))]
        : [
            atStart ? bbox.left + 4 * pixel : right - 4 * pixel,
            place + (place < bbox.top + 40 * pixel ? 10 : -10) * pixel,
          ];
    ctx.textAlign = (axis === 'y' && !atStart) || isLeftOfLine ? 'right' : 'left';
    ctx.setLineDash([]);
    ctx.strokeStyle = colour('card');
    ctx.lineWidth = 4 * pixel;
    ctx.strokeText(label, x, y);
    ctx.fillStyle = colour('ink');
    ctx.fillText(label, x, y);
  }
  ctx.restore();
}
