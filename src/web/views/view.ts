import type { Asked } from '../api/analyses.ts';
import type { Measure, Warning } from '../api/answers.ts';
import type { Http } from '../api/http.ts';
import type { Ask, Modelled } from '../state/model.ts';
import type { State } from '../state/state.ts';
import { type Child, h } from '../ui/dom.ts';

/** One attempt to answer the inputs. When they change, its signal fires and whatever it awaits throws. */
export interface Run {
  state: State;
  modelled: Promise<Modelled>;
  ask: Ask;
  http: Http;
  signal: AbortSignal;
}

export interface Report {
  /** The requests behind what is shown. */
  asked: Asked[];
  /** Without it, the table is the API's own of the first answer. */
  csv?(): string;
  /** A part that is still to come, and that greys itself until then. */
  rest?: Promise<void>;
}

export interface View {
  name: string;
  title: string;
  /** What depends on the inputs has the class `answer`, and is greyed while it is out of date. */
  element: HTMLElement;
  /** Gives nothing where there is nothing to ask yet. */
  show(run: Run): Promise<Report | undefined>;
}

/** Times in a course: one for each quarter of an hour of a day. */
export const POINTS = 97;

export const MEASURE_TITLES: Record<Measure, string> = {
  infected: 'Infected',
  orbit: 'Waiting for a slot',
  recovering: 'Being cleaned',
};

/** A view's answer in words, with the warnings that qualify it. */
export function headline(title: string, sentence: Child[], warnings: Warning[]): HTMLElement[] {
  const details = new Set(warnings.map(({ detail }) => detail));
  return [
    h('h2', {}, title),
    h('p', { class: 'lead', 'data-testid': 'sentence' }, ...sentence),
    ...[...details].map((detail) => h('p', 'notice warning', detail)),
  ];
}

/** A place for a headline, which screen readers read out when it changes. */
export const headlinePlace = (): HTMLElement => h('div', { class: 'headline answer', 'aria-live': 'polite' });

const MISMATCH =
  'No contagion rate gives this doubling time with the other inputs, so the nearest is used. ' +
  'Check the infections from outside, and the cleaning.';

/** The warnings of the fit behind a doubling time. They hold for every answer that rests on it. */
export function doublingWarnings({ doubling, model }: Modelled): Warning[] {
  if (!doubling) return [];
  const { warnings } = doubling.answer;
  if (model.beta === 0 || warnings.some(({ code }) => code === 'POOR_FIT'))
    return [{ code: 'POOR_FIT', detail: MISMATCH }];
  return warnings.map(({ code, detail }) => ({ code, detail: `Doubling time: ${detail}` }));
}
