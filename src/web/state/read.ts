import { Fault } from '../api/http.ts';
import { amount, HOURS_IN } from '../text/format.ts';
import type { Name, Values } from './state.ts';

/** Like each reader here, it turns the text of an input into a value, or throws a `Fault` for that input. */
export function numberIn(text: string, field: string, most = Infinity): number {
  const value = /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  if (Number.isFinite(value) && value <= most) return value;
  const range = most === Infinity ? 'of 0 or more' : `from 0 to ${amount(most)}`;
  throw new Fault(
    `Enter a number ${range}${text.includes(',') ? ', with a point for decimals and no comma' : ''}.`,
    field,
  );
}

/** Commas may group the thousands. */
export function countIn(text: string, field: string): number {
  if (/^(\d{1,15}|[1-9]\d{0,2}(,\d{3})+)$/.test(text.trim())) return Number(text.replaceAll(',', ''));
  throw new Fault('Enter a whole number of 0 or more.', field);
}

export function positiveIn(text: string, field: string): number {
  const value = numberIn(text, field);
  if (value > 0) return value;
  throw new Fault('Enter a time above 0.', field);
}

/** A percentage, as a fraction. */
export const shareIn = (text: string, field: string): number => numberIn(text, field, 100) / 100;

export function choiceIn<Choice>(choices: Record<string, Choice>, text: string, field: string): Choice {
  if (Object.hasOwn(choices, text)) return choices[text];
  throw new Fault('Choose one from the list.', field);
}

/** The inputs that have a unit beside them. */
export type Span = { [Key in Name]: `${Key}Unit` extends Name ? Key : never }[Name];

export function hoursIn(values: Values, name: Span): number {
  return positiveIn(values[name], name) * choiceIn(HOURS_IN, values[`${name}Unit`], name);
}

/** Per hour, from a mean time or from the rate itself. */
export function rateIn(values: Values, name: Span): number {
  return values[`${name}Unit`] === 'rate' ? numberIn(values[name], name) : 1 / hoursIn(values, name);
}
