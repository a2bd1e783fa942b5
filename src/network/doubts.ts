import { quote } from '../errors/problems.ts';
import type { Warning } from '../errors/warnings.ts';
import { listed } from '../table/errors.ts';
import { type Graph, nodeNumber } from './graph.ts';

/** What R, pandas, databases, Zeek and NetworkX write where there is nothing. */
const MISSING = ['NA', 'N/A', 'n/a', '<NA>', 'NaN', 'nan', 'None', 'NULL', 'null', '\\N', '-', '{}'];
const WITH_PORT = /^(\d+\.\d+\.\d+\.\d+|\[[\da-f:]+\]):\d+$/i;

/** The first two ids that are probably one device, typed in two ways. */
function similarIds(graph: Graph): string[] | undefined {
  const spellings = new Map<string, string>();
  for (const id of graph.ids) {
    if (!/[A-Z\u0080-\uffff]|\.$|^\d+\.0$/.test(id)) continue;
    const plain = id
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\.$|(?<=^\d+)\.0$/, '');
    const twin = spellings.get(plain) ?? (plain !== id && nodeNumber(graph, plain) !== undefined ? plain : undefined);
    if (twin !== undefined) return [twin, id];
    spellings.set(plain, id);
  }
  return undefined;
}

/** Warns where the nodes of a file may not be its devices, one for one. Linear in the ids. */
export function doubtsAbout(graph: Graph): Warning[] {
  const warnings: Warning[] = [];
  const twins = similarIds(graph);
  if (twins) {
    const detail = `Ids such as ${twins.map(quote).join(' and ')} look alike, and are separate nodes.`;
    warnings.push({ code: 'SIMILAR_IDS', detail });
  }
  const missing = MISSING.filter((id) => nodeNumber(graph, id) !== undefined);
  if (missing.length) {
    const detail = `Took ${listed(missing)} for a node, which joins all that have an edge to it. If it marks a missing value, remove those rows.`;
    warnings.push({ code: 'DOUBTFUL_IDS', detail });
  }
  const socket = graph.ids.find((id) => WITH_PORT.test(id));
  if (socket) {
    const detail = `Ids such as ${quote(socket)} have a port, so each port of a device is a separate node. Remove the ports to join them.`;
    warnings.push({ code: 'DOUBTFUL_IDS', detail });
  }
  return warnings;
}
