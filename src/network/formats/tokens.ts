import { type Problem, quote } from '../../errors/problems.ts';
import { broken } from '../../table/errors.ts';
import { lineEnd, lineFinder } from '../../table/text.ts';

const SPACES = /\s*/y;

/** Where the next token starts, past spaces and comments. A comment that is never closed is not skipped. */
function skip(text: string, from: number): number {
  for (let at = from; ; ) {
    SPACES.lastIndex = at;
    SPACES.test(text);
    at = SPACES.lastIndex;
    if (text[at] === '#' || text.startsWith('//', at)) at = lineEnd(text, at);
    else if (text.startsWith('/*', at) && text.includes('*/', at + 2)) at = text.indexOf('*/', at + 2) + 2;
    else return at;
  }
}

/** The tokens of DOT or GML, one at a time. */
export class Tokens {
  kind: 'word' | 'string' | 'sign' | 'end' = 'end';
  /** For a string, what is between its quotes. */
  value = '';
  line = 1;
  private at = 0;
  private readonly lineAt: (offset: number) => number;

  /** `word` is a sticky pattern. In DOT a backslash escapes a quote, and angle brackets also enclose a string. */
  constructor(
    private readonly text: string,
    private readonly language: 'DOT' | 'GML',
    private readonly word: RegExp,
  ) {
    this.lineAt = lineFinder(text);
    this.advance();
  }

  /** Where the first token of a text starts. */
  static start(text: string): number {
    return skip(text, 0);
  }

  /** Moves on, and gives the value that it leaves. */
  advance(): string {
    const { text, value, word } = this;
    const start = skip(text, this.at);
    if (start < text.length) this.line = this.lineAt(start);
    word.lastIndex = start;
    if (start >= text.length) this.become('end', start, start, start);
    else if (word.test(text)) this.become('word', start, word.lastIndex, word.lastIndex);
    else if (text[start] === '"' || (text[start] === '<' && this.language === 'DOT')) {
      const close = text[start] === '"' ? this.closingQuote(start) : this.closingBracket(start);
      if (close >= text.length) throw broken(this.line, 'opens a string that is never closed.');
      this.become('string', start + 1, close, close + 1);
    } else {
      const end = start + (text.startsWith('--', start) || text.startsWith('->', start) ? 2 : 1);
      this.become('sign', start, end, end);
    }
    return value;
  }

  get isText(): boolean {
    return this.kind === 'word' || this.kind === 'string';
  }

  is(sign: string): boolean {
    return this.kind === 'sign' && this.value === sign;
  }

  /** Moves past this sign if it is next. */
  take(sign: string): boolean {
    const isNext = this.is(sign);
    if (isNext) this.advance();
    return isNext;
  }

  expect(sign: string): void {
    if (!this.take(sign)) throw this.unexpected(quote(sign));
  }

  unexpected(wanted: string): Problem {
    const found = this.kind === 'end' ? 'ends the file' : `has ${quote(this.value)}`;
    return broken(this.line, `${found} where ${this.language} needs ${wanted}.`);
  }

  private become(kind: Tokens['kind'], start: number, end: number, next: number): void {
    this.kind = kind;
    this.value = this.text.slice(start, end);
    this.at = next;
  }

  private closingQuote(start: number): number {
    const { text } = this;
    let at = start + 1;
    while (at < text.length && text[at] !== '"') at += text[at] === '\\' && this.language === 'DOT' ? 2 : 1;
    return at;
  }

  private closingBracket(start: number): number {
    const { text } = this;
    let at = start;
    for (let depth = 1; depth > 0 && ++at < text.length; ) depth += text[at] === '<' ? 1 : text[at] === '>' ? -1 : 0;
    return at;
  }
}
