import type { Warning } from '../../errors/warnings.ts';
import { devicesOf } from '../../model/devices.ts';
import type { Target } from '../../model/model.ts';
import type { Question, Workspace } from '../method.ts';
import { Fleet } from './fleet.ts';
import { Run } from './run.ts';
import { starterOf } from './starts.ts';

/**
 * The runs fall into this many chunks, and a block takes whole chunks. Counts add up exactly in any order; real numbers
 * are summed within each chunk, and then over the chunks in order. So no bit depends on the number of blocks.
 */
export const CHUNKS = 64;

/** One of `count` shares of the runs. */
export interface Share {
  index: number;
  count: number;
}

/** A simulation that can be done in shares. A `Block` survives structured cloning. */
export interface Simulator<Asked, Block, Found> {
  run(question: Asked, share: Share, workspace: Workspace): Block;
  /** Takes the blocks in order, and may change them. */
  merge(question: Asked, blocks: Block[], workspace: Workspace): Found;
}

/**
 * Calls `startChunk` for each chunk of the share, and what that gives for each run of the chunk, begun at time 0 with
 * the random numbers of its number. Gives the warnings of the start.
 */
export function forEachRun(
  { model, times, runs, seed, target }: Question & { target?: Target },
  { index, count }: Share,
  workspace: Workspace,
  startChunk: () => (run: Run) => void,
): Warning[] {
  const { start, stages } = model;
  const [firstChunk, endChunk] = [index, index + 1].map((k) => Math.floor((k * CHUNKS) / count));
  const firstRun = (chunk: number): number => Math.floor((chunk * runs) / CHUNKS);
  const devices = devicesOf(model, workspace);
  const starter = starterOf(model, devices, workspace);
  const isExposed = [...stages, ...(start.kind === 'stationary' ? [start.rates] : [])].some(({ alpha }) => alpha > 0);
  const end = times[times.length - 1];
  let [done, progress] = [0, 0];
  const run: Run = new Run(model, devices && new Fleet(devices, isExposed), () => {
    const within = end > 0 ? Math.min(1, run.time / end) : 0;
    progress = Math.max(progress, (done + within) / (firstRun(endChunk) - firstRun(firstChunk)));
    workspace.tick(progress);
  });
  for (let chunk = firstChunk; chunk < endChunk; chunk++) {
    if (firstRun(chunk) === firstRun(chunk + 1)) continue;
    const follow = startChunk();
    for (let number = firstRun(chunk); number < firstRun(chunk + 1); number++, done++) {
      run.reset(seed, number);
      starter.place(run);
      run.begin(stages, target);
      follow(run);
    }
  }
  return starter.warnings;
}
