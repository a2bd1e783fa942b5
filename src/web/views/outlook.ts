import type { Forecast } from '../api/answers.ts';
import type { Model } from '../state/model.ts';
import { amount, chance, duration, last } from '../text/format.ts';
import { type Child, strong } from '../ui/dom.ts';

const isSplit = ({ warnings }: Forecast): boolean => warnings.some(({ code }) => code === 'SPLIT_OUTCOMES');

/** Infections from outside can start it again, so then a moment without any is not the end. */
const canEnd = ({ alpha, schedule = [] }: Model): boolean => alpha === 0 && schedule.every((change) => !change.alpha);

/** The mean at the last time given that the outbreak goes on, where it may be over and would else have grown. */
function infectedUnlessOver(forecast: Forecast, model: Model): number | undefined {
  const { mean } = forecast.infected;
  const over = last(forecast.allClear ?? [0]);
  if (!canEnd(model) || over < 0.05 || over > 0.999) return undefined;
  const otherwise = last(mean) / (1 - over);
  return isSplit(forecast) || otherwise > 2 * mean[0] + 10 ? otherwise : undefined;
}

const staysClear = ({ infected }: Forecast, model: Model): boolean => canEnd(model) && infected.mean[0] === 0;

export function verdictOf(forecast: Forecast, model: Model): string {
  const { mean } = forecast.infected;
  if (staysClear(forecast, model)) return 'Nobody gets infected';
  const over = canEnd(model) ? last(forecast.allClear ?? [0]) : 0;
  if (over >= 0.8) return `The outbreak ${over >= 0.95 ? 'very ' : ''}likely ends`;
  if (isSplit(forecast) || infectedUnlessOver(forecast, model)) return 'This could go either way';
  const earlier = mean[Math.floor(0.8 * mean.length)];
  if (last(mean) < 0.98 * earlier) return 'The outbreak is receding';
  if (last(mean) > 0.5 * model.N) return 'The outbreak takes hold';
  return last(mean) > 1.02 * earlier ? 'The outbreak is growing' : 'Infections hold steady';
}

function courseOf({ infected: { mean }, times, summary: { peak } }: Forecast): Child[] {
  const end = [strong(amount(last(mean))), ` after ${duration(last(times))}`];
  if (!peak) return ['reaches ', ...end, ', its highest so far'];
  const top = strong(amount(peak.infected));
  if (peak.time === 0) return ['falls from ', top, ' to ', ...end];
  return ['peaks at ', top, ` after ${duration(peak.time)} and falls to `, ...end];
}

function splitOf(forecast: Forecast, model: Model): Child[] {
  const otherwise = infectedUnlessOver(forecast, model);
  if (otherwise !== undefined) {
    const expected = strong(amount(otherwise));
    return [' Outcomes split: if it is not over, expect ', expected, ' infected. The average describes neither case.'];
  }
  return [
    isSplit(forecast) && ' Outcomes split: it either dies down or takes hold, and the average describes neither.',
  ];
}

export function sentenceOf(forecast: Forecast, model: Model): Child[] {
  if (staysClear(forecast, model)) return ['No device is infected now, and no infection comes from outside.'];
  const { allClear, summary } = forecast;
  const clear = canEnd(model) ? 'it is over by then' : 'nobody is infected then';
  const tip = summary.tippingPoint;
  const opening = model.schedule?.some(({ at }) => at > 0) ? 'Before the changes to come, the' : 'The';
  return [
    'On average, the number infected ',
    ...courseOf(forecast),
    ...(allClear ? [`; the chance that ${clear} is `, strong(chance(last(allClear)))] : []),
    '.',
    ...splitOf(forecast, model),
    ...(tip === null
      ? []
      : [
          ` ${opening} spread outruns the cleaning once `,
          strong(amount(tip)),
          tip === 1 ? ' is infected.' : ' are infected.',
        ]),
  ];
}

export interface Figure {
  label: string;
  value: string;
  note: string;
}

function tippingFigure({ summary: { tippingPoint }, infected }: Forecast, { network, node }: Model): Figure {
  const label = 'Tipping point now';
  if (tippingPoint !== null)
    return { label, value: amount(tippingPoint), note: `against ${amount(infected.mean[0])} infected now` };
  if (network && !node) return { label, value: '–', note: 'not defined on a network' };
  return { label, value: 'None', note: 'busy slots keep up' };
}

export function figuresOf(forecast: Forecast, model: Model): Figure[] {
  const { times, allClear, summary, infected, cumulative } = forecast;
  const horizon = duration(last(times));
  const top = summary.peak ?? { time: last(times), infected: last(infected.mean) };
  return [
    {
      label: 'Most infected',
      value: amount(top.infected),
      note: top.time ? `on average, after ${duration(top.time)}` : 'now',
    },
    {
      label: 'Chance of all clear',
      value: allClear ? chance(last(allClear)) : '–',
      note: allClear ? `after ${horizon}` : 'this method cannot tell',
    },
    tippingFigure(forecast, model),
    {
      label: 'Device-hours infected',
      value: amount(last(cumulative.infectedTime)),
      note: `in total, over ${horizon}`,
    },
  ];
}
