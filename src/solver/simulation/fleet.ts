import type { Devices } from '../../model/devices.ts';
import { Contagion } from './contagion.ts';
import { IMMUNE, INFECTED, SUSCEPTIBLE } from './proposals.ts';
import { WeightedSet } from './weighted-set.ts';

/** Devices in no order, of which any can be taken out by its place. */
export class Pool {
  size = 0;
  readonly nodes: Int32Array;

  constructor(capacity: number) {
    this.nodes = new Int32Array(capacity);
  }

  put(node: number): void {
    this.nodes[this.size++] = node;
  }

  /** Takes the device at a place from 0 to the size, which need not be whole. */
  take(place: number): number {
    const last = --this.size;
    const at = Math.min(last, place | 0);
    const node = this.nodes[at];
    this.nodes[at] = this.nodes[last];
    return node;
  }
}

/** Which device is in which state, during one run of the per-device model. */
export class Fleet {
  readonly recovering: Pool;
  readonly orbit: Pool;
  readonly contagion: Contagion;
  /** The susceptible by their exposure; null where nothing ever comes from outside. */
  readonly exposed: WeightedSet | null;
  /** Where given, it gains 1 for a device that is infected, and loses 1 for one that recovers. */
  changes: Int32Array | null = null;

  private readonly status: Uint8Array;

  constructor(devices: Devices, isExposed: boolean) {
    const N = devices.exposure.length;
    this.status = new Uint8Array(N);
    [this.recovering, this.orbit] = [new Pool(N), new Pool(N)];
    this.contagion = new Contagion(devices, this.status);
    this.exposed = isExposed ? new WeightedSet(devices.exposure) : null;
  }

  /** Makes everyone susceptible, and leaves no trace of the run before. O(N). */
  reset(): void {
    const { exposed, status } = this;
    status.fill(SUSCEPTIBLE);
    [this.recovering.size, this.orbit.size, this.changes] = [0, 0, null];
    this.contagion.reset();
    if (!exposed) return;
    exposed.clear();
    for (let node = 0; node < status.length; node++) exposed.add(node);
  }

  isSusceptible(node: number): boolean {
    return this.status[node] === SUSCEPTIBLE;
  }

  infect(node: number, withUnit: boolean): void {
    (withUnit ? this.recovering : this.orbit).put(node);
    this.status[node] = INFECTED;
    this.exposed?.remove(node);
    this.contagion.update(node, SUSCEPTIBLE);
    if (this.changes) this.changes[node]++;
  }

  /** For a device that has been taken from its pool. */
  recover(node: number, isImmune: boolean): void {
    this.status[node] = isImmune ? IMMUNE : SUSCEPTIBLE;
    if (!isImmune) this.exposed?.add(node);
    this.contagion.update(node, INFECTED);
    if (this.changes) this.changes[node]--;
  }
}
