import type { Forecast, Measure } from '../api/answers.ts';
import { amount, duration } from '../text/format.ts';
import { h } from '../ui/dom.ts';
import { amountAxis, timeAxis } from './axes.ts';
import { legendEntry, type Plot } from './chart.ts';
import type { Mark } from './marks.ts';

/** The quantiles that `coursePlot` draws, in the order in which it reads them. */
export const QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95];

export const momentOf = (hours: number): HTMLElement => h('span', 'moment', hours ? `After ${duration(hours)}` : 'Now');

/** The mean of a measure over time, with its median and its bands where the method gives them. */
export function coursePlot(forecast: Forecast, measure: Measure, title: string, marks: Mark[]): Plot {
  const { mean, quantiles } = forecast[measure];
  const spread = quantiles?.map(({ values }) => values);
  const [low, lower, median, upper, high] = spread ?? [];
  const between = (from: number, to: number): string => (from === to ? amount(from) : `${amount(from)}–${amount(to)}`);
  return {
    label: `${title} over time`,
    x: timeAxis(forecast.times),
    y: amountAxis([...mean, ...(high ?? [])]),
    lines: [
      ...(spread ? [high, low, upper, lower].map((values) => ({ values })) : []),
      ...(spread ? [{ values: median, colour: measure, dash: [4, 4] }] : []),
      { values: mean, colour: measure },
    ],
    bands: spread && [0, 2].map((k) => ({ high: k, low: k + 1, colour: measure })),
    marks,
    readout: (k) => [
      momentOf(forecast.times[k]),
      legendEntry('Average', amount(mean[k]), 'solid', measure),
      spread && legendEntry('Median', amount(median[k]), 'dashed', measure),
      spread && legendEntry('50% range', between(lower[k], upper[k]), 'inner', measure),
      spread && legendEntry('90% range', between(low[k], high[k]), 'outer', measure),
    ],
  };
}
