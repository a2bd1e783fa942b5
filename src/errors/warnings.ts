/** Every warning that an answer can carry, with its meaning. Codes are public. */
export const warnings = {
  SPLIT_OUTCOMES: 'The outbreak either dies out or takes hold, so the mean describes neither.',
  TOLERANCE_NOT_MET: 'The error of the answer is above the tolerance that was asked for.',
  MOMENT_OVERFLOW: 'A moment is past the range of a double, and is null.',
} as const satisfies Record<string, string>;

export type WarningCode = keyof typeof warnings;

export interface Warning {
  code: WarningCode;
  detail: string;
}
