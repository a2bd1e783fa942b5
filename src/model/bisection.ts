/** The least whole x from `low` to `high` that passes a test which holds from some x on; `high` where none does. */
export function firstWhere(low: number, high: number, test: (x: number) => boolean): number {
  let [below, above] = [low - 1, high];
  while (above - below > 1) {
    const middle = Math.floor((below + above) / 2);
    if (test(middle)) above = middle;
    else below = middle;
  }
  return above;
}
