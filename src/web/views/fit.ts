import type { Asked } from '../api/analyses.ts';
import type { Fit, Rate } from '../api/answers.ts';
import { Fault, withQuery } from '../api/http.ts';
import { cleaningIn, sizeIn } from '../state/model.ts';
import { choiceIn, numberIn } from '../state/read.ts';
import { leaveNetwork, type Store, type Values } from '../state/state.ts';
import { counted, duration, figure, HOURS_IN, typed, unitFor } from '../text/format.ts';
import { button, type Child, fill, h, table } from '../ui/dom.ts';
import { dropZone } from '../ui/drop-zone.ts';
import { Fields } from '../ui/fields.ts';
import { headline, headlinePlace, type Run, type View } from './view.ts';

/** How a file's times may be meant. `hours` is the length of one of its units. */
const TIMES: Record<string, { title: string; timeFormat?: string; hours?: number }> = {
  auto: { title: 'Dates, or hours' },
  minutes: { title: 'Minutes', timeFormat: 'number', hours: HOURS_IN.minute },
  days: { title: 'Days', timeFormat: 'number', hours: HOURS_IN.day },
  dayFirst: { title: 'Dates, day first', timeFormat: 'dayFirst' },
  monthFirst: { title: 'Dates, month first', timeFormat: 'monthFirst' },
  epochSeconds: { title: 'Seconds since 1970', timeFormat: 'epochSeconds' },
  epochMilliseconds: { title: 'Milliseconds since 1970', timeFormat: 'epochMilliseconds' },
  spreadsheet: { title: 'A spreadsheet’s serial dates', timeFormat: 'spreadsheet' },
};

const RATES: Record<Rate, { label: string; symbol: string; isTime?: boolean }> = {
  beta: { label: 'Contagion per pair and hour', symbol: 'β' },
  alpha: { label: 'Outside infections per hour', symbol: 'α' },
  mu: { label: 'Time to clean', symbol: '1/μ', isTime: true },
  theta: { label: 'Retry interval', symbol: '1/θ', isTime: true },
  gamma: { label: 'Time to recover without a slot', symbol: '1/γ', isTime: true },
};

interface Fitted {
  asked: Asked<Fit>;
  /** The length of the file's unit of time. */
  hours: number;
  held: Rate[];
}

/** A log tells every rate. Counts need those of cleaning, and the API says so when it meets them. */
async function fitFile(file: File, { state: { values }, ask }: Run): Promise<Fitted> {
  const { timeFormat, hours = 1 } = choiceIn(TIMES, values.times, 'times');
  const fitWith = async (given: Partial<Record<Rate, number>>): Promise<Fitted> => {
    const held = Object.entries(given).flatMap(([name, rate]) =>
      rate === undefined ? [] : [[name, rate * hours] as const],
    );
    const path = withQuery('fit', { ...sizeIn(values), ...Object.fromEntries(held), timeFormat });
    return { asked: await ask<Fit>({ path, body: file }), hours, held: held.map(([name]) => name as Rate) };
  };
  const alpha = values.outside === 'hold' ? numberIn(values.alpha, 'alpha') : undefined;
  try {
    return await fitWith({ alpha });
  } catch (error) {
    if (!(error instanceof Fault) || error.field !== 'mu') throw error;
    return fitWith({ alpha, gamma: 0, ...cleaningIn(values) });
  }
}

function rowsOf({ asked: { answer }, hours, held }: Fitted): Child[][] {
  return (Object.keys(RATES) as Rate[]).map((name) => {
    const { label, symbol, isTime } = RATES[name];
    const text = (rate: number): string => (isTime ? (rate ? duration(hours / rate) : 'never') : figure(rate / hours));
    const estimate = answer.estimates[name];
    const ends = estimate && (isTime ? [estimate.high, estimate.low] : [estimate.low, estimate.high]);
    const isKnown = estimate || held.includes(name);
    return [
      h('span', {}, `${label} `, h('var', {}, symbol)),
      h(estimate ? 'strong' : 'span', {}, isKnown ? text(answer.model[name]) : '–'),
      ends?.map(text).join(' to ') ?? (isKnown ? 'from your inputs' : 'the data cannot tell'),
    ];
  });
}

/** The inputs that the fit sets: its last state, and each rate that it could tell. */
function inputsOf({ asked: { answer }, hours }: Fitted): Partial<Values> {
  const { estimates, model } = answer;
  const { infected, recovering = 0, orbit } = model.initial;
  const time = (input: string, name: Rate): object | null => {
    const span = hours / model[name];
    const unit = unitFor(span);
    const [text, chosen] = model[name] ? [typed(span / HOURS_IN[unit]), unit] : ['0', 'rate'];
    return estimates[name] && { [input]: text, [`${input}Unit`]: chosen };
  };
  return {
    infected: `${infected ?? recovering + (orbit ?? 0)}`,
    waiting: `${orbit ?? ''}`,
    ...(estimates.beta && { spread: 'beta', beta: typed(model.beta / hours) }),
    ...(estimates.alpha && { alpha: typed(model.alpha / hours) }),
    ...time('clean', 'mu'),
    ...time('retry', 'theta'),
    ...time('selfClean', 'gamma'),
  };
}

const sample = (title: string, text: string): HTMLElement => h('div', {}, h('p', 'hint', title), h('pre', {}, text));

export function fitView(store: Store): View {
  const fields = new Fields(store);
  const words = headlinePlace();
  const results = h('div', 'answer stack');
  let file: File | undefined;
  const take = (dropped: File): void => {
    file = dropped;
    store.update();
  };
  const intake = h(
    'div',
    'card stack',
    dropZone('Drop counts or a log here, or choose a file', 'A table as a spreadsheet or a scanner exports it.', take),
    h(
      'div',
      'options',
      fields.choice(
        'times',
        { label: 'Its times are' },
        Object.fromEntries(Object.entries(TIMES).map(([name, { title }]) => [name, title])),
      ),
      fields.choice(
        'outside',
        { label: 'Its outside infections' },
        { hold: 'Are as in the inputs', fit: 'Are to be estimated' },
      ),
    ),
    h(
      'div',
      'halves',
      sample('Counts look like this', 'time,infected\n0,60\n1.5,83\n3,120'),
      sample('A log looks like this', 'time,device,event\n0.2,pc-17,infected\n0.5,pc-17,started\n1.1,pc-17,recovered'),
    ),
  );
  return {
    name: 'fit',
    title: 'Fit to data',
    element: h('div', 'view', words, results, intake),
    async show(run) {
      if (!file) {
        fill(
          words,
          ...headline(
            'Estimate the rates from what you have seen',
            ['Set the devices and the cleaning slots, then give counts of the infected or a log of events.'],
            [],
          ),
        );
        return undefined;
      }
      const { name } = file;
      const fitted = await fitFile(file, run);
      const { N, c } = sizeIn(run.state.values);
      const sentence = `From ${name}, for ${counted(N, 'device')} that can all infect each other and ${counted(c, 'slot')}.`;
      fill(words, ...headline('Your rates', [sentence], fitted.asked.answer.warnings));
      const adopt = (): void =>
        store.update((state) => {
          leaveNetwork(state);
          Object.assign(state.values, inputsOf(fitted), { view: 'forecast' });
        });
      fill(
        results,
        h('div', 'card', table('Estimates', ['Rate', 'Estimate', '95% interval'], rowsOf(fitted))),
        h('div', 'actions', button('Forecast from the end of the data', adopt, { class: 'primary' })),
      );
      return { asked: [fitted.asked] };
    },
  };
}
