import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';
import type { Graph } from '../api/answers.ts';
import { chance } from '../text/format.ts';
import { fill, h } from '../ui/dom.ts';
import { legendEntry } from './chart.ts';
import { colour, ramp, redrawOnChange } from './colours.ts';

const MOST_DEVICES = 1000;
const MOST_LINKS = 5000;
/** Of each frame, for the layout. */
const FRAME_MILLISECONDS = 12;
const MARGIN = 18;

interface Device extends SimulationNodeDatum {
  name: string;
  degree: number;
}

interface Part {
  devices: Device[];
  links: { source: Device; target: Device }[];
}

/** The best-connected devices, and links between them: all of a small graph. */
function drawablePart({ nodes, edges }: Graph): Part {
  const all = new Map(nodes.map((node): [string, Device] => [`${node}`, { name: `${node}`, degree: 0 }]));
  const links = edges.map(([a, b]) => ({ source: all.get(`${a}`) as Device, target: all.get(`${b}`) as Device }));
  for (const { source, target } of links) {
    source.degree++;
    target.degree++;
  }
  const devices = [...all.values()].sort((a, b) => b.degree - a.degree).slice(0, MOST_DEVICES);
  const drawn = new Set(devices);
  const within = links.filter(({ source, target }) => drawn.has(source) && drawn.has(target));
  const stride = Math.ceil(within.length / MOST_LINKS);
  return { devices, links: within.filter((_, k) => k % stride === 0) };
}

/** A network on a canvas, each device coloured by its risk. */
export class GraphPicture {
  private readonly canvas = h('canvas', {
    role: 'img',
    'aria-label': 'The network, coloured by risk. The table lists those most at risk.',
  });
  private readonly pointed = h('span', 'pointed');
  readonly element = h(
    'figure',
    'graph',
    h('figcaption', 'legend', h('span', 'entry', 'Chance of being infected: 0%', h('i', 'ramp'), '100%'), this.pointed),
    this.canvas,
  );
  private part: Part = { devices: [], links: [] };
  private riskOf: (name: string) => number = () => 0;
  private spots: { name: string; x: number; y: number }[] = [];

  constructor() {
    redrawOnChange(this.canvas, () => this.draw());
    this.canvas.addEventListener('pointermove', (event) => this.point(event));
    this.canvas.addEventListener('pointerdown', (event) => this.point(event));
  }

  /** Lays the graph out a little in each frame, so that the page stays alive. Gives how much of it is drawn. */
  load(graph: Graph): { devices: number; links: number } {
    const part = drawablePart(graph);
    this.part = part;
    const layout = forceSimulation(part.devices)
      .force('link', forceLink(part.links))
      .force('charge', forceManyBody().theta(1.2))
      .force('x', forceX().strength(0.04))
      .force('y', forceY().strength(0.07))
      .alphaDecay(0.04)
      .stop();
    const isSettled = (): boolean => layout.alpha() < 0.005;
    const isStill = matchMedia('(prefers-reduced-motion: reduce)').matches;
    const advance = (): void => {
      if (this.part !== part) return;
      for (const end = performance.now() + FRAME_MILLISECONDS; !isSettled() && performance.now() < end; ) layout.tick();
      this.canvas.ariaBusy = `${!isSettled()}`;
      if (isSettled() || !isStill) this.draw();
      if (!isSettled()) requestAnimationFrame(advance);
    };
    advance();
    return { devices: part.devices.length, links: part.links.length };
  }

  colourBy(riskOf: (name: string) => number): void {
    this.riskOf = riskOf;
    fill(this.pointed);
    this.draw();
  }

  private draw(): void {
    const { canvas } = this;
    const { devices, links } = this.part;
    const { clientWidth: width, clientHeight: height } = canvas;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    pen.scale(devicePixelRatio, devicePixelRatio);
    const fitted = (axis: 'x' | 'y', size: number): ((device: Device) => number) => {
      const values = devices.map((device) => device[axis] ?? 0);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const scale = Math.min(4, (size - 2 * MARGIN) / (high - low));
      return (device) => size / 2 + scale * ((device[axis] ?? 0) - (low + high) / 2);
    };
    const [xOf, yOf] = [fitted('x', width), fitted('y', height)];
    pen.strokeStyle = colour('edge', links.length > 1000 ? 0.25 : 0.55);
    for (const { source, target } of links) {
      pen.beginPath();
      pen.moveTo(xOf(source), yOf(source));
      pen.lineTo(xOf(target), yOf(target));
      pen.stroke();
    }
    const shade = ramp();
    const radius = Math.min(9, Math.max(3, Math.sqrt((width * height) / devices.length) / 9));
    pen.strokeStyle = colour('soft');
    pen.lineWidth = radius / 10;
    this.spots = devices.toReversed().map((device) => {
      const spot = { name: device.name, x: xOf(device), y: yOf(device) };
      pen.fillStyle = shade(this.riskOf(device.name));
      pen.beginPath();
      pen.arc(spot.x, spot.y, radius * (0.7 + Math.sqrt(device.degree / (devices[0].degree || 1))), 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
      return spot;
    });
  }

  private point({ offsetX, offsetY }: PointerEvent): void {
    const distance = ({ x, y }: { x: number; y: number }): number => Math.hypot(x - offsetX, y - offsetY);
    const [near] = this.spots.filter((spot) => distance(spot) < MARGIN).sort((a, b) => distance(a) - distance(b));
    fill(this.pointed, near && legendEntry(`${near.name}:`, chance(this.riskOf(near.name))));
  }
}
