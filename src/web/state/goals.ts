import { amount, chance, typed } from '../text/format.ts';
import { countIn, numberIn, shareIn } from './read.ts';
import type { Name, Values } from './state.ts';

export interface Goal {
  /** As /optimize takes it. */
  goal: object;
  /** What its value is, to follow "the". */
  quantity: string;
  isChance: boolean;
  /** The value to reach or stay under; none for a cost. */
  bound?: number;
}

interface GoalKind {
  title: string;
  inputs: Name[];
  read(values: Values): Goal;
}

function keepMean(title: string, metric: string, quantity: string): GoalKind {
  return {
    title,
    inputs: ['level'],
    read({ level }) {
      const bound = numberIn(level, 'level');
      return { goal: { metric, atMost: bound }, quantity, isChance: false, bound };
    },
  };
}

/** 1 minus the confidence, without the round-off that would show in a copied request. */
const riskIn = ({ confidence }: Values): number => Number((1 - shareIn(confidence, 'confidence')).toFixed(12));

export const GOALS: Record<string, GoalKind> = {
  end: {
    title: 'End the outbreak',
    inputs: ['confidence'],
    read({ confidence }) {
      const bound = shareIn(confidence, 'confidence');
      const goal = { until: { measure: 'infected', atMost: 0 }, atLeast: bound };
      return { goal, quantity: 'chance of an all-clear', isChance: true, bound };
    },
  },
  contain: {
    title: 'Never reach a number infected',
    inputs: ['level', 'confidence'],
    read(values) {
      const [atLeast, bound] = [countIn(values.level, 'level'), riskIn(values)];
      const goal = { until: { measure: 'infected', atLeast }, atMost: bound };
      return { goal, quantity: `chance of reaching ${amount(atLeast)} infected`, isChance: true, bound };
    },
  },
  infectedMean: keepMean('Limit the average infected', 'infectedMean', 'highest average number infected'),
  orbitMean: keepMean('Limit the average waiting', 'orbitMean', 'highest average number waiting'),
  allBusy: {
    title: 'Always have a slot free',
    inputs: ['confidence'],
    read(values) {
      const bound = riskIn(values);
      return {
        goal: { metric: 'allBusy', atMost: bound },
        quantity: 'highest chance that every slot is busy',
        isChance: true,
        bound,
      };
    },
  },
  cost: {
    title: 'Spend the least',
    inputs: ['unitCost', 'infectedCost'],
    read: ({ unitCost, infectedCost }) => ({
      goal: { unitCost: numberIn(unitCost, 'unitCost'), infectedCost: numberIn(infectedCost, 'infectedCost') },
      quantity: 'expected cost',
      isChance: false,
    }),
  },
};

/** A value that would round to the bound gets more digits, so that it shows which side it is on. */
export function valueText({ isChance, bound }: Goal, value: number): string {
  const short = isChance ? chance : amount;
  if (bound === undefined || short(value) !== short(bound)) return short(value);
  return isChance ? `${typed(100 * value)}%` : typed(value);
}
