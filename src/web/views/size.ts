import type { Sizing } from '../api/answers.ts';
import { amountAxis, percentTick, tickOf } from '../charts/axes.ts';
import { Chart, legendEntry, type Plot, WHOLE_STEPS } from '../charts/chart.ts';
import type { Mark } from '../charts/marks.ts';
import { GOALS, type Goal, valueText } from '../state/goals.ts';
import type { Model } from '../state/model.ts';
import { choiceIn, numberIn } from '../state/read.ts';
import type { Name, Store } from '../state/state.ts';
import { amount, counted, duration, fromWhen, last } from '../text/format.ts';
import { button, type Child, card, fill, h, strong } from '../ui/dom.ts';
import { Fields, type Wording } from '../ui/fields.ts';
import { doublingWarnings, headline, headlinePlace, POINTS, type View } from './view.ts';

/** A search can try sizes far beyond the answer. They would squeeze the part that matters into a corner. */
function curveNear({ c, curve }: Sizing): Sizing['curve'] {
  const near = curve.filter((point) => c === null || point.c <= 3 * c + 10);
  return near.length > 2 ? near : curve;
}

function curvePlot(sizing: Sizing, goal: Goal, today: number): Plot {
  const curve = curveNear(sizing);
  const values = curve.map(({ value }) => value);
  const marks: Mark[] = [
    ...(sizing.c === null ? [] : [{ axis: 'x' as const, at: sizing.c, label: counted(sizing.c, 'slot') }]),
    ...(sizing.c === today ? [] : [{ axis: 'x' as const, at: today, label: 'today', atStart: true }]),
    ...(goal.bound === undefined
      ? []
      : [{ axis: 'y' as const, at: goal.bound, label: `goal: ${valueText(goal, goal.bound)}`, atStart: true }]),
  ];
  return {
    label: `The ${goal.quantity}, by the number of slots`,
    x: {
      values: curve.map(({ c }) => c),
      title: 'cleaning slots',
      range: [Math.min(curve[0].c, today) - 0.5, last(curve).c + 0.5],
      tick: tickOf,
      steps: WHOLE_STEPS,
    },
    y: amountAxis([...values, goal.bound ?? 0], goal.isChance ? percentTick : tickOf),
    lines: [{ values, colour: 'recovering', shape: 'dots' }],
    marks,
    resting: sizing.c === null ? undefined : curve.findIndex(({ c }) => c === sizing.c),
    readout: (k) => [
      legendEntry(`With ${counted(curve[k].c, 'slot')}:`, valueText(goal, values[k]), 'solid', 'recovering'),
    ],
  };
}

function verdictOf({ c }: Sizing, goal: Goal): string {
  if (c === null) return 'No number of slots is enough';
  return goal.bound === undefined ? `It is cheapest with ${counted(c, 'slot')}` : `You need ${counted(c, 'slot')}`;
}

function sentenceOf({ c, value, valueBelow }: Sizing, goal: Goal, model: Model, changeAt: number): Child[] {
  const span = `${goal.quantity} within ${duration(model.horizon)}`;
  if (c === null || value === null) return [`The ${span} misses the goal with any number.`];
  return [
    `With ${counted(c, 'slot')} ${fromWhen(changeAt)}, the ${span} is `,
    strong(valueText(goal, value)),
    ...(valueBelow === null ? [] : [`; with ${amount(c - 1)} it is `, strong(valueText(goal, valueBelow))]),
    `. Today there are ${amount(model.c)}.`,
  ];
}

function goalFields(store: Store): HTMLElement {
  const fields = new Fields(store);
  const ofGoal = (name: Name, wording: Wording): HTMLElement =>
    fields.when(({ goal }) => GOALS[goal]?.inputs?.includes(name), fields.number(name, wording));
  const titles = Object.fromEntries(Object.entries(GOALS).map(([name, { title }]) => [name, title]));
  return h(
    'div',
    'card options',
    fields.choice('goal', { label: 'Goal' }, titles),
    ofGoal('level', { label: 'Limit', unit: 'devices' }),
    ofGoal('confidence', { label: 'With a chance of', unit: '%' }),
    ofGoal('unitCost', { label: 'A slot costs', unit: 'per hour' }),
    ofGoal('infectedCost', { label: 'An infected device costs', unit: 'per hour' }),
    fields.number('changeAt', { label: 'The slots arrive after', unit: 'hours' }),
  );
}

export function sizeView(store: Store): View {
  const words = headlinePlace();
  const chart = new Chart('tall');
  const title = h('span');
  const action = h('div', 'actions');
  const results = h(
    'div',
    'answer stack',
    card(title, chart.element, h('p', 'hint', 'Each dot is a size that the search tried.')),
    action,
  );
  return {
    name: 'size',
    title: 'How many slots?',
    element: h('div', 'view', goalFields(store), words, results),
    async show({ state: { values, changes }, modelled, ask }) {
      const goal = choiceIn(GOALS, values.goal, 'goal').read(values);
      const changeAt = numberIn(values.changeAt, 'changeAt');
      const { model } = await modelled;
      const holds = changes.map(({ at, what }) => what !== 'c' || Number(at) < changeAt);
      const schedule = model.schedule?.filter((_, k) => holds[k]);
      const body = { ...model, schedule, points: POINTS, changeAt, goal: goal.goal };
      const asked = await ask<Sizing>({ path: 'optimize', body });
      const sizing = asked.answer;
      const sentence = [
        ...sentenceOf(sizing, goal, model, changeAt),
        holds.includes(false) && ' This takes the place of your later changes to the slots.',
      ];
      fill(
        words,
        ...headline(verdictOf(sizing, goal), sentence, [...doublingWarnings(await modelled), ...sizing.warnings]),
      );
      fill(title, `The ${goal.quantity}`);
      chart.show(curvePlot(sizing, goal, model.c));
      const adopt = (): void =>
        store.update((state) => {
          state.changes = [
            ...changes.filter((_, k) => holds[k]),
            { at: `${changeAt}`, what: 'c', value: `${sizing.c}` },
          ];
          state.values.view = 'forecast';
        });
      fill(
        action,
        sizing.c !== null && button(`See the forecast with ${counted(sizing.c, 'slot')}`, adopt, { class: 'primary' }),
      );
      return { asked: [asked] };
    },
  };
}
