import { BLANK, type Name, type Scenario, type State } from './state.ts';

const VERSION = '1';
const NAMES = Object.keys(BLANK) as Name[];

function write({ values, changes, sources }: Scenario): string[][] {
  return [
    ...NAMES.filter((name) => values[name] !== BLANK[name]).map((name) => [name, values[name]]),
    ...changes.flatMap(({ at, what, value }) => [
      ['at', at],
      ['set', what],
      ['to', value],
    ]),
    ...sources.map((source) => ['source', source]),
  ];
}

function read(fields: URLSearchParams): Scenario {
  const values = { ...BLANK };
  for (const name of NAMES) values[name] = fields.get(name) ?? BLANK[name];
  const [whats, tos] = [fields.getAll('set'), fields.getAll('to')];
  const changes = fields.getAll('at').map((at, k) => ({ at, what: whats[k] ?? '', value: tos[k] ?? '' }));
  return { values, changes, sources: fields.getAll('source') };
}

/** The state as a URL's fragment, which browsers send to no server. */
export function linkOf(state: State): string {
  const kept = state.kept.map((one) => ['kept', `${new URLSearchParams([['name', one.name], ...write(one)])}`]);
  return `#${new URLSearchParams([['v', VERSION], ...write(state), ...kept])}`;
}

/** Undefined for a fragment of another version, or of none. */
export function stateOf(fragment: string): State | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  if (fields.get('v') !== VERSION) return undefined;
  const kept = fields.getAll('kept').map((text) => new URLSearchParams(text));
  return { ...read(fields), kept: kept.map((one) => ({ ...read(one), name: one.get('name') ?? '' })) };
}
