import { BLANK, type Scenario, type State, type Values } from './state.ts';

interface Preset {
  title: string;
  about: string;
  state(): State;
}

const scenario = (values: Partial<Values>): Scenario => ({ values: { ...BLANK, ...values }, changes: [], sources: [] });
const alone = (values: Partial<Values>): State => ({ ...scenario(values), kept: [] });

const OFFICE = { N: '4000', c: '25', infected: '60', clean: '40', retry: '15', doubling: '3', horizon: '24' };

const FIGURE_3 = {
  N: '10',
  c: '5',
  infected: '0',
  clean: '0.4',
  cleanUnit: 'rate',
  retry: '2',
  retryUnit: 'rate',
  spread: 'beta',
  beta: '0',
  alpha: '5',
  horizon: '8',
  goal: 'orbitMean',
  level: '1',
};

const FIGURE_5 = { ...FIGURE_3, N: '20', c: '8', clean: '1', horizon: '48', view: 'compare', measure: 'orbit' };

const IN_HOURS = 'Its unit of time is shown as an hour.';

export const PRESETS = {
  office: {
    title: 'Office outbreak',
    about: 'A made-up office with 4,000 laptops and a malware scanner. Change any number to make it yours.',
    state: () => alone(OFFICE),
  },
  network: {
    title: 'Office network',
    about: 'A generated network of 200 devices, a few of them hubs.',
    state: () =>
      alone({
        ...OFFICE,
        N: '200',
        c: '4',
        infected: '8',
        network: 'barabasiAlbert:3',
        networkName: 'Generated network',
        linkBeta: '0.25',
        view: 'network',
      }),
  },
  figure3: {
    title: 'Paper, Figure 3',
    about: `Ten devices that are infected from outside only. ${IN_HOURS}`,
    state: () => alone(FIGURE_3),
  },
  figure4: {
    title: 'Paper, Figure 4',
    about: `One tagged device of a network. The paper does not give its graph, so this is a ring. ${IN_HOURS}`,
    state: () =>
      alone({
        ...FIGURE_3,
        horizon: '16',
        network: 'ring:4',
        networkName: 'Generated ring',
        linkBeta: '1',
        node: '0',
        alphaScaling: 'degree',
        betaScaling: 'targetDegree',
      }),
  },
  figure5: {
    title: 'Paper, Figure 5',
    about: `What retries change, without a network. The paper does not give its rates above 0. ${IN_HOURS}`,
    state: () => ({
      ...scenario(FIGURE_5),
      kept: ['0', '0.5'].map((retry) => ({ ...scenario({ ...FIGURE_5, retry }), name: `θ = ${retry}` })),
    }),
  },
} satisfies Record<string, Preset>;
