import { defaultLimits } from '../../src/errors/limits.ts';
import { Problem } from '../../src/errors/problems.ts';
import { importNetwork } from '../../src/network/import.ts';

export const read = (file, options = {}, limits = {}) =>
  importNetwork(Buffer.from(file), options, { ...defaultLimits, ...limits });

/** Each edge once, as "a-b" or "a-b:weight", in the graph's order. */
export function edgesOf({ ids, offsets, neighbours, weights }) {
  return ids.flatMap((id, a) =>
    Array.from(neighbours.subarray(offsets[a], offsets[a + 1])).flatMap((b, k) =>
      a < b ? [`${id}-${ids[b]}${weights ? `:${weights[offsets[a] + k]}` : ''}`] : [],
    ),
  );
}

/** The problem that a call throws. */
export function refusal(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof Problem) return error.toDocument();
    throw error;
  }
  throw new Error('The input was accepted.');
}
