import type { Forecast, Graph, StoredNetwork } from '../api/answers.ts';
import { GraphPicture } from '../charts/graph.ts';
import { type Model, USUAL_RUNS } from '../state/model.ts';
import type { Store } from '../state/state.ts';
import { csvOf } from '../text/csv.ts';
import { amount, chance, counted, duration } from '../text/format.ts';
import { button, type Child, card, fill, h, strong, table } from '../ui/dom.ts';
import { addSource } from '../ui/sources.ts';
import { TimeSlider } from '../ui/time-slider.ts';
import { NetworkImport } from './network-import.ts';
import { mostAtRisk, type Risks, tellingTime } from './risks.ts';
import { headline, headlinePlace, type Run, type View } from './view.ts';

/** Past these, a reply would take the page too long to read. */
const MOST_LINKS = 150_000;
const MOST_RISKS = 400_000;
const [FEWEST_POINTS, MOST_POINTS] = [4, 49];

/** Two standard errors of a simulated probability, which are largest at a half. */
const noiseOf = ({ runs = USUAL_RUNS }: Model): string =>
  `From ${counted(runs, 'simulated run')}: a chance may be off by ${amount(Number((100 / Math.sqrt(runs)).toPrecision(2)))} points, so close ranks may swap.`;

function shareBar(p: number): HTMLElement {
  const bar = h('i');
  bar.style.setProperty('--share', `${100 * p}%`);
  return h('span', 'share', bar, chance(p));
}

function storedNetwork({ network }: Model, { http, signal }: Run): Promise<StoredNetwork> {
  if (network && 'id' in network) return http.json(`networks/${encodeURIComponent(network.id)}`, { signal });
  return http.json('networks', { method: 'POST', body: JSON.stringify(network), signal });
}

/** The picture, which is laid out again only for another network. */
function picturePane(): {
  element: HTMLElement;
  picture: GraphPicture;
  load(network: StoredNetwork, run: Run): Promise<void>;
} {
  const picture = new GraphPicture();
  const extent = h('p', { class: 'hint', 'data-testid': 'extent' });
  let loaded: string | undefined;
  const load = async ({ id, nodeCount, edgeCount }: StoredNetwork, { http, signal }: Run): Promise<void> => {
    if (id === loaded) return;
    const graph = edgeCount > MOST_LINKS ? undefined : await http.json<Graph>(`networks/${id}/graph`, { signal });
    const whole = `${counted(nodeCount, 'device')} and ${counted(edgeCount, 'link')}`;
    picture.element.hidden = !graph;
    const drawn = graph && picture.load(graph);
    loaded = id;
    if (!drawn) fill(extent, `With ${whole}, this network is too large to draw. The figures cover all of it.`);
    else if (drawn.devices === nodeCount && drawn.links === edgeCount)
      fill(extent, `${whole}. Larger dots have more links.`);
    else
      fill(
        extent,
        `Only a part is drawn: the ${amount(drawn.devices)} best-connected devices and ${counted(drawn.links, 'link')}, of ${whole}. The figures cover all of it.`,
      );
  };
  return { element: h('div', {}, picture.element, extent), picture, load };
}

export function networkView(store: Store): View {
  const words = headlinePlace();
  const importer = new NetworkImport(store);
  const pane = picturePane();
  const list = h('div');
  const noise = h('p', 'hint');
  let draw = (_k: number): void => {};
  const slider = new TimeSlider((k) => draw(k));
  const results = h(
    'div',
    { class: 'answer risk', hidden: true },
    card('Risk over time', slider.element, pane.element),
    card('Most at risk', list, noise),
  );

  const row = ({ node, infected }: Risks[number], k: number): Child[] => [
    h('bdi', {}, node),
    shareBar(infected[k]),
    button('Start here', () => addSource(store, node), { class: 'quiet', 'aria-label': `Start here: ${node}` }),
  ];

  const say = (title: string, sentence: string): undefined => {
    fill(words, ...headline(title, [sentence], []));
    results.hidden = true;
  };

  return {
    name: 'network',
    title: 'Network',
    element: h('div', 'view', words, results, importer.element),
    async show(run) {
      await importer.send(run);
      const { values, sources } = run.state;
      if (!values.network) {
        return say(
          'Which devices are most at risk?',
          'So far, every device can infect every other. Give the links between them to see where an infection would go.',
        );
      }
      const { model } = await run.modelled;
      const points = Math.min(MOST_POINTS, Math.floor(MOST_RISKS / model.N));
      if (points < FEWEST_POINTS) {
        return say(
          'Too many devices to list here',
          `This page lists the risks of up to ${counted(MOST_RISKS / FEWEST_POINTS, 'device')}. The other views cover this network, and the API gives every risk with include=nodes.`,
        );
      }
      const network = await storedNetwork(model, run);
      const asked = await run.ask<Forecast>({
        path: 'solve',
        body: { ...model, node: undefined, points, include: ['nodes'] },
      });
      const { times, nodes: risks = [], warnings, solver } = asked.answer;
      results.hidden = false;
      await pane.load(network, run);

      // Those who are infected from the start are no news.
      const others = risks.length > sources.length ? risks.filter(({ node }) => !sources.includes(node)) : risks;
      const when = tellingTime(others);
      const [worst] = mostAtRisk(others, when);
      const remarks = importer.remarksOn(network.id);
      const sentence = [
        `Risks differ most after ${duration(times[when])}. `,
        others === risks || sources.length === 0 ? 'Device ' : 'Of those not infected now, device ',
        h('strong', {}, h('bdi', {}, worst.node)),
        ' is then the likeliest to be infected, with a chance of ',
        strong(chance(worst.infected[when])),
        '.',
        model.node && ' Here every device is followed, not only the tagged one.',
      ];
      const notes = remarks?.notes.map((note) => h('p', 'notice', note)) ?? [];
      const relevant = [...(remarks ?? network).warnings, ...warnings.filter(({ code }) => code !== 'SPLIT_OUTCOMES')];
      fill(words, ...headline('Where the infection goes', sentence, relevant), ...notes);
      fill(noise, solver.errorKind === 'standardError' && noiseOf(model));

      const byName = new Map(risks.map(({ node, infected }) => [node, infected]));
      draw = (k) => {
        pane.picture.colourBy((name) => byName.get(name)?.[k] ?? 0);
        const top = mostAtRisk(risks, k);
        fill(
          list,
          table(
            'Devices most at risk',
            ['Device', 'Chance', ''],
            top.map((device) => row(device, k)),
          ),
        );
      };
      slider.offer(times, when);
      const csv = (): string =>
        csvOf(
          ['device', 'time', 'infected'],
          risks.flatMap(({ node, infected }) => infected.map((p, k) => [node, times[k], p])),
        );
      return { asked: [asked], csv };
    },
  };
}
