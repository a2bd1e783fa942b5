// The window and the rates that every kernel works on. The caller owns the memory, and passes addresses into it.

/** The address of a complex zero, which stands for every state outside the window. */
export const ZERO: usize = 0;

export let levels: i32 = 0;
let orbits: usize = 0;
let lows: usize = 0;
let starts: usize = 0;

export let units: i32 = 0;
let devices: f64 = 0;
export let mu: f64 = 0;
export let theta: f64 = 0;
export let gamma: f64 = 0;
let outside: f64 = 0;
let contagion: f64 = 0;
let pressure: f64 = 0;

/** Takes the three arrays of a `Shape`. */
export function bind(count: i32, orbit: usize, low: usize, start: usize): void {
  levels = count;
  orbits = orbit;
  lows = low;
  starts = start;
}

/** Takes a `Chain`, with its rates multiplied by the length of a step. */
export function setRates(
  N: f64,
  c: i32,
  recovery: f64,
  retry: f64,
  impatience: f64,
  fromOutside: f64,
  perPair: f64,
  constant: f64,
): void {
  devices = N;
  units = c;
  mu = recovery;
  theta = retry;
  gamma = impatience;
  outside = fromOutside;
  contagion = perPair;
  pressure = constant;
}

export function orbitOf(level: i32): i32 {
  return load<i32>(orbits + (level << 2));
}

export function lowOf(level: i32): i32 {
  return load<i32>(lows + (level << 2));
}

export function startOf(level: i32): i32 {
  return load<i32>(starts + (level << 2));
}

/** Whether the next level is that of an orbit larger by one. */
export function hasAbove(level: i32): bool {
  return level + 1 < levels && orbitOf(level + 1) === orbitOf(level) + 1;
}

export function infectionRate(n: f64): f64 {
  return n < devices ? (outside + contagion * n) * (devices - n) + pressure : 0;
}

/** The address of the state at a byte offset into a level, or `ZERO` where the level has no such state. */
export function within(level: usize, bytes: usize, offset: usize): usize {
  return select<usize>(level + offset, ZERO, offset < bytes);
}
