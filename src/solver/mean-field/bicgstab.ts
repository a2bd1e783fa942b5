import { addScaled, dot } from '../vectors.ts';

const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-11;

/**
 * A solver of A x = b for vectors of this size, by van der Vorst's BiCGSTAB. It overwrites b with x, and gives false
 * where the residual did not become negligible. An iteration applies A twice.
 */
export function bicgstab(
  size: number,
  apply: (x: Float64Array, product: Float64Array) => void,
): (b: Float64Array) => boolean {
  const [residual, shadow, direction, image, turned] = Array.from({ length: 5 }, () => new Float64Array(size));
  return (x) => {
    const scale = x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (scale === 0) return true;
    for (let k = 0; k < size; k++) residual[k] = shadow[k] = direction[k] = x[k] / scale;
    x.fill(0);
    let rho = dot(shadow, residual);
    const enough = rho * TOLERANCE ** 2;
    for (let iteration = 0; iteration < MOST_ITERATIONS && Number.isFinite(rho); iteration++) {
      apply(direction, image);
      const along = rho / dot(shadow, image);
      addScaled(x, along * scale, direction);
      addScaled(residual, -along, image);
      if (dot(residual, residual) <= enough) return true;
      apply(residual, turned);
      const omega = dot(turned, residual) / dot(turned, turned);
      addScaled(x, omega * scale, residual);
      addScaled(residual, -omega, turned);
      if (dot(residual, residual) <= enough) return true;
      const next = dot(shadow, residual);
      const kept = (next / rho) * (along / omega);
      for (let k = 0; k < size; k++) direction[k] = residual[k] + kept * (direction[k] - omega * image[k]);
      rho = next;
    }
    return false;
  };
}
