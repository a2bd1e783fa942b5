import { Problem } from '../errors/problems.ts';

/** Runs one step of many, and says which it was before the detail of a problem with its input or its size. */
export function explaining<Value>(which: string, step: () => Value, field?: string): Value {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Problem) || error.code === 'JOB_CANCELLED' || error.code === 'TIME_LIMIT') throw error;
    throw new Problem(error.code, `${which}: ${error.message}`, { ...error.facts, ...(field && { field }) });
  }
}

/** Runs a step that the answer can do without, and gives undefined where it turns out to be past a limit. */
export function unlessTooLarge<Value>(step: () => Value): Value | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof Problem && error.code === 'MODEL_TOO_LARGE') return undefined;
    throw error;
  }
}
