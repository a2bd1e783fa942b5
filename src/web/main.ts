import { Analyses } from './api/analyses.ts';
import { Fault, Http } from './api/http.ts';
import { linkOf, stateOf } from './state/link.ts';
import { type Ask, modelOf } from './state/model.ts';
import { PRESETS } from './state/presets.ts';
import { Store } from './state/state.ts';
import { askForKey } from './ui/dialogs.ts';
import { button, fill, h } from './ui/dom.ts';
import { clearFaults, placeFault } from './ui/faults.ts';
import { footerOf } from './ui/footer.ts';
import { Inputs } from './ui/inputs.ts';
import { Status } from './ui/status.ts';
import { currentView, tabsOf } from './ui/tabs.ts';
import { compareView } from './views/compare.ts';
import { fitView } from './views/fit.ts';
import { forecastView } from './views/forecast.ts';
import { networkView } from './views/network.ts';
import { sizeView } from './views/size.ts';

const DEBOUNCE_MILLISECONDS = 150;

const store = new Store(stateOf(location.hash) ?? PRESETS.office.state());
const http = new Http(askForKey);
const analyses = new Analyses(http);
const inputs = new Inputs(store);
const views = [forecastView, sizeView, compareView, networkView, fitView].map((make) => make(store));
const tabs = tabsOf(views, store);
const status = new Status(cancel, () => store.update());
const footer = h('footer', 'answer');
const linkNotice = h('p', 'notice warning');
const main = h('main', {}, tabs, status.element, linkNotice, ...views.map(({ element }) => element), footer);

let attempt = new AbortController();
let timer: number | undefined;

/** Only in the phase `ready` is what is on show the answer to the inputs. */
function enter(phase: 'working' | 'ready' | 'stopped'): void {
  main.dataset.phase = phase;
  for (const part of main.querySelectorAll<HTMLElement>('.answer')) {
    part.ariaBusy = `${phase === 'working'}`;
    part.inert = phase === 'stopped';
  }
  footer.inert = phase !== 'ready';
}

function abandon(): void {
  clearTimeout(timer);
  attempt.abort();
  attempt = new AbortController();
}

function cancel(): void {
  abandon();
  const isPartial = main.dataset.phase === 'ready';
  if (!isPartial) enter('stopped');
  status.stopped(`Cancelled. There is no answer for ${isPartial ? 'the greyed part' : 'these inputs'}.`, true);
}

function fail(error: unknown): void {
  if (!(error instanceof Fault)) console.error(error);
  const fault = error instanceof Fault ? error : new Fault(`The page could not show the answer: ${error}`);
  const label = placeFault(fault);
  enter('stopped');
  status.stopped(label ? `No answer until “${label}” is put right. ${fault.message}` : fault.message, !label);
}

async function answer(signal: AbortSignal): Promise<void> {
  const state = structuredClone(store.state);
  const view = currentView(views, store);
  const ask: Ask = (question) => analyses.ask(question, { signal, onJob: (job) => status.progress(job) });
  const modelled = modelOf(state, ask);
  // A view that needs the model reports its failure.
  modelled.then(
    (model) => inputs.showFitted(model),
    () => undefined,
  );
  clearFaults();
  try {
    const report = await view.show({ state, modelled, ask, http, signal });
    signal.throwIfAborted();
    fill(footer, ...(report ? footerOf(view.name, report, http, fail) : []));
    enter('ready');
    await report?.rest;
    signal.throwIfAborted();
    status.settled();
  } catch (error) {
    if (!signal.aborted) fail(error);
  }
}

function noteUnreadableLink(): void {
  const isUnreadable = location.hash.length > 1 && !stateOf(location.hash);
  fill(linkNotice, isUnreadable && 'That link is cut short, or from a newer version. These are not its numbers.');
}

store.watch((state, altersAnswer) => {
  if (!altersAnswer) return history.replaceState(null, '', linkOf(state));
  abandon();
  enter('working');
  status.working();
  inputs.showFitted();
  timer = setTimeout(() => {
    noteUnreadableLink();
    history.replaceState(null, '', linkOf(state));
    answer(attempt.signal);
  }, DEBOUNCE_MILLISECONDS);
});

addEventListener('hashchange', ({ newURL }) => store.replace(stateOf(new URL(newURL).hash) ?? {}));
// A file that misses its drop zone would otherwise take the page's place.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());

const skip = button('Skip to the results', () => tabs.querySelector<HTMLElement>('[tabindex="0"]')?.focus(), {
  class: 'skip',
});
document.body.prepend(skip);
document.body.append(h('div', 'page', inputs.element, main));
