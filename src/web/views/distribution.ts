import type { Forecast } from '../api/answers.ts';
import { Fault } from '../api/http.ts';
import { Chart } from '../charts/chart.ts';
import { barPlot, binned, heatPlot } from '../charts/distribution.ts';
import type { Model } from '../state/model.ts';
import type { Store } from '../state/state.ts';
import { card, fill, h } from '../ui/dom.ts';
import { TimeSlider } from '../ui/time-slider.ts';
import { measureMenu } from './measure-menu.ts';
import type { Run } from './view.ts';

/**
 * The exact distributions of many devices run to megabytes. They are asked for apart, after the rest is on show,
 * at fewer times and with an error that is still too small to see.
 */
const APART = { points: 25, tolerance: 1e-4, include: ['marginals'] };

export const comesApart = ({ N, network, node, immunity, method }: Model): boolean =>
  N > 300 && (!network || !!node) && !immunity && method !== 'simulation' && method !== 'meanField';

/** The whole distribution of one measure: over time, and at a chosen time. */
export class DistributionCard {
  private readonly heat = new Chart('short');
  private readonly bars = new Chart('short');
  private draw?: (k: number) => void;
  private readonly slider = new TimeSlider((k) => this.draw?.(k));
  private readonly charts = h(
    'div',
    'later',
    h('div', 'halves', this.heat.element, this.bars.element),
    this.slider.element,
  );
  private readonly note = h('p', 'hint');
  private readonly menu: ReturnType<typeof measureMenu>;
  readonly element: HTMLElement;

  constructor(store: Store) {
    this.menu = measureMenu(store);
    this.element = card('How likely each number is', this.menu.element, this.charts, this.note);
  }

  show(forecast: Forecast): void {
    this.charts.ariaBusy = 'false';
    this.menu.follow((measure) => {
      const { marginals } = forecast[measure];
      this.charts.hidden = !marginals;
      fill(this.note, !marginals && 'This method gives only averages.');
      if (!marginals) return;
      const bins = binned(marginals);
      this.draw = (k) => {
        this.heat.show(heatPlot(forecast.times, bins, k));
        this.bars.show(barPlot(bins, k, measure));
      };
      this.slider.offer(forecast.times, forecast.times.length - 1);
    });
  }

  /** Asks apart. The card is greyed until the answer comes, and a refusal concerns it alone. */
  async fetch(model: Model, { ask, signal }: Run): Promise<void> {
    this.charts.ariaBusy = 'true';
    fill(this.note, 'This part is still being computed.');
    signal.addEventListener('abort', () => fill(this.note));
    try {
      this.show((await ask<Forecast>({ path: 'solve', body: { ...model, ...APART } })).answer);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.menu.follow(() => {});
      this.charts.hidden = true;
      fill(this.note, `This part has no answer. ${error.message}`);
    }
  }
}
