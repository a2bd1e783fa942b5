import type { Job } from '../api/answers.ts';
import { button, fill, h } from './dom.ts';

/** Says what the page is doing, and why there is no current answer. */
export class Status {
  private readonly bar = h('progress', { 'aria-label': 'Progress' });
  private readonly doing = h('span');
  private readonly work: HTMLElement;
  private readonly trouble = h('div', { role: 'alert' });
  readonly element: HTMLElement;

  constructor(
    cancel: () => void,
    private readonly retry: () => void,
  ) {
    this.work = h('div', { class: 'work', hidden: true }, this.doing, this.bar, button('Cancel', cancel));
    this.element = h('div', 'status', this.work, this.trouble);
  }

  working(): void {
    this.settled();
    this.work.hidden = false;
    this.bar.removeAttribute('value');
    fill(this.doing, 'Working…');
  }

  progress({ state, progress, notice }: Job): void {
    this.bar.value = progress;
    fill(
      this.doing,
      notice ?? (state === 'queued' ? 'Waiting for its turn…' : `Computing: ${Math.floor(100 * progress)}%`),
    );
  }

  settled(): void {
    this.work.hidden = true;
    fill(this.trouble);
  }

  stopped(reason: string, canRetry: boolean): void {
    const hadFocus = this.work.contains(document.activeElement);
    const again = canRetry ? button('Try again', this.retry) : undefined;
    this.settled();
    fill(this.trouble, h('div', 'notice trouble', h('p', {}, reason), again));
    if (hadFocus) again?.focus();
  }
}
