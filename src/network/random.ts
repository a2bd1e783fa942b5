/** A bijection on 32 bits in which every input bit moves every output bit: the finaliser of MurmurHash3. */
function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/**
 * Seeded random numbers: xoshiro128** of Blackman and Vigna (2021), with a period of 2^128 − 1. Each pair of a 32-bit
 * seed and stream starts at its own scrambled point of that period. Answers and generated networks depend on the
 * sequence, so it must not change.
 */
export class Random {
  private a = 0;
  private b = 0;
  private c = 0;
  private d = 0;

  constructor(seed: number, stream = 0) {
    const first = mix(seed + 0x9e3779b9);
    this.a = mix(first ^ mix(stream + 0x7f4a7c15));
    this.b = mix(this.a + first);
    this.c = mix(this.b + 0x3c6ef372);
    this.d = mix(this.c + this.a);
  }

  /** 32 random bits, from 0 to 2^32 − 1. */
  bits(): number {
    const { a, b } = this;
    const c = this.c ^ a;
    const d = this.d ^ b;
    this.a = a ^ d;
    this.b = b ^ c;
    this.c = c ^ (b << 9);
    this.d = (d << 11) | (d >>> 21);
    const scaled = Math.imul(b, 5);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9) >>> 0;
  }

  /** Uniform between 0 and 1, and never either of them; 52 bits. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) * 2 ** -52;
  }

  /** A whole number from 0 to `bound` − 1, for a bound up to 2^32. No value is favoured by more than bound / 2^52. */
  below(bound: number): number {
    return (this.uniform() * bound) >>> 0;
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }
}
