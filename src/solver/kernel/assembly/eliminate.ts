import { all, allAt, COMPLEX, im, im0, im1, plus, put0, put1, re, re0, re1, times } from './lanes';
import {
  bytesOf,
  hasAbove,
  hasGamma,
  hasWall,
  levels,
  lowOf,
  placeOf,
  RELEASE,
  RETRY,
  startOf,
  storeDescent,
  within,
} from './state';

/** No level holds this many states, so ranges this far apart cannot meet, nor wrap around into each other. */
const FAR = 1 << 24;

/**
 * The first half of solving x(z − hQ) = source with the factors of `factor`, from the top level down. It leaves in
 * `partial` what each level would hold if nothing climbed into it from below.
 */
export function eliminate(source: usize, rates: usize, inverses: usize, responses: usize, partial: usize): void {
  for (let level = levels - 1; level >= 0; level--) {
    const first = placeOf(level);
    const end = first + bytesOf(level);
    const values = source + ((<usize>startOf(level)) << 3) - (first >> 3);
    let aboveBytes: usize = 0;
    let shift: usize = 0;
    if (hasAbove(level)) {
      aboveBytes = bytesOf(level + 1);
      shift = <usize>min(max(lowOf(level) - lowOf(level + 1), -FAR), FAR) * COMPLEX - first;
    }
    const above = partial + first - aboveBytes;
    storeDescent(level);

    let yRe0 = all(0);
    let yIm0 = yRe0;
    let yRe1 = yRe0;
    let yIm1 = yRe0;
    for (let at = first; at < end; at += COMPLEX) {
      const retrying = within(above, aboveBytes, shift + at - COMPLEX);
      const inverse = inverses + at;
      const y = partial + at;
      const up = allAt(rates + (at >> 2));
      if (hasGamma) {
        const released = within(above, aboveBytes, shift + at);
        yRe0 = plus(yRe0, times(allAt(RELEASE), re0(released)));
        yIm0 = plus(yIm0, times(allAt(RELEASE), im0(released)));
        yRe1 = plus(yRe1, times(allAt(RELEASE), re1(released)));
        yIm1 = plus(yIm1, times(allAt(RELEASE), im1(released)));
      }
      const p = allAt(values + (at >> 3));
      const retry = allAt(RETRY);
      const gRe0 = plus(plus(p, times(retry, re0(retrying))), yRe0);
      const gIm0 = plus(times(retry, im0(retrying)), yIm0);
      yRe0 = re(re0(inverse), im0(inverse), gRe0, gIm0);
      yIm0 = im(re0(inverse), im0(inverse), gRe0, gIm0);
      put0(y, yRe0, yIm0);
      const gRe1 = plus(plus(p, times(retry, re1(retrying))), yRe1);
      const gIm1 = plus(times(retry, im1(retrying)), yIm1);
      yRe1 = re(re1(inverse), im1(inverse), gRe1, gIm1);
      yIm1 = im(re1(inverse), im1(inverse), gRe1, gIm1);
      put1(y, yRe1, yIm1);
      yRe0 = times(up, yRe0);
      yIm0 = times(up, yIm0);
      yRe1 = times(up, yRe1);
      yIm1 = times(up, yIm1);
    }

    // The back sweep. A wall state stays out of it, and acts on its level through the responses.
    const last = partial + end - COMPLEX;
    const isWall = hasWall(level);
    let aRe0 = all(0);
    let aIm0 = aRe0;
    let aRe1 = aRe0;
    let aIm1 = aRe0;
    for (let at = isWall ? end - COMPLEX : end; at > first; ) {
      at -= COMPLEX;
      const inverse = inverses + at;
      const y = partial + at;
      const b = responses + at;
      const down = allAt(rates + (at >> 2) + 8);
      const mRe0 = times(down, re0(inverse));
      const mIm0 = times(down, im0(inverse));
      const real0 = plus(re0(y), re(mRe0, mIm0, aRe0, aIm0));
      aIm0 = plus(im0(y), im(mRe0, mIm0, aRe0, aIm0));
      aRe0 = real0;
      if (isWall)
        put0(
          y,
          plus(aRe0, re(re0(last), im0(last), re0(b), im0(b))),
          plus(aIm0, im(re0(last), im0(last), re0(b), im0(b))),
        );
      else put0(y, aRe0, aIm0);
      const mRe1 = times(down, re1(inverse));
      const mIm1 = times(down, im1(inverse));
      const real1 = plus(re1(y), re(mRe1, mIm1, aRe1, aIm1));
      aIm1 = plus(im1(y), im(mRe1, mIm1, aRe1, aIm1));
      aRe1 = real1;
      if (isWall)
        put1(
          y,
          plus(aRe1, re(re1(last), im1(last), re1(b), im1(b))),
          plus(aIm1, im(re1(last), im1(last), re1(b), im1(b))),
        );
      else put1(y, aRe1, aIm1);
    }
  }
}
