import type { Span } from '../state/read.ts';
import type { Name, Store, Values } from '../state/state.ts';
import { type Child, fill, h, newId } from './dom.ts';

export type Options = Record<string, string>;

export interface Wording {
  label: string;
  /** The paper's symbol. */
  symbol?: string;
  unit?: string;
  hint?: Child;
  placeholder?: string;
}

/** A box for a number, which the up and down keys step in its last digit. */
export function numberBox(onInput: (text: string) => void): HTMLInputElement {
  const box = h('input', { inputmode: 'decimal', autocomplete: 'off' });
  box.addEventListener('input', () => onInput(box.value));
  box.addEventListener('keydown', (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const match = /^\d+(?:\.(\d{1,15}))?$/.exec(box.value);
    if (!direction || !match) return;
    event.preventDefault();
    const decimals = match[1]?.length ?? 0;
    box.value = Math.max(0, Number(box.value) + (direction * (event.shiftKey ? 10 : 1)) / 10 ** decimals).toFixed(
      decimals,
    );
    onInput(box.value);
  });
  return box;
}

export function menu(options: Options, onChoice: (value: string) => void, label?: string): HTMLSelectElement {
  const entries = Object.entries(options).map(([value, text]) => h('option', { value }, text));
  const select = h('select', { 'aria-label': label }, ...entries);
  select.addEventListener('change', () => onChoice(select.value));
  return select;
}

/** Leaves a control that shows the value already alone, and so its caret too. */
export function showValue(control: HTMLInputElement | HTMLSelectElement, value: string): void {
  if (control.value !== value) control.value = value;
}

/** A labelled row of controls, with a place for the error about `name`. The label belongs to the first. */
export function field(
  name: string,
  { label, symbol, unit, hint }: Wording,
  first: HTMLElement,
  ...more: Child[]
): HTMLElement {
  const [id, notes] = [newId(), newId()];
  first.id = id;
  first.setAttribute('aria-describedby', notes);
  return h(
    'div',
    { class: 'field', 'data-field': name },
    h('div', 'caption', h('label', { for: id }, label), symbol && h('var', {}, symbol)),
    h('div', 'control', first, ...more, unit && h('span', 'unit', unit)),
    h('div', { id: notes }, h('p', 'fault'), hint && h('p', 'hint', hint)),
  );
}

const TIME_UNITS = { second: 'seconds', minute: 'minutes', hour: 'hours', day: 'days' };

/** Makes fields that show the store's values and write to it. */
export class Fields {
  constructor(private readonly store: Store) {}

  number(name: Name, wording: Wording, ...more: Child[]): HTMLElement {
    const box = numberBox((text) => this.store.set({ [name]: text }));
    box.placeholder = wording.placeholder ?? '';
    return field(name, wording, this.following(name, box), ...more);
  }

  text(name: Name, wording: Wording): HTMLElement {
    const box = h('input', { autocomplete: 'off', spellcheck: 'false', placeholder: wording.placeholder });
    box.addEventListener('change', () => this.store.set({ [name]: box.value }));
    return field(name, wording, this.following(name, box));
  }

  choice(name: Name, wording: Wording, options: Options): HTMLElement {
    return field(name, wording, this.menu(name, options));
  }

  time(name: Span, wording: Wording, units: Options = TIME_UNITS): HTMLElement {
    const unit = this.menu(`${name}Unit`, units, `${wording.label}: unit`);
    unit.className = 'unit-menu';
    return this.number(name, wording, unit);
  }

  /** A mean time, or in its place the rate that the symbol stands for. */
  timeOrRate(name: Span, wording: Wording, rateLabel: string): HTMLElement {
    const element = this.time(name, wording, { ...TIME_UNITS, rate: 'per hour' });
    const [label, symbol] = element.querySelectorAll('label, var');
    this.store.watch(({ values }) => {
      const isRate = values[`${name}Unit`] === 'rate';
      fill(label, isRate ? rateLabel : wording.label);
      fill(symbol, !isRate && '1/', wording.symbol);
    });
    return element;
  }

  /** Hides an element while it does not apply. */
  when<Shown extends HTMLElement>(applies: (values: Values) => unknown, element: Shown): Shown {
    this.store.watch(({ values }) => {
      element.hidden = !applies(values);
    });
    return element;
  }

  private menu(name: Name, options: Options, label?: string): HTMLSelectElement {
    return this.following(
      name,
      menu(options, (value) => this.store.set({ [name]: value }), label),
    );
  }

  private following<Control extends HTMLInputElement | HTMLSelectElement>(name: Name, control: Control): Control {
    this.store.watch(({ values }) => showValue(control, values[name]));
    return control;
  }
}
