import type { Forecast, Measure } from '../api/answers.ts';
import { Chart } from '../charts/chart.ts';
import { coursePlot, QUANTILES } from '../charts/course.ts';
import type { Mark } from '../charts/marks.ts';
import { CHANGE_KINDS } from '../state/model.ts';
import type { Store } from '../state/state.ts';
import { amount } from '../text/format.ts';
import { card, fill, h } from '../ui/dom.ts';
import { comesApart, DistributionCard } from './distribution.ts';
import { figuresOf, sentenceOf, verdictOf } from './outlook.ts';
import { doublingWarnings, headline, headlinePlace, MEASURE_TITLES, POINTS, type View } from './view.ts';

export function forecastView(store: Store): View {
  const words = headlinePlace();
  const figures = h('dl', 'figures');
  const charts = { infected: new Chart('tall'), orbit: new Chart('short'), recovering: new Chart('short') };
  const cardOf = (measure: Measure): HTMLElement => card(MEASURE_TITLES[measure], charts[measure].element);
  const distribution = new DistributionCard(store);
  const results = h(
    'div',
    'answer stack',
    figures,
    cardOf('infected'),
    h('div', 'halves', cardOf('orbit'), cardOf('recovering')),
    distribution.element,
  );
  return {
    name: 'forecast',
    title: 'Forecast',
    element: h('div', 'view', words, results),
    async show(run) {
      const { state, modelled, ask } = run;
      const { model } = await modelled;
      const body = {
        ...model,
        points: POINTS,
        quantiles: QUANTILES,
        include: comesApart(model) ? undefined : ['marginals'],
      };
      const asked = await ask<Forecast>({ path: 'solve', body });
      const forecast = asked.answer;
      const warnings = forecast.warnings.filter(({ code }) => code !== 'SPLIT_OUTCOMES');
      fill(
        words,
        ...headline(verdictOf(forecast, model), sentenceOf(forecast, model), [
          ...doublingWarnings(await modelled),
          ...warnings,
        ]),
      );
      fill(
        figures,
        ...figuresOf(forecast, model).map(({ label, value, note }) =>
          h('div', 'card', h('dt', {}, label), h('dd', 'value', value), h('dd', 'hint', note)),
        ),
      );
      const changes = state.changes.map(
        ({ at, what, value }): Mark => ({ axis: 'x', at: Number(at), label: CHANGE_KINDS[what].mark(value) }),
      );
      const tip = forecast.summary.tippingPoint;
      const tipping: Mark[] =
        tip === null
          ? []
          : [
              {
                axis: 'y',
                at: tip,
                label: `tipping point${changes.length > 0 ? ' at the start' : ''}: ${amount(tip)}`,
              },
            ];
      for (const measure of Object.keys(charts) as Measure[]) {
        const marks =
          measure === 'infected' ? [...changes, ...tipping] : changes.map((mark) => ({ ...mark, label: '' }));
        charts[measure].show(coursePlot(forecast, measure, MEASURE_TITLES[measure], marks));
      }
      if (comesApart(model)) return { asked: [asked], rest: distribution.fetch(model, run) };
      distribution.show(forecast);
      return { asked: [asked] };
    },
  };
}
