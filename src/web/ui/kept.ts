import { copyOf, type State, type Store } from '../state/state.ts';
import { button, fill, h } from './dom.ts';

export const MOST_KEPT = 4;

/** Keeps the current inputs as a scenario, and lists those that are kept. */
export function keptList(store: Store): HTMLElement {
  const box = h('input', { 'aria-label': 'Name of the scenario', autocomplete: 'off', maxlength: 40 });
  const keep = (): void => {
    const name = box.value.trim() || box.placeholder;
    box.value = '';
    if (store.state.kept.length < MOST_KEPT) store.update((state) => state.kept.push({ ...copyOf(state), name }));
  };
  box.addEventListener('keydown', ({ key }) => key === 'Enter' && keep());
  const keepButton = button('Keep the current inputs', keep, { class: 'primary' });
  const list = h('ul', 'kept');
  const item = (kept: State['kept'][number], k: number): HTMLElement => {
    const act = (verb: string, change: (state: State) => void): HTMLElement => {
      const action = (): void => {
        store.update(change);
        box.focus();
      };
      return button(verb, action, { class: 'quiet', 'aria-label': `${verb} ${kept.name}` });
    };
    const open = (state: State): void => {
      Object.assign(state, copyOf(kept)).values.view = 'forecast';
    };
    return h(
      'li',
      'line',
      h('span', 'name', kept.name),
      act('Open', open),
      act('Remove', (state) => state.kept.splice(k, 1)),
    );
  };
  store.watch(({ kept }) => {
    const unused = [...'ABCDE']
      .map((letter) => `Scenario ${letter}`)
      .find((name) => kept.every((one) => one.name !== name));
    box.placeholder = kept.length < MOST_KEPT ? `${unused}` : 'Remove one to keep another';
    keepButton.disabled = kept.length >= MOST_KEPT;
    fill(list, ...kept.map(item));
  });
  return h('div', 'card keep', h('div', 'line', h('div', 'control', box), keepButton), list);
}
