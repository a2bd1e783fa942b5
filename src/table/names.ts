/** The characters from `-` to `z`. Five of them, each a digit from 1 in this base, fit in 32 bits. */
const [FIRST_CODE, BASE, PER_WORD] = [45, 79, 5];
/** A slot is the name's number plus 1, or 0 where it is free, and three words of the name. */
const SLOT = 4;

/** Five characters as one word, or −1 where one is outside the range. */
function pack(name: string, from: number): number {
  let word = 0;
  for (let k = from; k < from + PER_WORD && k < name.length; k++) {
    const digit = name.charCodeAt(k) - FIRST_CODE + 1;
    if (digit < 1 || digit >= BASE) return -1;
    word = Math.imul(word, BASE) + digit;
  }
  return word;
}

/**
 * Numbers distinct names from 0, as they come. A short plain name, such as a number or an IPv4 address, lies in the
 * hash table itself. Finding it takes one read from memory where a `Map` takes three, which among a million names is
 * most of the time that a file takes.
 */
export class Names {
  readonly list: string[] = [];
  private readonly others = new Map<string, number>();
  private slots = new Int32Array(256 * SLOT);

  numberOf(name: string): number {
    const a = name.length > 3 * PER_WORD ? -1 : pack(name, 0);
    const b = pack(name, PER_WORD);
    const c = pack(name, 2 * PER_WORD);
    if (a === -1 || b === -1 || c === -1) {
      const known = this.others.get(name);
      if (known === undefined) this.others.set(name, this.list.length);
      return known ?? this.list.push(name) - 1;
    }
    const at = this.find(a | 0, b | 0, c | 0);
    if (this.slots[at]) return this.slots[at] - 1;
    this.fill(at, this.list.push(name), a, b, c);
    if (2 * SLOT * (this.list.length - this.others.size) > this.slots.length) this.grow();
    return this.list.length - 1;
  }

  private find(a: number, b: number, c: number): number {
    const { slots } = this;
    let hash = Math.imul(a ^ Math.imul(b ^ Math.imul(c, 0xc2b2ae35), 0x85ebca6b), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    for (let at = (hash ^ (hash >>> 16)) << 2; ; at += SLOT) {
      at &= slots.length - 1;
      if (!slots[at] || (slots[at + 1] === a && slots[at + 2] === b && slots[at + 3] === c)) return at;
    }
  }

  private fill(at: number, mark: number, a: number, b: number, c: number): void {
    this.slots[at] = mark;
    this.slots[at + 1] = a;
    this.slots[at + 2] = b;
    this.slots[at + 3] = c;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at])
        this.fill(this.find(old[at + 1], old[at + 2], old[at + 3]), old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}
