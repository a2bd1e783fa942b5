import { all, allAt, COMPLEX, HALF, im, im0, im1, plus, put0, put1, re, re0, re1, times } from './lanes';
import {
  bytesOf,
  FACTOR,
  gamma,
  hasAbove,
  hasGamma,
  hasWall,
  infectionRate,
  levels,
  lowOf,
  mu,
  orbitOf,
  POLES,
  placeOf,
  RELEASE,
  RETRY,
  SCRATCH,
  storeDescent,
  theta,
  within,
  ZERO,
} from './state';

/** Complex values of the level in hand: z + j(θ + γ), the sum of its inner responses, and the rate that is killed. */
const BASE: usize = SCRATCH;
const SUM: usize = SCRATCH + COMPLEX;
const KILLED: usize = SCRATCH + 2 * COMPLEX;

/** For each state: the rate up from it, and the rate down to it from the next. */
function storeRates(level: i32, rates: usize): void {
  const j = <f64>orbitOf(level);
  const first = rates + (placeOf(level) >> 2);
  const end = first + (bytesOf(level) >> 2);
  for (let at = first, i = lowOf(level); at < end; at += 16, i++) {
    store<f64>(at, infectionRate(<f64>i + j));
    store<f64>(at, <f64>(i + 1) * mu, 8);
  }
}

/** The inverse pivots of the states from `inverse` up to `end`. What falls below the first, at `edge`, is lost. */
function invertPivots(rate: usize, inverse: usize, end: usize, edge: f64): void {
  // f is iμ times e/pivot of the state below.
  let fRe0 = all(edge);
  let fIm0 = all(0);
  let fRe1 = fRe0;
  let fIm1 = fIm0;
  for (; inverse < end; inverse += COMPLEX, rate += 16) {
    const up = allAt(rate);
    const down = allAt(rate + 8);
    const eRe0 = plus(re0(BASE), fRe0);
    const eIm0 = plus(im0(BASE), fIm0);
    const dRe0 = plus(eRe0, up);
    const square0 = times(eIm0, eIm0);
    const scale0 = f64x2.div(all(1), plus(times(dRe0, dRe0), square0));
    fRe0 = times(times(down, plus(times(eRe0, dRe0), square0)), scale0);
    fIm0 = times(times(times(down, up), eIm0), scale0);
    put0(inverse, times(dRe0, scale0), f64x2.neg(times(eIm0, scale0)));
    const eRe1 = plus(re1(BASE), fRe1);
    const eIm1 = plus(im1(BASE), fIm1);
    const dRe1 = plus(eRe1, up);
    const square1 = times(eIm1, eIm1);
    const scale1 = f64x2.div(all(1), plus(times(dRe1, dRe1), square1));
    fRe1 = times(times(down, plus(times(eRe1, dRe1), square1)), scale1);
    fIm1 = times(times(times(down, up), eIm1), scale1);
    put1(inverse, times(dRe1, scale1), f64x2.neg(times(eIm1, scale1)));
  }
}

/**
 * For one half: the responses of a wall level's inner states, which take `bytes`, and their sum. The level above, whose responses
 * start at `above`, holds `FACTOR` times those.
 */
function respond(
  half: usize,
  bytes: usize,
  rate: usize,
  inverse: usize,
  response: usize,
  above: usize,
  aboveBytes: usize,
  offset: usize,
): void {
  let yRe = all(0);
  let yIm = yRe;
  for (let at: usize = 0; at < bytes; at += COMPLEX) {
    const retrying = within(above, aboveBytes, offset + at - COMPLEX);
    let gRe = times(allAt(RETRY), re0(retrying));
    let gIm = times(allAt(RETRY), im0(retrying));
    if (hasGamma) {
      const released = within(above, aboveBytes, offset + at);
      gRe = plus(gRe, times(allAt(RELEASE), re0(released)));
      gIm = plus(gIm, times(allAt(RELEASE), im0(released)));
    }
    gRe = plus(gRe, yRe);
    gIm = plus(gIm, yIm);
    const real = re(re0(inverse + at), im0(inverse + at), gRe, gIm);
    const imaginary = im(re0(inverse + at), im0(inverse + at), gRe, gIm);
    put0(response + at, real, imaginary);
    yRe = times(allAt(rate + (at >> 2)), real);
    yIm = times(allAt(rate + (at >> 2)), imaginary);
  }
  let bRe = all(1);
  let bIm = all(0);
  let sumRe = bIm;
  let sumIm = bIm;
  put0(response + bytes, bRe, bIm);
  for (let at = bytes; at > 0; ) {
    at -= COMPLEX;
    const mRe = times(allAt(rate + (at >> 2) + 8), re0(inverse + at));
    const mIm = times(allAt(rate + (at >> 2) + 8), im0(inverse + at));
    const real = plus(
      re(re0(FACTOR + half), im0(FACTOR + half), re0(response + at), im0(response + at)),
      re(mRe, mIm, bRe, bIm),
    );
    bIm = plus(
      im(re0(FACTOR + half), im0(FACTOR + half), re0(response + at), im0(response + at)),
      im(mRe, mIm, bRe, bIm),
    );
    bRe = real;
    put0(response + at, bRe, bIm);
    sumRe = plus(sumRe, bRe);
    sumIm = plus(sumIm, bIm);
  }
  put0(SUM + half, sumRe, sumIm);
}

