import type { Fault } from '../api/http.ts';
import { inputsFor } from '../state/model.ts';
import { fill } from './dom.ts';

export function clearFaults(): void {
  for (const note of document.querySelectorAll('.fault')) fill(note);
  for (const control of document.querySelectorAll('[aria-invalid]')) control.removeAttribute('aria-invalid');
}

/** Shows an error beside the input that caused it, and gives that input's label. Undefined where none did. */
export function placeFault({ field, message }: Fault): string | undefined {
  const shown = [...document.querySelectorAll<HTMLElement>('[data-field]')].filter((one) => !one.closest('[hidden]'));
  const [place] = inputsFor(field ?? '').flatMap((name) => shown.filter(({ dataset }) => dataset.field === name));
  if (!place) return undefined;
  place.querySelector('.fault')?.append(message);
  place.querySelector('input, select')?.setAttribute('aria-invalid', 'true');
  for (let fold = place.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null)
    fold.open = true;
  return place.getAttribute('aria-label') ?? place.querySelector('label')?.textContent ?? undefined;
}
