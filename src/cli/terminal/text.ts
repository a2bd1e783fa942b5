import type { WriteStream } from 'node:tty';
import { styleText } from 'node:util';

export type Style = 'bold' | 'dim' | 'red' | 'yellow' | 'cyan';

const LEAST_WIDTH = 24;
const UNKNOWN_WIDTH = 100;

/** Text that cannot move the cursor, recolour or reorder a terminal: such characters are spelled as JSON spells them. */
export function printable(text: string): string {
  const spell = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, spell);
}

export function widthOf(stream: WriteStream): number {
  return Math.max(LEAST_WIDTH, stream.columns || UNKNOWN_WIDTH);
}

/** Plain where the stream is no terminal, or NO_COLOR is set. */
export function styled(style: Style, text: string, stream: WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

/** Fills lines with the words of a text, or with pieces that must stay whole. */
export function wrap(text: string | string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of typeof text === 'string' ? text.split(' ') : text) {
    const last = lines.at(-1);
    if (last === undefined || last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

/** One message on standard error: wrapped on a terminal, and one line elsewhere. `console` ignores a closed pipe. */
export function tell(label: string, message: string, style: Style = 'dim'): void {
  const { stderr } = process;
  const head = printable(label);
  const text = wrap([head, ...printable(message).split(' ')], stderr.isTTY ? widthOf(stderr) : Infinity).join('\n');
  console.error('%s', styled(style, head, stderr) + text.slice(head.length));
}
