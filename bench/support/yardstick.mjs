import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, short, timed } from './report.mjs';

let measured;

async function measure() {
  const source = process.env.YARDSTICK ?? fileURLToPath(new URL('../../../shared/reference.c', import.meta.url));
  if (!existsSync(source)) {
    console.log('No yardstick: set YARDSTICK to the path of reference.c to measure the targets that need it.\n');
    return Number.NaN;
  }
  const folder = mkdtempSync(join(tmpdir(), 'orbitq-yardstick-'));
  try {
    const program = join(folder, 'reference');
    execFileSync('cc', ['-O3', '-march=native', '-o', program, source, '-lm']);
    const overload = [10_000, 1000, 5000, 0, 0.4, 2, 0, 0, ...Array.from({ length: 101 }, (_, k) => k / 5)].map(String);
    const runs = [];
    for (let k = 0; k < 3; k++) runs.push(await timed(() => execFileSync(program, overload)));
    console.log(`The yardstick takes ${short(median(runs))} s.\n`);
    return median(runs);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The seconds that a plain C solver takes on overload at N = 10,000, timed once in this run; NaN where it is absent. */
export function yardstick() {
  measured ??= measure();
  return measured;
}
