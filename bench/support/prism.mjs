import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { timed } from './report.mjs';

const MODEL = fileURLToPath(new URL('../overload.sm', import.meta.url));
/** Fast adaptive uniformisation, PRISM's fastest method on this chain, at an accuracy like orbitq's default. */
const METHOD = ['-transientmethod', 'fau', '-fauepsilon', '1e-9', '-faudelta', '1e-15', '-fauarraythreshold', '10'];

/** PRISM's version where it is on PATH. */
export function prismVersion() {
  const { status, stdout } = spawnSync('prism', ['-version'], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** The seconds that PRISM takes on an overload case, start-up included. It throws unless all 101 times came out. */
export function prismSeconds({ N, c, alpha }) {
  return timed(() => {
    const options = [MODEL, '-const', `N=${N},c=${c},alpha=${alpha}`, '-tr', '0:0.2:20', ...METHOD];
    const log = execFileSync('prism', options, { encoding: 'utf8', maxBuffer: 2 ** 29, timeout: 900_000 });
    const times = log.match(/Exporting transient probabilities/g)?.length;
    if (times !== 101) throw new Error(`PRISM gave ${times ?? 'no'} distributions: ${log.slice(-300)}`);
  });
}
