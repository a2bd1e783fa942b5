import type { Asked, Question } from '../api/analyses.ts';
import type { Answer, Fit, Rate } from '../api/answers.ts';
import { Fault } from '../api/http.ts';
import { amount } from '../text/format.ts';
import { choiceIn, countIn, hoursIn, numberIn, positiveIn, rateIn, shareIn } from './read.ts';
import type { Scenario, Values } from './state.ts';

/** The API's default. */
export const USUAL_RUNS = 1000;

type Rates = Partial<Record<Rate | 'c', number>>;

/** A model as the API takes it, with time in hours. What is undefined is not sent. */
export interface Model extends Record<Exclude<Rate, 'gamma'> | 'N' | 'c' | 'horizon', number> {
  gamma?: number;
  immunity?: number;
  initial: object;
  schedule?: (Rates & { at: number })[];
  network?: { id: string } | { generate: object };
  node?: string;
  alphaScaling?: string;
  betaScaling?: string;
  method?: string;
  runs?: number;
}

export interface Modelled {
  model: Model;
  /** Where beta comes from a doubling time: the fit that gave it. */
  doubling?: Asked<Fit>;
}

export type Ask = <Reply extends Answer>(question: Question) => Promise<Asked<Reply>>;

interface ChangeKind {
  label: string;
  unit: string;
  /** The change in a few words, for a chart. */
  mark(value: string): string;
  rates(text: string, field: string, beta: number): Rates;
}

export const CHANGE_KINDS: Record<string, ChangeKind> = {
  c: {
    label: 'Slots become',
    unit: 'slots',
    mark: (value) => `${value} slots`,
    rates: (text, field) => ({ c: countIn(text, field) }),
  },
  cut: {
    label: 'Spread is cut by',
    unit: '%',
    mark: (value) => `spread −${value}%`,
    rates: (text, field, beta) => ({ beta: beta * (1 - shareIn(text, field)) }),
  },
  clean: {
    label: 'Cleaning takes',
    unit: 'min',
    mark: (value) => `${value} min to clean`,
    rates: (text, field) => ({ mu: 60 / positiveIn(text, field) }),
  },
  retry: {
    label: 'Retries come every',
    unit: 'min',
    mark: (value) => `${value} min retries`,
    rates: (text, field) => ({ theta: 60 / positiveIn(text, field) }),
  },
  alpha: {
    label: 'Outside infections',
    unit: '/ h',
    mark: (value) => `${value} / h from outside`,
    rates: (text, field) => ({ alpha: numberIn(text, field) }),
  },
};

export const sizeIn = (values: Values): Pick<Model, 'N' | 'c'> => ({
  N: countIn(values.N, 'N'),
  c: countIn(values.c, 'c'),
});

export const cleaningIn = (values: Values): Pick<Model, 'mu' | 'theta' | 'gamma'> => ({
  mu: rateIn(values, 'clean'),
  theta: rateIn(values, 'retry'),
  gamma: values.selfClean.trim() ? rateIn(values, 'selfClean') : undefined,
});

export const usesDoubling = ({ spread, network }: Values): boolean => spread === 'doubling' && !network;

function initialIn({ values, sources }: Scenario): object {
  if (values.network && !values.node && sources.length > 0) return { nodes: sources };
  const infected = countIn(values.infected, 'infected');
  if (!values.waiting.trim()) return { infected };
  const orbit = countIn(values.waiting, 'waiting');
  if (orbit > infected) throw new Fault(`Only ${amount(infected)} are infected, so no more can be waiting.`, 'waiting');
  return { recovering: infected - orbit, orbit };
}

function contactsIn(values: Values, nodes: number): Partial<Model> {
  if (!values.network) return {};
  const [kind, degree] = values.network.split(':');
  const scaling = (text: string): string | undefined => (text === 'uniform' ? undefined : text);
  return {
    network: degree ? { generate: { kind, nodes, meanDegree: Number(degree) } } : { id: values.network },
    node: values.node || undefined,
    alphaScaling: scaling(values.alphaScaling),
    betaScaling: scaling(values.betaScaling),
  };
}

/** Fits beta to two counts, now and one doubling time later, with the cleaning that goes on meanwhile. */
function fitDoubling(values: Values, known: Rates & { N: number }, ask: Ask): Promise<Asked<Fit>> {
  const infected = countIn(values.infected, 'infected');
  if (infected === 0 || 2 * infected > known.N) {
    const range = `from 1 to half of the ${amount(known.N)} devices`;
    throw new Fault(
      `To double, the infected must number ${range}. Change this, or give the contagion rate.`,
      'infected',
    );
  }
  const counts = [
    { time: 0, infected },
    { time: hoursIn(values, 'doubling'), infected: 2 * infected },
  ];
  return ask({ path: 'fit', body: { ...known, counts } });
}

export async function modelOf(scenario: Scenario, ask: Ask): Promise<Modelled> {
  const { values, changes } = scenario;
  const known = { ...sizeIn(values), alpha: numberIn(values.alpha, 'alpha'), ...cleaningIn(values) };
  const runs = countIn(values.runs, 'runs');
  const course = {
    immunity: shareIn(values.immunity, 'immunity') || undefined,
    initial: initialIn(scenario),
    ...contactsIn(values, known.N),
    horizon: hoursIn(values, 'horizon'),
    method: values.method === 'auto' ? undefined : values.method,
    runs: runs === USUAL_RUNS ? undefined : runs,
  };
  const doubling = usesDoubling(values) ? await fitDoubling(values, known, ask) : undefined;
  const typedBeta = values.network ? 'linkBeta' : 'beta';
  const beta = doubling?.answer.model.beta ?? numberIn(values[typedBeta], typedBeta);
  const schedule = changes.map(({ at, what, value }, k) => {
    const field = `schedule.${k}`;
    return { at: numberIn(at, field), ...choiceIn(CHANGE_KINDS, what, field).rates(value, field, beta) };
  });
  return { model: { ...known, beta, ...course, schedule: schedule.length > 0 ? schedule : undefined }, doubling };
}

const INPUTS_BY_FIELD: Record<string, string[]> = {
  mu: ['clean'],
  theta: ['retry'],
  gamma: ['selfClean'],
  beta: ['beta', 'linkBeta', 'doubling'],
  counts: ['doubling'],
  initial: ['infected'],
  'initial.nodes': ['sources'],
  'initial.recovering': ['waiting'],
  goal: ['level', 'confidence', 'unitCost', 'goal'],
  timeFormat: ['times'],
};

/** The inputs that a field of the API may have come from, likeliest first. */
export function inputsFor(field: string): string[] {
  const parts = field.split('.');
  return parts.flatMap((_, k) => {
    const path = parts.slice(0, parts.length - k).join('.');
    return Object.hasOwn(INPUTS_BY_FIELD, path) ? INPUTS_BY_FIELD[path] : [path];
  });
}