/** For one half: the responses of a wall level, and the inverse pivot of its wall state. */
function closeWall(level: i32, half: usize, rates: usize, inverses: usize, responses: usize): void {
  const j = <f64>orbitOf(level);
  const low = lowOf(level);
  const first = placeOf(level);
  const wall = first + bytesOf(level) - COMPLEX;
  const wallRate = allAt(rates + (wall >> 2));
  const isFed = hasAbove(level) && hasWall(level + 1);
  const aboveBytes = isFed ? bytesOf(level + 1) : 0;
  const above = responses + first - aboveBytes + half;
  const missing = isFed ? low - lowOf(level + 1) : 0;

  // The value of the wall state above, when this level's has the value 1.
  const wallAbove = isFed ? inverses + first - COMPLEX + half : ZERO;
  put0(FACTOR + half, times(wallRate, re0(wallAbove)), times(wallRate, im0(wallAbove)));
  const response = responses + first + half;
  respond(
    half,
    wall - first,
    rates + (first >> 2),
    inverses + first + half,
    response,
    above,
    aboveBytes,
    <usize>missing * COMPLEX,
  );

  // Killed above: also what comes down from there and misses this level's range.
  let aboveRe = isFed ? re0(KILLED + half) : all(0);
  let aboveIm = isFed ? im0(KILLED + half) : all(0);
  for (let place = 0; place < missing; place++) {
    const rate = place < missing - 1 ? plus(allAt(RETRY), allAt(RELEASE)) : allAt(RELEASE);
    aboveRe = plus(aboveRe, times(rate, re0(above + <usize>place * COMPLEX)));
    aboveIm = plus(aboveIm, times(rate, im0(above + <usize>place * COMPLEX)));
  }
  const sumRe = re0(SUM + half);
  const sumIm = im0(SUM + half);
  const edge = all(<f64>low * mu);
  const mass = plus(sumRe, all(1));
  const hereRe = plus(re(re0(POLES + half), im0(POLES + half), mass, sumIm), times(edge, re0(response)));
  const hereIm = plus(im(re0(POLES + half), im0(POLES + half), mass, sumIm), times(edge, im0(response)));
  const killedRe = plus(hereRe, isFed ? re(re0(FACTOR + half), im0(FACTOR + half), aboveRe, aboveIm) : wallRate);
  const killedIm = plus(hereIm, im(re0(FACTOR + half), im0(FACTOR + half), aboveRe, aboveIm));
  put0(KILLED + half, killedRe, killedIm);

  const leaving = all(j * (theta + gamma));
  const dRe = plus(killedRe, plus(all(j * gamma), times(leaving, sumRe)));
  const dIm = plus(killedIm, times(leaving, sumIm));
  const scale = f64x2.div(all(1), plus(times(dRe, dRe), times(dIm, dIm)));
  put0(inverses + wall + half, times(dRe, scale), f64x2.neg(times(dIm, scale)));
}

/**
 * Factors z − hQ on the window for four complex z at once, from the top level down. O(states).
 *
 * A level is tridiagonal in i, and the only way up is from its wall state (c, j). So the levels above it add just one
 * dense column, that of the wall state. For each state this stores two rates, the inverse of its pivot and, on a level
 * that has a wall state, its response: its value when the wall state has the value 1 and there is no source.
 *
 * No pivot is formed by subtraction, so z is not lost beside rates that are far larger. An inner pivot is e + λ, with
 * e = z + j(θ + γ) + iμ·(e/pivot of the state below). The wall's pivot is the rate at which mass that leaves it is
 * killed, by z or at the window's edge, plus the rate at which it moves down a level.
 */
export function factor(rates: usize, inverses: usize, responses: usize): void {
  for (let level = levels - 1; level >= 0; level--) {
    const first = placeOf(level);
    const isWall = hasWall(level);
    const innerEnd = first + bytesOf(level) - (isWall ? COMPLEX : 0);
    const leaving = all(<f64>orbitOf(level) * (theta + gamma));
    put0(BASE, plus(re0(POLES), leaving), im0(POLES));
    put1(BASE, plus(re1(POLES), leaving), im1(POLES));
    storeRates(level, rates);
    invertPivots(rates + (first >> 2), inverses + first, inverses + innerEnd, <f64>lowOf(level) * mu);
    if (!isWall) continue;
    storeDescent(level);
    closeWall(level, 0, rates, inverses, responses);
    closeWall(level, HALF, rates, inverses, responses);
  }
}
