import { CHANGE_KINDS } from '../state/model.ts';
import type { Change, Store } from '../state/state.ts';
import { button, fill, h } from './dom.ts';
import { menu, numberBox, showValue } from './fields.ts';

const KIND_LABELS = Object.fromEntries(Object.entries(CHANGE_KINDS).map(([what, { label }]) => [what, label]));

/** Today's slots, or 0 while that input holds no number. */
const slotsIn = (store: Store): number => Number(store.state.values.c.replaceAll(',', '')) || 0;

function changeRow(store: Store, k: number, remove: () => void): { element: HTMLElement; show(change: Change): void } {
  const name = `Change ${k + 1}`;
  const edit = (parts: Partial<Change>): void => store.update(({ changes }) => Object.assign(changes[k], parts));
  const at = numberBox((text) => edit({ at: text }));
  const value = numberBox((text) => edit({ value: text }));
  const usual = (what: string): string => ({ c: `${2 * slotsIn(store)}`, cut: '50', alpha: '0' })[what] ?? '10';
  const what = menu(KIND_LABELS, (chosen) => edit({ what: chosen, value: usual(chosen) }), `${name}: what`);
  const slider = h('input', { type: 'range', 'aria-label': `${name}: slider` });
  slider.addEventListener('input', () => edit({ value: slider.value }));
  at.ariaLabel = `${name}: after how many hours`;
  value.ariaLabel = `${name}: new value`;
  const unit = h('span', 'unit');
  const element = h(
    'div',
    { class: 'change', role: 'group', 'aria-label': name, 'data-field': `schedule.${k}` },
    h('div', 'line', what, h('div', 'control', value, unit)),
    slider,
    h(
      'div',
      'line',
      h('div', 'control', h('span', 'unit', 'after'), at, h('span', 'unit', 'hours')),
      button('Remove', remove, { class: 'quiet', 'aria-label': `Remove change ${k + 1}` }),
    ),
    h('p', 'fault'),
  );
  const show = (change: Change): void => {
    showValue(at, change.at);
    showValue(what, change.what);
    showValue(value, change.value);
    fill(unit, CHANGE_KINDS[change.what]?.unit);
    slider.hidden = change.what !== 'c' && change.what !== 'cut';
    if (document.activeElement === slider) return;
    slider.max = `${change.what === 'c' ? Math.max(10, 4 * slotsIn(store), Number(change.value) || 0) : 100}`;
    slider.value = change.value;
  };
  return { element, show };
}

/** The list of changes at given times. */
export function changeList(store: Store): HTMLElement {
  const list = h('div', 'changes');
  let rows: ReturnType<typeof changeRow>[] = [];
  const add = button('Add a change', () => {
    store.update(({ changes }) =>
      changes.push({ at: `${2 * changes.length + 2}`, what: 'c', value: `${2 * slotsIn(store)}` }),
    );
    list.lastElementChild?.querySelector('select')?.focus();
  });
  const remove = (k: number): void => {
    store.update(({ changes }) => changes.splice(k, 1));
    add.focus();
  };
  store.watch(({ changes }) => {
    if (rows.length !== changes.length) {
      rows = changes.map((_, k) => changeRow(store, k, () => remove(k)));
      fill(list, ...rows.map(({ element }) => element));
    }
    for (const [k, change] of changes.entries()) rows[k].show(change);
  });
  return h('div', {}, list, add);
}
