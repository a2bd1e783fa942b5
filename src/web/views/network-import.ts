import type { StoredNetwork, Warning } from '../api/answers.ts';
import { withQuery } from '../api/http.ts';
import { PRESETS } from '../state/presets.ts';
import { leaveNetwork, type State, type Store } from '../state/state.ts';
import { figure } from '../text/format.ts';
import { button, fill, h } from '../ui/dom.ts';
import { dropZone } from '../ui/drop-zone.ts';
import { Fields } from '../ui/fields.ts';
import type { Run } from './view.ts';

/**
 * Puts the inputs on a network, and says what had to change for that. `reach` is how many a device infected per hour without one:
 * shared among its links, that lets an average device infect as many as before.
 */
function adopt(state: State, name: string, { id, nodeCount, edgeCount }: StoredNetwork, reach?: number): string[] {
  const { values } = state;
  const notes: string[] = [];
  leaveNetwork(state);
  Object.assign(values, { network: id, networkName: name, N: `${nodeCount}` });
  if (reach !== undefined && edgeCount > 0) {
    values.linkBeta = `${Number((reach / ((2 * edgeCount) / nodeCount)).toPrecision(3))}`;
    notes.push(
      `Contagion along a link was set to ${figure(Number(values.linkBeta))}, so that an average device infects as many as it did without the network.`,
    );
  }
  if (Number(values.infected.replaceAll(',', '')) >= nodeCount) {
    notes.push(`“Infected now” was set to 1, since ${values.infected} would be all of this network.`);
    Object.assign(values, { infected: '1', waiting: '' });
  }
  return notes;
}

/** Takes a network file, and stores it. The file is kept, so that it can be read again with other options. */
export class NetworkImport {
  readonly element: HTMLElement;
  private readonly forget = button('', () => this.take(undefined), { class: 'quiet', hidden: true });
  private file?: File;
  private stored?: { path: string; id: string; warnings: Warning[]; notes: string[] };

  constructor(private readonly store: Store) {
    const fields = new Fields(store);
    const options = h(
      'div',
      'options',
      fields.text('columns', { label: 'Columns of the two ends', placeholder: 'such as 2,3' }),
      fields.text('weights', { label: 'Weights', placeholder: 'a column, or count' }),
      fields.text('subnet', { label: 'Only these subnets', placeholder: 'such as 10.0.0.0/8' }),
    );
    const example = button('Try an example network', () => {
      this.take(undefined);
      store.replace({ ...PRESETS.network.state(), kept: store.state.kept });
    });
    this.element = h(
      'div',
      'card stack',
      dropZone(
        'Drop a network file here, or choose one',
        'An edge list or CSV, a Zeek conn.log, a matrix, GraphML, GML, DOT or JSON. It is stored on the service.',
        (file) => this.take(file),
      ),
      h('details', {}, h('summary', {}, 'How to read the file'), options),
      h(
        'div',
        'actions',
        fields.when(({ network }) => !network, example),
        this.forget,
      ),
    );
  }

  /** What the import of this network warned of, and changed. */
  remarksOn(id: string): { warnings: Warning[]; notes: string[] } | undefined {
    return this.stored?.id === id ? this.stored : undefined;
  }

  /** Sends the file if it is new, or its options are. The inputs then change, which ends this run. */
  async send({ state: { values }, modelled, http, signal }: Run): Promise<void> {
    const { file, stored } = this;
    const path = withQuery('networks', { columns: values.columns, weights: values.weights, subnet: values.subnet });
    if (!file || (stored && (stored.path === path || stored.id !== values.network))) return;
    const headers = { 'content-type': 'application/octet-stream' };
    const network = await http.json<StoredNetwork>(path, { method: 'POST', body: file, headers, signal });
    const model = (await modelled.catch(() => undefined))?.model;
    signal.throwIfAborted();
    this.forget.hidden = true;
    this.store.update((state) => {
      const notes = adopt(state, file.name, network, model && !model.network ? model.beta * (model.N - 1) : undefined);
      this.stored = { path, id: network.id, warnings: network.warnings, notes };
    });
    signal.throwIfAborted();
  }

  private take(file: File | undefined): void {
    this.file = file;
    this.stored = undefined;
    this.forget.hidden = !file;
    fill(this.forget, `Forget ${file?.name}`);
    this.store.update();
  }
}
