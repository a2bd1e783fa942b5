import { all, COMPLEX, im, im0, im1, minus, plus, put, re, re0, re1, times } from './lanes';
import { gamma, hasAbove, infectionRate, levels, lowOf, mu, orbitOf, startOf, theta, units, within } from './state';

/**
 * Factors z − hQ on the window for four complex z at once, from the top level down. O(states).
 *
 * A level is tridiagonal in i, and the only way up is from its wall state (c, j). So the levels above it add just one
 * dense column, that of the wall state. For each state this stores its infection rate, the inverse of its pivot and,
 * on a level that has a wall state, its `response`: its value when the wall state has the value 1 and no source.
 *
 * No pivot is formed by subtraction, so z is not lost beside rates that are far larger. An inner pivot is e + λ, with
 * e = z + j(θ + γ) + iμ·(e/pivot of the state below). The wall's pivot is the rate at which mass that leaves it is
 * killed, by z or at the window's edge, plus the rate at which it moves down a level.
 */
export function factor(poles: usize, rates: usize, inverses: usize, responses: usize): void {
  const zero = all(0);
  const one = all(1);
  // Of the level above: the rate that is killed, and the inverse pivot of its wall state.
  let killedRe0 = zero;
  let killedIm0 = zero;
  let killedRe1 = zero;
  let killedIm1 = zero;
  let aboveIsWall = false;
  for (let level = levels - 1; level >= 0; level--) {
    const j = <f64>orbitOf(level);
    const low = lowOf(level);
    const first = <usize>startOf(level);
    const end = <usize>startOf(level + 1);
    const isWall = low + <i32>(end - first) - 1 === units;
    const isFed = isWall && aboveIsWall && hasAbove(level);
    const innerEnd = isWall ? end - 1 : end;
    const wallRate = infectionRate(<f64>units + j);

    // The wall state above has the value v when this level's has the value 1.
    let vRe0 = zero;
    let vIm0 = zero;
    let vRe1 = zero;
    let vIm1 = zero;
    const above = responses + end * COMPLEX;
    let aboveBytes: usize = 0;
    let aboveOffset: usize = 0;
    if (isFed) {
      const aboveEnd = <usize>startOf(level + 2);
      const wallAbove = inverses + (aboveEnd - 1) * COMPLEX;
      vRe0 = times(all(wallRate), re0(wallAbove));
      vIm0 = times(all(wallRate), im0(wallAbove));
      vRe1 = times(all(wallRate), re1(wallAbove));
      vIm1 = times(all(wallRate), im1(wallAbove));
      aboveBytes = (aboveEnd - end) * COMPLEX;
      aboveOffset = <usize>(low - lowOf(level + 1)) * COMPLEX;
    }
    const retry = all((j + 1) * theta);
    const release = all((j + 1) * gamma);

    const leaving = all(j * (theta + gamma));
    const baseRe0 = plus(re0(poles), leaving);
    const baseRe1 = plus(re1(poles), leaving);
    // f is e/pivot of the state below; what falls below the window is lost, so it starts at 1.
    let fRe0 = one;
    let fIm0 = zero;
    let fRe1 = one;
    let fIm1 = zero;
    let yRe0 = zero;
    let yIm0 = zero;
    let yRe1 = zero;
    let yIm1 = zero;
    let i = <f64>low;
    for (let state = first; state < innerEnd; state++, i++, aboveOffset += COMPLEX) {
      const rate = infectionRate(i + j);
      store<f64>(rates + (state << 3), rate);
      const up = all(rate);
      const down = all(i * mu);
      const eRe0 = plus(baseRe0, times(down, fRe0));
      const eIm0 = plus(im0(poles), times(down, fIm0));
      const dRe0 = plus(eRe0, up);
      const square0 = times(eIm0, eIm0);
      const scale0 = f64x2.div(one, plus(times(dRe0, dRe0), square0));
      const invRe0 = times(dRe0, scale0);
      const invIm0 = f64x2.neg(times(eIm0, scale0));
      fRe0 = times(plus(times(eRe0, dRe0), square0), scale0);
      fIm0 = times(times(up, eIm0), scale0);
      const eRe1 = plus(baseRe1, times(down, fRe1));
      const eIm1 = plus(im1(poles), times(down, fIm1));
      const dRe1 = plus(eRe1, up);
      const square1 = times(eIm1, eIm1);
      const scale1 = f64x2.div(one, plus(times(dRe1, dRe1), square1));
      const invRe1 = times(dRe1, scale1);
      const invIm1 = f64x2.neg(times(eIm1, scale1));
      fRe1 = times(plus(times(eRe1, dRe1), square1), scale1);
      fIm1 = times(times(up, eIm1), scale1);
      put(inverses + state * COMPLEX, invRe0, invIm0, invRe1, invIm1);
      if (!isWall) continue;

      // The forward sweep of the dense column, without its factor v.
      const retrying = within(above, aboveBytes, aboveOffset - COMPLEX);
      let gRe0 = plus(yRe0, times(retry, re0(retrying)));
      let gIm0 = plus(yIm0, times(retry, im0(retrying)));
      let gRe1 = plus(yRe1, times(retry, re1(retrying)));
      let gIm1 = plus(yIm1, times(retry, im1(retrying)));
      if (gamma !== 0) {
        const released = within(above, aboveBytes, aboveOffset);
        gRe0 = plus(gRe0, times(release, re0(released)));
        gIm0 = plus(gIm0, times(release, im0(released)));
        gRe1 = plus(gRe1, times(release, re1(released)));
        gIm1 = plus(gIm1, times(release, im1(released)));
      }
      yRe0 = re(invRe0, invIm0, gRe0, gIm0);
      yIm0 = im(invRe0, invIm0, gRe0, gIm0);
      yRe1 = re(invRe1, invIm1, gRe1, gIm1);
      yIm1 = im(invRe1, invIm1, gRe1, gIm1);
      put(responses + state * COMPLEX, yRe0, yIm0, yRe1, yIm1);
      yRe0 = times(up, yRe0);
      yIm0 = times(up, yIm0);
      yRe1 = times(up, yRe1);
      yIm1 = times(up, yIm1);
    }
    aboveIsWall = isWall;
    if (!isWall) continue;

    store<f64>(rates + (innerEnd << 3), wallRate);
    put(responses + innerEnd * COMPLEX, one, zero, one, zero);
    let bRe0 = one;
    let bIm0 = zero;
    let bRe1 = one;
    let bIm1 = zero;
    let sumRe0 = zero;
    let sumIm0 = zero;
    let sumRe1 = zero;
    let sumIm1 = zero;
    for (let state = innerEnd; state > first; i--) {
      state--;
      const inverse = inverses + state * COMPLEX;
      const y = responses + state * COMPLEX;
      const down = all(i * mu);
      const mRe0 = times(down, re0(inverse));
      const mIm0 = times(down, im0(inverse));
      const nextRe0 = plus(re(vRe0, vIm0, re0(y), im0(y)), re(mRe0, mIm0, bRe0, bIm0));
      bIm0 = plus(im(vRe0, vIm0, re0(y), im0(y)), im(mRe0, mIm0, bRe0, bIm0));
      bRe0 = nextRe0;
      const mRe1 = times(down, re1(inverse));
      const mIm1 = times(down, im1(inverse));
      const nextRe1 = plus(re(vRe1, vIm1, re1(y), im1(y)), re(mRe1, mIm1, bRe1, bIm1));
      bIm1 = plus(im(vRe1, vIm1, re1(y), im1(y)), im(mRe1, mIm1, bRe1, bIm1));
      bRe1 = nextRe1;
      put(y, bRe0, bIm0, bRe1, bIm1);
      sumRe0 = plus(sumRe0, bRe0);
      sumIm0 = plus(sumIm0, bIm0);
      sumRe1 = plus(sumRe1, bRe1);
      sumIm1 = plus(sumIm1, bIm1);
    }

    // What comes down from the level above and misses this level's range is killed too.
    const missing = isFed ? low - lowOf(level + 1) : 0;
    for (let place = 0; place < missing; place++) {
      const lost = above + <usize>place * COMPLEX;
      const rate = place < missing - 1 ? plus(retry, release) : release;
      killedRe0 = plus(killedRe0, times(rate, re0(lost)));
      killedIm0 = plus(killedIm0, times(rate, im0(lost)));
      killedRe1 = plus(killedRe1, times(rate, re1(lost)));
      killedIm1 = plus(killedIm1, times(rate, im1(lost)));
    }
    const unfed = all(isFed ? 0 : wallRate);
    const edge = all(<f64>low * mu);
    const massRe0 = plus(sumRe0, one);
    const massRe1 = plus(sumRe1, one);
    const hereRe0 = plus(plus(re(re0(poles), im0(poles), massRe0, sumIm0), times(edge, bRe0)), unfed);
    const hereIm0 = plus(im(re0(poles), im0(poles), massRe0, sumIm0), times(edge, bIm0));
    const hereRe1 = plus(plus(re(re1(poles), im1(poles), massRe1, sumIm1), times(edge, bRe1)), unfed);
    const hereIm1 = plus(im(re1(poles), im1(poles), massRe1, sumIm1), times(edge, bIm1));
    const aboveRe0 = re(vRe0, vIm0, killedRe0, killedIm0);
    const aboveRe1 = re(vRe1, vIm1, killedRe1, killedIm1);
    killedIm0 = plus(hereIm0, im(vRe0, vIm0, killedRe0, killedIm0));
    killedIm1 = plus(hereIm1, im(vRe1, vIm1, killedRe1, killedIm1));
    killedRe0 = plus(hereRe0, aboveRe0);
    killedRe1 = plus(hereRe1, aboveRe1);

    const wallLeaving = all(j * gamma);
    const dRe0 = plus(plus(killedRe0, wallLeaving), times(leaving, sumRe0));
    const dIm0 = plus(killedIm0, times(leaving, sumIm0));
    const dRe1 = plus(plus(killedRe1, wallLeaving), times(leaving, sumRe1));
    const dIm1 = plus(killedIm1, times(leaving, sumIm1));
    const scale0 = f64x2.div(one, plus(times(dRe0, dRe0), times(dIm0, dIm0)));
    const scale1 = f64x2.div(one, plus(times(dRe1, dRe1), times(dIm1, dIm1)));
    const wall = inverses + innerEnd * COMPLEX;
    put(
      wall,
      times(dRe0, scale0),
      times(minus(zero, dIm0), scale0),
      times(dRe1, scale1),
      times(minus(zero, dIm1), scale1),
    );
  }
}
