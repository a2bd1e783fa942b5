import { linkOf } from '../state/link.ts';
import { type Modelled, usesDoubling } from '../state/model.ts';
import { PRESETS } from '../state/presets.ts';
import { leaveNetwork, type State, type Store, type Values } from '../state/state.ts';
import { figure, typed } from '../text/format.ts';
import { changeList } from './changes.ts';
import { button, type Child, fill, h } from './dom.ts';
import { Fields, field, menu, showValue } from './fields.ts';
import { sourcesField } from './sources.ts';

const group = (title: string, ...children: Child[]): HTMLElement =>
  h('fieldset', {}, h('legend', {}, title), ...children);

const onNetwork = ({ network }: Values): boolean => network !== '';

function presetField(store: Store): HTMLElement {
  const presets = Object.entries(PRESETS);
  const titles = Object.fromEntries(presets.map(([name, { title }]) => [name, title]));
  const select = menu({ '': 'Your own numbers', ...titles }, (name) =>
    store.replace(PRESETS[name as keyof typeof PRESETS].state()),
  );
  select.options[0].disabled = true;
  const about = h('span');
  const inputsOf = (state: State): string =>
    linkOf({ ...state, values: { ...state.values, view: '', measure: '' }, kept: [] });
  store.watch((state) => {
    const [name, preset] = presets.find(([, one]) => inputsOf(one.state()) === inputsOf(state)) ?? [''];
    showValue(select, name);
    fill(about, preset?.about);
  });
  return field('preset', { label: 'Example', hint: about }, select);
}

function devicesFields(store: Store, fields: Fields): HTMLElement[] {
  const devices = fields.number('N', { label: 'Devices', symbol: 'N' });
  const infected = fields.number('infected', { label: 'Infected now' });
  const name = h('span', 'name');
  store.watch(({ values, sources }) => {
    (devices.querySelector('input') as HTMLInputElement).readOnly = onNetwork(values);
    infected.hidden = onNetwork(values) && !values.node && sources.length > 0;
    fill(name, values.networkName || 'Network');
  });
  const leave = button('Remove', () => store.update(leaveNetwork), {
    class: 'quiet',
    'aria-label': 'Remove the network',
  });
  const network = h(
    'div',
    { 'data-field': 'network', 'aria-label': 'Network', role: 'group' },
    h('div', 'line', name, leave),
    h('p', 'fault'),
  );
  return [
    fields.when(onNetwork, network),
    h('div', 'pair', devices, infected),
    fields.when((values) => onNetwork(values) && !values.node, sourcesField(store)),
  ];
}

function moreFields(fields: Fields): HTMLElement {
  const ofNetwork = h(
    'div',
    'stack',
    fields.text('node', {
      label: 'Tagged device',
      symbol: 'k',
      placeholder: 'None',
      hint: 'The paper’s model of a network, as one device sees it.',
    }),
    fields.choice(
      'alphaScaling',
      { label: 'Outside infections fall on' },
      { uniform: 'All devices alike', degree: 'Each by its links / N' },
    ),
    fields.choice(
      'betaScaling',
      { label: 'Contagion is scaled by' },
      { uniform: 'Nothing', sourceDegree: 'The source’s links / N', targetDegree: 'The target’s links / N' },
    ),
  );
  return h(
    'details',
    'more',
    h('summary', {}, 'More settings'),
    h(
      'div',
      'stack',
      fields.number('waiting', { label: 'Of the infected, waiting now', placeholder: 'Those without a slot' }),
      fields.timeOrRate(
        'selfClean',
        { label: 'Time to recover without a slot', symbol: 'γ', placeholder: 'Never' },
        'Rate of recovery without a slot',
      ),
      fields.number('immunity', { label: 'Immune after cleaning', unit: '%' }),
      fields.when(onNetwork, ofNetwork),
      fields.choice(
        'method',
        { label: 'Method' },
        {
          auto: 'Automatic',
          simulation: 'Simulation',
          meanField: 'Mean field (approximate)',
          stehfest: 'Stehfest (the paper’s)',
        },
      ),
      fields.number('runs', { label: 'Runs, if simulated' }),
    ),
  );
}

/** The panel of inputs. On a narrow screen it folds away above the results. */
export class Inputs {
  readonly element: HTMLElement;
  private readonly fitted = h('span', { class: 'fitted', 'data-testid': 'beta' });
  private beta?: number;

  constructor(store: Store) {
    const fields = new Fields(store);
    const spread = fields.choice(
      'spread',
      { label: 'Spread is given as' },
      { doubling: 'A doubling time', beta: 'A contagion rate' },
    );
    // This runs before the field's own listener, and hands the fitted rate over to be typed on from.
    const carryOver = (): unknown =>
      this.beta !== undefined && Object.assign(store.state.values, { beta: typed(this.beta) });
    spread.addEventListener('change', carryOver, { capture: true });
    const today = fields.when(
      usesDoubling,
      h('span', {}, 'The doubling time counts on these. To try more, add a change below.'),
    );
    const gist = h('span', 'gist');
    store.watch(({ values }) => fill(gist, `${values.N} devices, ${values.c} slots`));
    const body = h(
      'div',
      'stack panel',
      presetField(store),
      group(
        'The outbreak',
        ...devicesFields(store, fields),
        fields.when((values) => !onNetwork(values), spread),
        fields.when(
          usesDoubling,
          fields.time('doubling', {
            label: 'Doubling time',
            symbol: 'gives β',
            hint: h('span', {}, this.fitted, 'From now on. If it has doubled already, use “Fit to data”.'),
          }),
        ),
        fields.when(
          (values) => !onNetwork(values) && !usesDoubling(values),
          fields.number('beta', { label: 'Contagion rate', symbol: 'β', unit: 'per pair and hour' }),
        ),
        fields.when(
          onNetwork,
          fields.number('linkBeta', { label: 'Contagion along a link', symbol: 'β', unit: 'per hour' }),
        ),
        fields.number('alpha', { label: 'Infections from outside', symbol: 'α', unit: 'per hour' }),
      ),
      group(
        'Cleaning today',
        fields.number('c', { label: 'Cleaning slots', symbol: 'c', unit: 'devices at once', hint: today }),
        h(
          'div',
          'pair',
          fields.timeOrRate('clean', { label: 'Time to clean', symbol: 'μ' }, 'Cleaning rate'),
          fields.timeOrRate('retry', { label: 'Retry interval', symbol: 'θ' }, 'Retry rate'),
        ),
      ),
      group('What happens next', fields.time('horizon', { label: 'Look ahead', symbol: 't' }), changeList(store)),
      moreFields(fields),
    );
    const fold = h('details', {}, h('summary', {}, 'Your numbers', gist), body);
    const wide = matchMedia('(min-width: 60rem)');
    const unfold = (): void => {
      fold.open = wide.matches;
    };
    wide.addEventListener('change', unfold);
    unfold();
    this.element = h('aside', { class: 'inputs', 'aria-label': 'Inputs' }, fold);
  }

  /** Shows what the doubling time came to, or that this is not known. */
  showFitted(modelled?: Modelled): void {
    const fit = modelled?.doubling?.answer;
    const range = fit?.estimates.beta;
    this.beta = fit?.model.beta;
    const value = this.beta === undefined ? '…' : figure(this.beta);
    fill(this.fitted, `β = ${value}`, range && ` (95%: ${figure(range.low)} to ${figure(range.high)})`);
  }
}
