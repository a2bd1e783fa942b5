import type { WriteStream } from 'node:tty';
import type { Warning } from '../../errors/warnings.ts';
import { tell, widthOf } from './text.ts';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;
const ERASE_LINE = '\r\x1b[K';

/** What standard error shows while a question is answered: warnings, notices, and on a terminal a bar. */
export class Status {
  private readonly started = performance.now();
  private nextDraw = this.started + QUIET_MS;
  private isDrawn = false;
  private reached = 0;
  private notice: string | null = null;

  constructor(private readonly stream: WriteStream) {}

  /** `notice` says why a job is not moving. Cheap enough to call at every step. */
  show(share: number, notice: string | null = null): void {
    if (notice && notice !== this.notice) {
      this.clear();
      tell('note:', notice);
    }
    this.notice = notice;
    if (share > this.reached) this.reached = Math.min(1, share);
    const now = performance.now();
    if (now < this.nextDraw || !this.stream.isTTY || process.env.TERM === 'dumb') return;
    this.nextDraw = now + REDRAW_MS;
    const figures = ` ${String(Math.floor(100 * this.reached)).padStart(3)}%  ${Math.floor((now - this.started) / 1000)} s`;
    const width = Math.min(BAR_WIDTH, widthOf(this.stream) - figures.length - 3);
    this.stream.write(ERASE_LINE + '█'.repeat(Math.floor(width * this.reached)).padEnd(width, '░') + figures);
    this.isDrawn = true;
  }

  warn(warnings: Warning[]): void {
    this.clear();
    for (const { code, detail } of warnings) tell(`warning ${code}:`, detail, 'yellow');
  }

  clear(): void {
    if (this.isDrawn) this.stream.write(ERASE_LINE);
    this.isDrawn = false;
  }
}
