// Arithmetic on two doubles at once. A complex number in each of four poles is four vectors, 64 bytes in memory:
// the real and the imaginary parts of poles 0 and 1, then those of poles 2 and 3.

export const COMPLEX: usize = 64;

export function all(x: f64): v128 {
  return f64x2.splat(x);
}

export function plus(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** The real part of a·b. */
export function re(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f64x2.sub(f64x2.mul(aRe, bRe), f64x2.mul(aIm, bIm));
}

/** The imaginary part of a·b. */
export function im(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f64x2.add(f64x2.mul(aRe, bIm), f64x2.mul(aIm, bRe));
}

/** The four vectors of the complex number at an address: `re0`, `im0`, `re1` and `im1`. */
export function re0(at: usize): v128 {
  return v128.load(at, 0);
}

export function im0(at: usize): v128 {
  return v128.load(at, 16);
}

export function re1(at: usize): v128 {
  return v128.load(at, 32);
}

export function im1(at: usize): v128 {
  return v128.load(at, 48);
}

export function put(at: usize, aRe: v128, aIm: v128, bRe: v128, bIm: v128): void {
  v128.store(at, aRe, 0);
  v128.store(at, aIm, 16);
  v128.store(at, bRe, 32);
  v128.store(at, bIm, 48);
}
