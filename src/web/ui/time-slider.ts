import { duration } from '../text/format.ts';
import { button, fill, h } from './dom.ts';

const PLAY_MILLISECONDS = 6000;

/** Picks one of an answer's times, by hand or by playing through them. */
export class TimeSlider {
  private readonly slider = h('input', { type: 'range', min: 0, 'aria-label': 'Time' });
  private readonly label = h('span', 'moment');
  private readonly play = button('Play', () => (this.timer === undefined ? this.start() : this.stop()));
  readonly element = h('div', 'time-slider', this.play, this.slider, this.label);
  private times: number[] = [];
  private timer?: number;
  /** How far along the user put it, which outlasts a new answer. */
  private chosen?: number;

  constructor(private readonly onTime: (k: number) => void) {
    this.slider.addEventListener('input', () => {
      this.stop();
      this.chosen = this.slider.valueAsNumber / (this.times.length - 1);
      this.moveTo(this.slider.valueAsNumber);
    });
  }

  /** `usual` is the position to take until the user picks one. */
  offer(times: number[], usual: number): void {
    this.stop();
    this.times = times;
    this.slider.max = `${times.length - 1}`;
    this.moveTo(this.chosen === undefined ? usual : Math.round(this.chosen * (times.length - 1)));
  }

  private moveTo(k: number): void {
    const moment = this.times[k] === 0 ? 'now' : `after ${duration(this.times[k])}`;
    this.slider.valueAsNumber = k;
    this.slider.setAttribute('aria-valuetext', moment);
    fill(this.label, moment);
    this.onTime(k);
  }

  private start(): void {
    const end = this.times.length - 1;
    if (this.slider.valueAsNumber === end) this.moveTo(0);
    fill(this.play, 'Pause');
    this.timer = setInterval(() => {
      this.moveTo(this.slider.valueAsNumber + 1);
      if (this.slider.valueAsNumber === end) this.stop();
    }, PLAY_MILLISECONDS / end);
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    fill(this.play, 'Play');
  }
}
