import { all, COMPLEX, im, im0, im1, plus, put, re, re0, re1, times } from './lanes';
import { gamma, hasAbove, levels, lowOf, mu, orbitOf, startOf, theta, units, within } from './state';

/**
 * The first half of solving x(z − hQ) = source with the factors of `factor`, from the top level down. It leaves in
 * `partial` what each level would hold if nothing climbed into it from below.
 */
export function eliminate(source: usize, rates: usize, inverses: usize, responses: usize, partial: usize): void {
  const zero = all(0);
  for (let level = levels - 1; level >= 0; level--) {
    const low = lowOf(level);
    const first = <usize>startOf(level);
    const end = <usize>startOf(level + 1);
    const above = partial + end * COMPLEX;
    let aboveBytes: usize = 0;
    let aboveOffset: usize = 0;
    if (hasAbove(level)) {
      aboveBytes = (<usize>startOf(level + 2) - end) * COMPLEX;
      // Clamped, so that ranges far apart cannot wrap around into each other.
      aboveOffset = <usize>min(max(low - lowOf(level + 1), -(1 << 24)), 1 << 24) * COMPLEX;
    }
    const orbitAbove = <f64>(orbitOf(level) + 1);
    const retry = all(orbitAbove * theta);
    const release = all(orbitAbove * gamma);

    let yRe0 = zero;
    let yIm0 = zero;
    let yRe1 = zero;
    let yIm1 = zero;
    let up = zero;
    for (let state = first; state < end; state++, aboveOffset += COMPLEX) {
      const p = v128.load64_splat(source + (state << 3));
      const retrying = within(above, aboveBytes, aboveOffset - COMPLEX);
      let gRe0 = plus(p, times(retry, re0(retrying)));
      let gIm0 = times(retry, im0(retrying));
      let gRe1 = plus(p, times(retry, re1(retrying)));
      let gIm1 = times(retry, im1(retrying));
      if (gamma !== 0) {
        const released = within(above, aboveBytes, aboveOffset);
        gRe0 = plus(gRe0, times(release, re0(released)));
        gIm0 = plus(gIm0, times(release, im0(released)));
        gRe1 = plus(gRe1, times(release, re1(released)));
        gIm1 = plus(gIm1, times(release, im1(released)));
      }
      gRe0 = plus(gRe0, times(up, yRe0));
      gIm0 = plus(gIm0, times(up, yIm0));
      gRe1 = plus(gRe1, times(up, yRe1));
      gIm1 = plus(gIm1, times(up, yIm1));
      const inverse = inverses + state * COMPLEX;
      yRe0 = re(re0(inverse), im0(inverse), gRe0, gIm0);
      yIm0 = im(re0(inverse), im0(inverse), gRe0, gIm0);
      yRe1 = re(re1(inverse), im1(inverse), gRe1, gIm1);
      yIm1 = im(re1(inverse), im1(inverse), gRe1, gIm1);
      put(partial + state * COMPLEX, yRe0, yIm0, yRe1, yIm1);
      up = v128.load64_splat(rates + (state << 3));
    }

    // The back sweep. A wall state stays out of it, and acts on its level through the responses.
    let i = <f64>(low + <i32>(end - first) - 1);
    const isWall = i === <f64>units;
    let aRe0 = isWall ? zero : yRe0;
    let aIm0 = isWall ? zero : yIm0;
    let aRe1 = isWall ? zero : yRe1;
    let aIm1 = isWall ? zero : yIm1;
    for (let at = (end - 1) * COMPLEX; at > first * COMPLEX; i--) {
      at -= COMPLEX;
      const inverse = inverses + at;
      const y = partial + at;
      const down = all(i * mu);
      const mRe0 = times(down, re0(inverse));
      const mIm0 = times(down, im0(inverse));
      const nextRe0 = plus(re0(y), re(mRe0, mIm0, aRe0, aIm0));
      aIm0 = plus(im0(y), im(mRe0, mIm0, aRe0, aIm0));
      aRe0 = nextRe0;
      const mRe1 = times(down, re1(inverse));
      const mIm1 = times(down, im1(inverse));
      const nextRe1 = plus(re1(y), re(mRe1, mIm1, aRe1, aIm1));
      aIm1 = plus(im1(y), im(mRe1, mIm1, aRe1, aIm1));
      aRe1 = nextRe1;
      if (isWall) {
        const b = responses + at;
        put(
          y,
          plus(aRe0, re(yRe0, yIm0, re0(b), im0(b))),
          plus(aIm0, im(yRe0, yIm0, re0(b), im0(b))),
          plus(aRe1, re(yRe1, yIm1, re1(b), im1(b))),
          plus(aIm1, im(yRe1, yIm1, re1(b), im1(b))),
        );
      } else put(y, aRe0, aIm0, aRe1, aIm1);
    }
  }
}

