import uPlot from 'uplot';
import { type Child, fill, h } from '../ui/dom.ts';
import { colour, redrawOnChange } from './colours.ts';
import { drawMarks, type Mark } from './marks.ts';

export interface Axis {
  title?: string;
  tick(value: number): string;
  /** The distances that ticks may have. */
  steps?: number[];
  range: [number, number];
}

export interface Line {
  values: number[];
  /** The name of a colour of the style sheet. Without one, the line is only the edge of a band. */
  colour?: string;
  dash?: number[];
  shape?: 'bars' | 'dots';
}

export interface Plot {
  /** For those who cannot see it. */
  label: string;
  x: Axis & { values: number[] };
  y: Axis;
  lines: Line[];
  /** Between two of `lines`. */
  bands?: { high: number; low: number; colour: string }[];
  marks?: Mark[];
  /** Paints under the lines. */
  paint?(plot: uPlot): void;
  /** The legend, with the values at a position along x. */
  readout(k: number): Child[];
  /** The position to read out while nothing is pointed at; the last by default. */
  resting?: number;
}

export const WHOLE_STEPS = Array.from({ length: 10 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat();

function axisOf({ title, tick, steps }: Axis, isVertical: boolean): uPlot.Axis {
  const font = `12px ${getComputedStyle(document.body).fontFamily}`;
  return {
    label: title,
    font,
    labelFont: font,
    labelSize: 18,
    stroke: colour('soft'),
    grid: { show: isVertical, stroke: colour('line'), width: 1 },
    ticks: { show: !isVertical, stroke: colour('edge'), width: 1, size: 4 },
    incrs: steps,
    space: isVertical ? 36 : 56,
    size: (_, texts) => (isVertical ? 14 + 7 * Math.max(2, ...(texts ?? []).map((text) => text.length)) : 26),
    values: (_, ticks) => ticks.map(tick),
  };
}

function seriesOf(line: Line): uPlot.Series {
  const stroke = line.colour ? colour(line.colour) : 'transparent';
  const points = { show: line.shape === 'dots', size: 6, fill: stroke };
  if (line.shape === 'bars') return { width: 0, fill: stroke, points, paths: uPlot.paths.bars?.({ size: [0.85, 48] }) };
  return { stroke, width: 2, dash: line.dash?.map((length) => length * devicePixelRatio), points };
}

/** A chart with a legend that reads out values, under the pointer or by the arrow keys. */
export class Chart {
  private readonly frame = h('div', { class: 'frame', tabindex: 0, role: 'img' });
  private readonly legend = h('figcaption', 'legend');
  readonly element: HTMLElement;
  private plot?: Plot;
  private drawn?: uPlot;
  private position = 0;

  constructor(size: 'tall' | 'short') {
    this.element = h('figure', size, this.legend, this.frame);
    redrawOnChange(this.frame, () => this.draw());
    this.frame.addEventListener('keydown', (event) => this.step(event));
    // Only what the keys choose is worth reading aloud.
    this.frame.addEventListener('focus', () => this.legend.setAttribute('aria-live', 'polite'));
    this.frame.addEventListener('blur', () => this.legend.removeAttribute('aria-live'));
  }

  show(plot: Plot): void {
    this.plot = plot;
    this.frame.ariaLabel = `${plot.label}. The arrow keys read out its values.`;
    this.draw();
  }

  private draw(): void {
    const { plot, frame } = this;
    if (!plot) return;
    const { x, y, lines, bands = [], marks = [] } = plot;
    this.drawn?.destroy();
    const options: uPlot.Options = {
      width: frame.clientWidth,
      height: frame.clientHeight,
      pxAlign: false,
      padding: [10, 14, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: { x: { time: false, range: x.range }, y: { range: y.range } },
      axes: [axisOf(x, false), axisOf(y, true)],
      series: [{}, ...lines.map(seriesOf)],
      bands: bands.map((band) => ({ series: [band.high + 1, band.low + 1], fill: colour(band.colour, 0.17) })),
      hooks: {
        drawAxes: [(drawn) => plot.paint?.(drawn)],
        draw: [(drawn) => drawMarks(drawn, marks)],
        setCursor: [({ cursor }) => this.readOut(plot, cursor.idx)],
      },
    };
    this.drawn = new uPlot(options, [x.values, ...lines.map(({ values }) => values)], frame);
    this.readOut(plot);
  }

  private readOut(plot: Plot, k?: number | null): void {
    this.position = k ?? plot.resting ?? plot.x.values.length - 1;
    fill(this.legend, ...plot.readout(this.position));
  }

  private step(event: KeyboardEvent): void {
    const { plot, drawn, position } = this;
    const wanted = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: Infinity }[event.key];
    if (!plot || !drawn || wanted === undefined) return;
    event.preventDefault();
    const k = Math.max(0, Math.min(wanted, plot.x.values.length - 1));
    drawn.setCursor({ left: drawn.valToPos(plot.x.values[k], 'x'), top: 0 });
    this.readOut(plot, k);
  }
}

/** An entry of a legend. `look` names a swatch of the style sheet. */
export function legendEntry(label: string, value: string, look?: string, colourName?: string): HTMLElement {
  const swatch = look ? h('i', `swatch ${look}`) : undefined;
  swatch?.style.setProperty('color', `var(--${colourName})`);
  return h('span', 'entry', swatch, `${label} `, h('b', {}, value));
}
