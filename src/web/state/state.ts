/**
 * Every input, as the text that was typed or chosen. A link leaves out what is as here,
 * so these names and values may be added to, but never changed.
 */
export const BLANK = {
  N: '',
  c: '',
  infected: '',
  waiting: '',
  clean: '',
  cleanUnit: 'minute',
  retry: '',
  retryUnit: 'minute',
  selfClean: '',
  selfCleanUnit: 'hour',
  spread: 'doubling',
  doubling: '',
  doublingUnit: 'hour',
  beta: '',
  alpha: '0',
  immunity: '0',
  horizon: '',
  horizonUnit: 'hour',
  method: 'auto',
  runs: '1000',
  /** A stored network's id, or a generated one as `kind:meanDegree`. */
  network: '',
  networkName: '',
  linkBeta: '',
  node: '',
  alphaScaling: 'uniform',
  betaScaling: 'uniform',

  view: 'forecast',
  measure: 'infected',
  goal: 'end',
  level: '',
  confidence: '95',
  unitCost: '',
  infectedCost: '',
  changeAt: '0',
  columns: '',
  weights: '',
  subnet: '',
  times: 'auto',
  outside: 'hold',
};

export type Values = typeof BLANK;
export type Name = keyof Values;

/** From `at` hours on, `what` has this value. */
export interface Change {
  at: string;
  what: string;
  value: string;
}

export interface Scenario {
  values: Values;
  changes: Change[];
  /** On a network, the devices that are infected now. With none, they are drawn at random. */
  sources: string[];
}

export interface State extends Scenario {
  kept: (Scenario & { name: string })[];
}

export const copyOf = ({ values, changes, sources }: Scenario): Scenario =>
  structuredClone({ values, changes, sources });

type Watcher = (state: State, altersAnswer: boolean) => void;

/** The page's state, and who follows it. */
export class Store {
  private readonly watchers: Watcher[] = [];

  constructor(readonly state: State) {}

  /** Calls `watcher` now, and after each update. */
  watch(watcher: Watcher): void {
    this.watchers.push(watcher);
    watcher(this.state, true);
  }

  update(change?: (state: State) => void): void {
    change?.(this.state);
    for (const watcher of this.watchers) watcher(this.state, true);
  }

  /** An update of how an answer is shown, which leaves the answer current. */
  adorn(change: (state: State) => void): void {
    change(this.state);
    for (const watcher of this.watchers) watcher(this.state, false);
  }

  set(values: Partial<Values>): void {
    this.update((state) => Object.assign(state.values, values));
  }

  replace(parts: Partial<State>): void {
    this.update((state) => Object.assign(state, parts));
  }
}

/** The changes to a scenario that take it off its network. */
export function leaveNetwork(scenario: Scenario): void {
  Object.assign(scenario.values, { network: '', networkName: '', node: '' });
  scenario.sources = [];
}
