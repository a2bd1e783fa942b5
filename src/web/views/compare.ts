import type { Asked } from '../api/analyses.ts';
import type { Forecast, Measure } from '../api/answers.ts';
import { Fault } from '../api/http.ts';
import { amountAxis, timeAxis } from '../charts/axes.ts';
import { Chart, legendEntry, type Plot } from '../charts/chart.ts';
import { momentOf } from '../charts/course.ts';
import { CHANGE_KINDS, type Model, type Modelled, modelOf } from '../state/model.ts';
import type { Scenario, Store } from '../state/state.ts';
import { csvOf } from '../text/csv.ts';
import { amount, duration, figure, fromWhen, highest, last } from '../text/format.ts';
import { type Child, card, fill, h, strong, table } from '../ui/dom.ts';
import { keptList, MOST_KEPT } from '../ui/kept.ts';
import { measureMenu } from './measure-menu.ts';
import { figuresOf, verdictOf } from './outlook.ts';
import { doublingWarnings, headline, headlinePlace, MEASURE_TITLES, POINTS, type Run, type View } from './view.ts';

/** Each has a dash pattern of its own as well as a colour. The first is for the current inputs. */
const LOOKS = [
  { colour: 'ink', look: 'solid', dash: undefined },
  { colour: 'infected', look: 'dashed', dash: [7, 4] },
  { colour: 'recovering', look: 'dotted', dash: [2, 3] },
  { colour: 'orbit', look: 'long', dash: [14, 4] },
  { colour: 'green', look: 'mixed', dash: [9, 3, 2, 3] },
];

interface Column extends Modelled {
  name: string;
  scenario: Scenario;
  asked: Asked<Forecast>;
}

const meanTime = (rate = 0): string => (rate ? duration(1 / rate) : 'never');

const INPUT_ROWS: Record<string, (model: Model, scenario: Scenario) => string> = {
  Devices: ({ N }) => amount(N),
  Network: ({ network }, { values }) => (network ? values.networkName || 'yes' : 'none'),
  'Infected now': ({ initial }, { values, sources }) => ('nodes' in initial ? sources.join(', ') : values.infected),
  'Waiting now': (_, { values }) => values.waiting || 'those without a slot',
  'Contagion (β)': ({ beta }) => figure(beta),
  'From outside (α)': ({ alpha }) => `${figure(alpha)} per hour`,
  'Cleaning slots': ({ c }) => amount(c),
  'Time to clean': ({ mu }) => meanTime(mu),
  'Retry interval': ({ theta }) => meanTime(theta),
  'Recovery without a slot': ({ gamma }) => meanTime(gamma),
  'Immune after cleaning': ({ immunity = 0 }) => `${figure(100 * immunity)}%`,
  'Tagged device': ({ node }) => node ?? 'none',
  Scaling: ({ alphaScaling = 'uniform', betaScaling = 'uniform' }) => `α ${alphaScaling}, β ${betaScaling}`,
  Method: (_, { values }) => values.method,
  Changes: (_, { changes }) =>
    changes.map(({ at, what, value }) => `${CHANGE_KINDS[what].mark(value)} ${fromWhen(Number(at))}`).join('; ') ||
    'none',
};

/** The inputs that differ, and then the outcomes. */
function rowsOf(columns: Column[]): Child[][] {
  const inputs = Object.entries(INPUT_ROWS)
    .map(([label, cell]) => [label, ...columns.map(({ model, scenario }) => cell(model, scenario))])
    .filter(([, ...cells]) => new Set(cells).size > 1);
  const figures = columns.map(({ asked, model }) => figuresOf(asked.answer, model));
  return [
    ...inputs,
    ['Outlook', ...columns.map(({ asked, model }) => verdictOf(asked.answer, model))],
    ...figures[0].map(({ label }, k) => [label, ...figures.map((column) => strong(column[k].value))]),
  ];
}

