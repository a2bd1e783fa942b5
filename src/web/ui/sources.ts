import type { Store } from '../state/state.ts';
import { button, fill, h } from './dom.ts';
import { field } from './fields.ts';

export function addSource(store: Store, device: string): void {
  store.update(({ sources }) => sources.includes(device) || sources.push(device));
}

/** Names the devices of a network that are infected now. Names may hold commas, so they are added one by one. */
export function sourcesField(store: Store): HTMLElement {
  const box = h('input', { autocomplete: 'off', spellcheck: 'false', placeholder: 'Any, at random' });
  const add = (): void => {
    if (box.value) addSource(store, box.value);
    box.value = '';
  };
  box.addEventListener('keydown', ({ key }) => key === 'Enter' && add());
  const element = field('sources', { label: 'Which are infected' }, box, button('Add', add));
  const chips = element.appendChild(h('div', 'chips'));
  const chip = (device: string, k: number): HTMLElement => {
    const remove = (): void => {
      store.update(({ sources }) => sources.splice(k, 1));
      box.focus();
    };
    return button(device, remove, { class: 'chip', 'aria-label': `Remove ${device}` });
  };
  store.watch(({ sources }) => fill(chips, ...sources.map(chip)));
  return element;
}
