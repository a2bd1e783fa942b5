import { Problem, quote } from '../errors/problems.ts';

/** `fault` continues the words "Line 7", as in "has no target". */
export function broken(line: number, fault: string): Problem {
  return new Problem('INVALID_FILE', `Line ${line} ${fault}`, { line });
}

/** `field` is the parameter that would settle it. */
export function ambiguous(line: number, fault: string, field?: string): Problem {
  return new Problem('AMBIGUOUS_FILE', `Line ${line} ${fault}`, { line, ...(field && { field }) });
}

/** The first few of a user's names, as they appear in a detail. */
export function listed(names: readonly string[]): string {
  return names.slice(0, 12).map(quote).join(', ') + (names.length > 12 ? ', …' : '');
}