function overlay(columns: Column[], measure: Measure): Plot {
  const { times } = columns[0].asked.answer;
  const means = columns.map(({ asked }) => asked.answer[measure].mean);
  return {
    label: `${MEASURE_TITLES[measure]} in each scenario, on average`,
    x: timeAxis(times),
    y: amountAxis(means.flat()),
    lines: means.map((values, n) => ({ values, ...LOOKS[n] })),
    readout: (k) => [
      momentOf(times[k]),
      ...columns.map(({ name }, n) => legendEntry(`${name}:`, amount(means[n][k]), LOOKS[n].look, LOOKS[n].colour)),
    ],
  };
}

function sentenceOf(columns: Column[]): Child[] {
  const hours = columns.map(({ asked }) => last(asked.answer.cumulative.infectedTime));
  const [best, worst] = [highest(hours.map((value) => -value)), highest(hours)];
  if (columns.length === 1) return ['Keep the current inputs, then change them to see the difference.'];
  if (amount(hours[best]) === amount(hours[worst]))
    return ['These come to the same. Change an input to see the difference.'];
  return [
    `Over ${duration(columns[0].model.horizon)}, devices spend the least time infected with “${columns[best].name}”: `,
    strong(amount(hours[best])),
    ' device-hours, against ',
    strong(amount(hours[worst])),
    ` with “${columns[worst].name}”.`,
  ];
}

/** Every scenario is followed as far as the current inputs look ahead. */
async function solveAll({ state, modelled, ask }: Run): Promise<Column[]> {
  if (state.kept.length > MOST_KEPT)
    throw new Fault(`At most ${MOST_KEPT} kept scenarios can be compared. Remove some.`);
  const { horizon } = (await modelled).model;
  const solve = async (name: string, scenario: Scenario, made: Modelled): Promise<Column> => {
    const asked = await ask<Forecast>({ path: 'solve', body: { ...made.model, horizon, points: POINTS } });
    return { ...made, name, scenario, asked };
  };
  const columns = [await solve('Current inputs', state, await modelled)];
  for (const kept of state.kept) {
    try {
      columns.push(await solve(kept.name, kept, await modelOf(kept, ask)));
    } catch (error) {
      throw error instanceof Fault
        ? new Fault(`“${kept.name}” has no answer. Open it to see why, or remove it. ${error.message}`)
        : error;
    }
  }
  return columns;
}

function csvOfAll(columns: Column[]): string {
  const rows = columns.flatMap(({ name, asked: { answer } }) =>
    answer.times.map((time, k) => [
      name,
      time,
      answer.infected.mean[k],
      answer.orbit.mean[k],
      answer.recovering.mean[k],
      answer.allClear?.[k] ?? null,
    ]),
  );
  return csvOf(['scenario', 'time', 'infectedMean', 'orbitMean', 'recoveringMean', 'allClear'], rows);
}

export function compareView(store: Store): View {
  const words = headlinePlace();
  const chart = new Chart('tall');
  const menu = measureMenu(store);
  const figures = h('div', 'card');
  return {
    name: 'compare',
    title: 'Compare',
    element: h(
      'div',
      'view',
      words,
      keptList(store),
      h('div', 'answer stack', card('On average', menu.element, chart.element), figures),
    ),
    async show(run) {
      const columns = await solveAll(run);
      const warnings = columns.flatMap((column) =>
        [...doublingWarnings(column), ...column.asked.answer.warnings].map(({ code, detail }) => ({
          code,
          detail: `${column.name}: ${code === 'SPLIT_OUTCOMES' ? 'it either dies down or takes hold, so its average describes neither.' : detail}`,
        })),
      );
      fill(words, ...headline('Scenarios side by side', sentenceOf(columns), warnings));
      menu.follow((measure) => chart.show(overlay(columns, measure)));
      fill(figures, table('The scenarios', ['', ...columns.map(({ name }) => name)], rowsOf(columns)));
      return { asked: columns.map(({ asked }) => asked), csv: () => csvOfAll(columns) };
    },
  };
}
