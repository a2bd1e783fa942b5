function bitCount(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function choose(n: number, k: number): number {
  let ways = 1;
  for (let m = 1; m <= k; m++) ways = (ways * (n - k + m)) / m;
  return Math.round(ways);
}

/** The most devices whose sets are numbered within 31 bits. */
const MOST_DEVICES = 30;

/** The size of a space, without building it. */
export function countStates(N: number, units: number, mostOrbit: number): number {
  if (N > MOST_DEVICES) return Infinity;
  let states = 0;
  for (let n = 0; n <= N; n++) {
    for (let i = Math.max(0, n - mostOrbit); i <= Math.min(n, units); i++) states += choose(N, n) * choose(n, i);
  }
  return states;
}

/**
 * Numbers the states of N devices with at most `units` recovering and `mostOrbit` waiting, where the two sum to N or
 * more. The states with the same set of n infected devices form a block. Within it a state is a pattern of n bits, set
 * for those that are recovering; patterns are ordered by how many are, and then by value. So blocks of equal n look
 * alike, and small tables describe every move.
 */
export class Space {
  /** Where the block of each set of infected devices begins. */
  readonly blockStart: Int32Array;
  /** `runStart[n][i]` is where the patterns with i recovering begin within a block of n; it ends with the size. */
  readonly runStart: Int32Array[] = [];
  /** The patterns of a block of n, in order. */
  readonly patterns: Int32Array[] = [];
  /** The number infected in each block. */
  readonly infectedCount: Uint8Array;
  readonly size: number;
  /** The place of a pattern among those with as many bits set. */
  private readonly rank: Int32Array;

  constructor(
    readonly N: number,
    readonly units: number,
    readonly mostOrbit: number,
  ) {
    const sets = 2 ** N;
    this.infectedCount = new Uint8Array(sets);
    this.rank = new Int32Array(sets);
    const seen = new Int32Array(N + 1);
    for (let mask = 0; mask < sets; mask++) {
      this.infectedCount[mask] = bitCount(mask);
      this.rank[mask] = seen[this.infectedCount[mask]]++;
    }
    for (let n = 0; n <= N; n++) {
      const starts = new Int32Array(n + 2);
      for (let i = 0; i <= n; i++) starts[i + 1] = starts[i] + (this.holds(i, n - i) ? choose(n, i) : 0);
      this.runStart.push(starts);
      const patterns = new Int32Array(starts[n + 1]);
      for (let pattern = 0; pattern < 2 ** n; pattern++) {
        const place = this.placeInBlock(n, pattern);
        if (place >= 0) patterns[place] = pattern;
      }
      this.patterns.push(patterns);
    }
    this.blockStart = new Int32Array(sets + 1);
    for (let mask = 0; mask < sets; mask++) {
      this.blockStart[mask + 1] = this.blockStart[mask] + this.patterns[this.infectedCount[mask]].length;
    }
    this.size = this.blockStart[sets];
  }

  private holds(recovering: number, orbit: number): boolean {
    return recovering <= this.units && orbit <= this.mostOrbit;
  }

  /** It is −1 for a pattern that is not in the space. */
  placeInBlock(n: number, pattern: number): number {
    const i = this.infectedCount[pattern];
    return this.holds(i, n - i) ? this.runStart[n][i] + this.rank[pattern] : -1;
  }

  placeOf(recovering: readonly number[], orbit: readonly number[]): number {
    const infected = [...recovering, ...orbit].reduce((mask, node) => mask | (1 << node), 0);
    const pattern = recovering.reduce((bits, node) => bits | (1 << bitCount(infected & ((1 << node) - 1))), 0);
    return this.blockStart[infected] + this.placeInBlock(bitCount(infected), pattern);
  }

  /** The devices that are recovering and waiting in a state. O(N). */
  stateAt(place: number): { recovering: number[]; orbit: number[] } {
    let infected = 0;
    for (let bit = 2 ** (this.N - 1); bit >= 1; bit /= 2) if (this.blockStart[infected + bit] <= place) infected += bit;
    const pattern = this.patterns[this.infectedCount[infected]][place - this.blockStart[infected]];
    const [recovering, orbit]: number[][] = [[], []];
    for (let node = 0; node < this.N; node++) {
      if ((infected >> node) & 1) ((pattern >> (recovering.length + orbit.length)) & 1 ? recovering : orbit).push(node);
    }
    return { recovering, orbit };
  }

  /** Visits each run of states that share their infected devices and their counts. */
  forEachRun(visit: (from: number, end: number, recovering: number, orbit: number, infected: number) => void): void {
    for (let infected = 0; infected < this.infectedCount.length; infected++) {
      const n = this.infectedCount[infected];
      const starts = this.runStart[n];
      const base = this.blockStart[infected];
      for (let i = Math.max(0, n - this.mostOrbit), most = Math.min(n, this.units); i <= most; i++) {
        visit(base + starts[i], base + starts[i + 1], i, n - i, infected);
      }
    }
  }
}

/** A probability for each state of a space. */
export interface DeviceDistribution {
  space: Space;
  p: Float64Array;
}

/** The distribution after c is set. A surplus of recovering devices moves to the orbit, any of them as likely. */
export function withUnits({ space, p }: DeviceDistribution, c: number): DeviceDistribution {
  const { N } = space;
  const units = Math.min(c, N);
  if (units === space.units) return { space, p };
  const next = new Space(N, units, Math.max(space.mostOrbit, N - units));
  const wide = units > space.units ? next : new Space(N, space.units, next.mostOrbit);
  const moved = new Float64Array(next.size);
  const block = new Float64Array(Math.max(...wide.patterns.map((patterns) => patterns.length)));
  for (const [infected, n] of space.infectedCount.entries()) {
    const patterns = wide.patterns[n];
    block.fill(0, 0, patterns.length);
    for (const [k, pattern] of space.patterns[n].entries()) {
      block[wide.placeInBlock(n, pattern)] = p[space.blockStart[infected] + k];
    }
    for (let k = patterns.length - 1; k >= next.patterns[n].length; k--) {
      const share = block[k] / bitCount(patterns[k]);
      for (let rest = patterns[k]; rest !== 0; rest &= rest - 1) {
        block[wide.placeInBlock(n, patterns[k] ^ (rest & -rest))] += share;
      }
    }
    moved.set(block.subarray(0, next.patterns[n].length), next.blockStart[infected]);
  }
  return { space: next, p: moved };
}
