import type { Store } from '../state/state.ts';
import type { View } from '../views/view.ts';
import { button, h } from './dom.ts';

export const currentView = (views: View[], store: Store): View =>
  views.find(({ name }) => name === store.state.values.view) ?? views[0];

/** The tab list, which also shows the chosen view and hides the others. */
export function tabsOf(views: View[], store: Store): HTMLElement {
  const tabs = views.map(({ name, title, element }, k) => {
    const id = `tab-${name}`;
    Object.assign(element, { id: `view-${name}`, role: 'tabpanel' }).setAttribute('aria-labelledby', id);
    const tab = button(title, () => store.set({ view: name }), { id, role: 'tab', 'aria-controls': element.id });
    tab.addEventListener('keydown', (event) => {
      const next = { ArrowRight: (k + 1) % views.length, ArrowLeft: k - 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      tabs.at(next)?.focus();
      tabs.at(next)?.click();
    });
    return tab;
  });
  store.watch(() => {
    const losesFocus = (next: View): boolean =>
      views.some((view) => view !== next && view.element.contains(document.activeElement));
    for (const [k, view] of views.entries()) {
      const isCurrent = view === currentView(views, store);
      if (isCurrent && losesFocus(view)) tabs[k].focus();
      tabs[k].setAttribute('aria-selected', `${isCurrent}`);
      tabs[k].tabIndex = isCurrent ? 0 : -1;
    }
    for (const view of views) view.element.hidden = view !== currentView(views, store);
  });
  return h('div', { class: 'tabs', role: 'tablist', 'aria-label': 'Views' }, ...tabs);
}
