/**
 * A changing subset of items with fixed weights, from which one is drawn in proportion to its weight. Items whose
 * weights are within a factor of 2 share a bin, in which each has a slot as wide as the heaviest. A draw is a point on
 * the slots laid end to end; it misses, less than half of the time, where it falls beyond its item's weight.
 * Adding and removing are O(1), and a draw is O(bins).
 */
export class WeightedSet {
  /** The length of all slots. */
  total = 0;
  /** Where the last draw fell within its item: uniform from 0 to the weight. */
  offset = 0;

  /** −1 for an item of weight 0, which is never a member. */
  private readonly binOf: Int16Array;
  private readonly slot: Float64Array;
  private readonly binStart: Int32Array;
  private readonly binSize: Int32Array;
  private readonly members: Int32Array;
  private readonly place: Int32Array;
  /** The highest total since it was last summed afresh. */
  private highest = 0;

  constructor(private readonly weights: Float64Array) {
    const bins = new Map<number, { slot: number; size: number; number: number }>();
    this.binOf = new Int16Array(weights.length).fill(-1);
    for (let item = 0; item < weights.length; item++) {
      if (weights[item] === 0) continue;
      const exponent = Math.ceil(Math.log2(weights[item]));
      const bin = bins.get(exponent) ?? { slot: 0, size: 0, number: bins.size };
      if (bin.size++ === 0) bins.set(exponent, bin);
      bin.slot = Math.max(bin.slot, weights[item]);
      this.binOf[item] = bin.number;
    }
    const ordered = [...bins.values()].sort((a, b) => b.slot * b.size - a.slot * a.size);
    const renumbered = new Int16Array(ordered.length);
    this.binStart = new Int32Array(ordered.length + 1);
    for (const [k, bin] of ordered.entries()) {
      renumbered[bin.number] = k;
      this.binStart[k + 1] = this.binStart[k] + bin.size;
    }
    this.binOf = this.binOf.map((number) => (number < 0 ? number : renumbered[number]));
    this.slot = Float64Array.from(ordered, (bin) => bin.slot);
    this.binSize = new Int32Array(ordered.length);
    this.members = new Int32Array(weights.length);
    this.place = new Int32Array(weights.length);
  }

  clear(): void {
    this.binSize.fill(0);
    [this.total, this.highest] = [0, 0];
  }

  add(item: number): void {
    const bin = this.binOf[item];
    if (bin < 0) return;
    const at = this.binStart[bin] + this.binSize[bin]++;
    this.members[at] = item;
    this.place[item] = at;
    this.total += this.slot[bin];
    if (this.total > this.highest) this.highest = this.total;
  }

  remove(item: number): void {
    const bin = this.binOf[item];
    if (bin < 0) return;
    const last = this.members[this.binStart[bin] + --this.binSize[bin]];
    this.members[this.place[item]] = last;
    this.place[last] = this.place[item];
    this.total -= this.slot[bin];
    // Round-off from a large total must not outlive it.
    if (this.total < this.highest / 1024) this.sumAfresh();
  }

  private sumAfresh(): void {
    this.total = 0;
    for (let bin = 0; bin < this.slot.length; bin++) this.total += this.slot[bin] * this.binSize[bin];
    this.highest = this.total;
  }

  /** The item at a point from 0 to `total`, or −1 for a miss. */
  draw(point: number): number {
    const { slot, binSize } = this;
    let rest = point;
    for (let bin = 0; bin < slot.length; bin++) {
      const length = slot[bin] * binSize[bin];
      if (rest < length) {
        const k = Math.min(binSize[bin] - 1, (rest / slot[bin]) | 0);
        const item = this.members[this.binStart[bin] + k];
        this.offset = Math.max(0, rest - k * slot[bin]);
        return this.offset < this.weights[item] ? item : -1;
      }
      rest -= length;
    }
    return -1;
  }
}