/** The real part of the sum over the poles of a weight times x, still spread over two lanes. */
function weighted(weight: usize, xRe0: v128, xIm0: v128, xRe1: v128, xIm1: v128): v128 {
  return plus(re(re0(weight), im0(weight), xRe0, xIm0), re(re1(weight), im1(weight), xRe1, xIm1));
}

function total(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/**
 * The second half, from the bottom level up: it adds what climbs into each level, and sums the four solutions with
 * three sets of complex `weights`. These give the value after the step, its integral over the step, and a term of the
 * error estimate, to which `constant` times the source is added. The first step of a pair stores that term in `check`;
 * the second adds its own, and returns the L1 norm of the sum.
 */
export function combine(
  source: usize,
  rates: usize,
  inverses: usize,
  responses: usize,
  partial: usize,
  weights: usize,
  constant: f64,
  value: usize,
  integral: usize,
  check: usize,
  isSecond: bool,
): f64 {
  const zero = all(0);
  let norm: f64 = 0;
  let xRe0 = zero;
  let xIm0 = zero;
  let xRe1 = zero;
  let xIm1 = zero;
  let climbs = false;
  for (let level = 0; level < levels; level++) {
    const first = <usize>startOf(level);
    const end = <usize>startOf(level + 1);
    const isWall = lowOf(level) + <i32>(end - first) - 1 === units;
    const isFed = isWall && climbs;
    let wRe0 = zero;
    let wIm0 = zero;
    let wRe1 = zero;
    let wIm1 = zero;
    if (isFed) {
      // x still holds the wall state of the level below.
      const up = v128.load64_splat(rates + ((first - 1) << 3));
      const inverse = inverses + (end - 1) * COMPLEX;
      wRe0 = times(up, re(re0(inverse), im0(inverse), xRe0, xIm0));
      wIm0 = times(up, im(re0(inverse), im0(inverse), xRe0, xIm0));
      wRe1 = times(up, re(re1(inverse), im1(inverse), xRe1, xIm1));
      wIm1 = times(up, im(re1(inverse), im1(inverse), xRe1, xIm1));
    }
    for (let state = first; state < end; state++) {
      const u = partial + state * COMPLEX;
      xRe0 = re0(u);
      xIm0 = im0(u);
      xRe1 = re1(u);
      xIm1 = im1(u);
      if (isFed) {
        const b = responses + state * COMPLEX;
        xRe0 = plus(xRe0, re(wRe0, wIm0, re0(b), im0(b)));
        xIm0 = plus(xIm0, im(wRe0, wIm0, re0(b), im0(b)));
        xRe1 = plus(xRe1, re(wRe1, wIm1, re1(b), im1(b)));
        xIm1 = plus(xIm1, im(wRe1, wIm1, re1(b), im1(b)));
      }
      const at = state << 3;
      const term = total(weighted(weights + 2 * COMPLEX, xRe0, xIm0, xRe1, xIm1)) + constant * load<f64>(source + at);
      if (isSecond) norm += abs(term + load<f64>(check + at));
      else store<f64>(check + at, term);
      store<f64>(value + at, total(weighted(weights, xRe0, xIm0, xRe1, xIm1)));
      store<f64>(integral + at, load<f64>(integral + at) + total(weighted(weights + COMPLEX, xRe0, xIm0, xRe1, xIm1)));
    }
    climbs = isWall && hasAbove(level);
  }
  return norm;
}
