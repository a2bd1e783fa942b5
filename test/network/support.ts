import fc from 'fast-check';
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

export const damage = fc.array(
  fc.tuple(fc.nat(), fc.nat(12), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\n{}[]<>,-\\/#')))),
  {
    minLength: 1,
    maxLength: 4,
  },
);

/** Cuts the file short, removes or doubles a stretch, or changes a byte. */
export function damaged(bytes, [place, kind, byte]) {
  const at = place % (bytes.length + 1);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  if (kind === 0) return before;
  if (kind < 4) return Buffer.concat([before, after.subarray(byte % 20)]);
  if (kind < 6) return Buffer.concat([before, after.subarray(0, byte), after]);
  return Buffer.concat([before, Buffer.of(byte), after.subarray(kind % 2)]);
}
