import type { Measure } from '../api/answers.ts';
import type { Store } from '../state/state.ts';
import { menu, showValue } from '../ui/fields.ts';
import { MEASURE_TITLES } from './view.ts';

interface MeasureMenu {
  element: HTMLElement;
  /** Calls `draw` now and at each choice, in place of the one before. */
  follow(draw: (measure: Measure) => void): void;
}

/** Chooses what a chart counts. An answer holds every measure, so a choice asks nothing anew. */
export function measureMenu(store: Store): MeasureMenu {
  let redraw: ((measure: Measure) => void) | undefined;
  const chosen = (): Measure => {
    const { measure } = store.state.values;
    return Object.hasOwn(MEASURE_TITLES, measure) ? (measure as Measure) : 'infected';
  };
  const choose = (measure: string): void => {
    store.adorn(({ values }) => Object.assign(values, { measure }));
    redraw?.(chosen());
  };
  const element = menu(MEASURE_TITLES, choose, 'What to count');
  element.className = 'corner';
  store.watch(() => showValue(element, chosen()));
  return {
    element,
    follow(draw) {
      redraw = draw;
      draw(chosen());
    },
  };
}
