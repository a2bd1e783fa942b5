import type { Forecast } from '../api/answers.ts';
import { Chart } from '../charts/chart.ts';
import { barPlot, binned, heatPlot } from '../charts/distribution.ts';
import type { Store } from '../state/state.ts';
import { card, h } from '../ui/dom.ts';
import { TimeSlider } from '../ui/time-slider.ts';
import { measureMenu } from './measure-menu.ts';

/** The whole distribution of one measure: over time, and at a chosen time. */
export function distributionCard(store: Store): { element: HTMLElement; show(forecast: Forecast): void } {
  const [heat, bars] = [new Chart('short'), new Chart('short')];
  let draw = (_k: number): void => {};
  const slider = new TimeSlider((k) => draw(k));
  const charts = h('div', {}, h('div', 'halves', heat.element, bars.element), slider.element);
  const absent = h('p', { class: 'hint', hidden: true }, 'This method gives only averages.');
  const menu = measureMenu(store);
  const show = (forecast: Forecast): void =>
    menu.follow((measure) => {
      const { marginals } = forecast[measure];
      charts.hidden = !marginals;
      absent.hidden = !!marginals;
      if (!marginals) return;
      const bins = binned(marginals);
      draw = (k) => {
        heat.show(heatPlot(forecast.times, bins, k));
        bars.show(barPlot(bins, k, measure));
      };
      slider.offer(forecast.times, forecast.times.length - 1);
    });
  return { element: card('How likely each number is', menu.element, charts, absent), show };
}
