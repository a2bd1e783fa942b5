import { all, allAt, COMPLEX, im, im0, im1, plus, put0, put1, re, re0, re1, times } from './lanes';
import {
  bytesOf,
  CHECK_WEIGHTS,
  FACTOR,
  hasAbove,
  hasWall,
  INTEGRAL_WEIGHTS,
  levels,
  placeOf,
  startOf,
  VALUE_WEIGHTS,
} from './state';

/** The real part of the sum over the poles of a weight times x. */
function weighted(weight: usize, xRe0: v128, xIm0: v128, xRe1: v128, xIm1: v128): f64 {
  const lanes = plus(re(re0(weight), im0(weight), xRe0, xIm0), re(re1(weight), im1(weight), xRe1, xIm1));
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/**
 * The second half of a solve, from the bottom level up: it adds what climbs into each level, and sums the four solutions
 * with complex weights. It stores the value after the step, and adds the mean over the step to `integral`.
 *
 * Steps 0 and 1 also give a term of the error estimate, to which `constant` times the source is added. Step 0 stores its
 * term in `check`; step 1 adds its own, and returns the L1 norm of the sum. In later steps `value` may be the source.
 */
export function combine(
  source: usize,
  rates: usize,
  inverses: usize,
  responses: usize,
  partial: usize,
  value: usize,
  integral: usize,
  check: usize,
  step: i32,
  constant: f64,
): f64 {
  let norm: f64 = 0;
  let climbs = false;
  for (let level = 0; level < levels; level++) {
    const first = placeOf(level);
    const end = first + bytesOf(level);
    const shift = ((<usize>startOf(level)) << 3) - (first >> 3);
    const isWall = hasWall(level);
    const isFed = isWall && climbs;
    if (isFed) {
      // The wall state of the level below is its partial value, plus what climbed into it.
      const below = end + bytesOf(level - 1) - COMPLEX;
      const up = allAt(rates + (below >> 2));
      const inverse = inverses + end - COMPLEX;
      const vRe0 = times(up, re0(inverse));
      const vIm0 = times(up, im0(inverse));
      const xRe0 = plus(re0(partial + below), re0(FACTOR));
      const xIm0 = plus(im0(partial + below), im0(FACTOR));
      put0(FACTOR, re(vRe0, vIm0, xRe0, xIm0), im(vRe0, vIm0, xRe0, xIm0));
      const vRe1 = times(up, re1(inverse));
      const vIm1 = times(up, im1(inverse));
      const xRe1 = plus(re1(partial + below), re1(FACTOR));
      const xIm1 = plus(im1(partial + below), im1(FACTOR));
      put1(FACTOR, re(vRe1, vIm1, xRe1, xIm1), im(vRe1, vIm1, xRe1, xIm1));
    } else {
      put0(FACTOR, all(0), all(0));
      put1(FACTOR, all(0), all(0));
    }
    const wRe0 = re0(FACTOR);
    const wIm0 = im0(FACTOR);
    const wRe1 = re1(FACTOR);
    const wIm1 = im1(FACTOR);
    for (let at = end; at > first; ) {
      at -= COMPLEX;
      const u = partial + at;
      let xRe0 = re0(u);
      let xIm0 = im0(u);
      let xRe1 = re1(u);
      let xIm1 = im1(u);
      if (isFed) {
        const b = responses + at;
        xRe0 = plus(xRe0, re(wRe0, wIm0, re0(b), im0(b)));
        xIm0 = plus(xIm0, im(wRe0, wIm0, re0(b), im0(b)));
        xRe1 = plus(xRe1, re(wRe1, wIm1, re1(b), im1(b)));
        xIm1 = plus(xIm1, im(wRe1, wIm1, re1(b), im1(b)));
      }
      const place = shift + (at >> 3);
      if (step < 2) {
        const term =
          weighted(CHECK_WEIGHTS + <usize>step * COMPLEX, xRe0, xIm0, xRe1, xIm1) +
          constant * load<f64>(source + place);
        if (step === 0) store<f64>(check + place, term);
        else norm += abs(term + load<f64>(check + place));
      }
      store<f64>(value + place, weighted(VALUE_WEIGHTS, xRe0, xIm0, xRe1, xIm1));
      store<f64>(integral + place, load<f64>(integral + place) + weighted(INTEGRAL_WEIGHTS, xRe0, xIm0, xRe1, xIm1));
    }
    climbs = isWall && hasAbove(level);
  }
  return norm;
}
