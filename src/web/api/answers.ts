// The parts of the HTTP API's documents that the dashboard reads.

export interface Warning {
  code: string;
  detail: string;
}

export interface Answer {
  id: string;
  solver: { method: string; error: number | null; errorKind: 'bound' | 'estimate' | 'standardError' | 'approximation' };
  warnings: Warning[];
}

export interface Marginal {
  offset: number;
  p: number[];
}

export interface Series {
  mean: number[];
  quantiles: { q: number; values: number[] }[] | null;
  marginals?: Marginal[] | null;
}

export type Measure = 'infected' | 'orbit' | 'recovering';

export interface Forecast extends Answer, Record<Measure, Series> {
  times: number[];
  allClear: number[] | null;
  cumulative: { infectedTime: number[] };
  nodes?: { node: string; infected: number[] }[];
  summary: { peak: { time: number; infected: number } | null; tippingPoint: number | null };
}

export interface Sizing extends Answer {
  c: number | null;
  value: number | null;
  valueBelow: number | null;
  curve: { c: number; value: number }[];
}

export type Rate = 'alpha' | 'beta' | 'mu' | 'theta' | 'gamma';

export interface Fit extends Answer {
  estimates: Record<Rate, { value: number; low: number; high: number } | null>;
  model: Record<Rate, number> & { initial: { infected?: number; recovering?: number; orbit?: number } };
}

export interface StoredNetwork {
  id: string;
  nodeCount: number;
  edgeCount: number;
  warnings: Warning[];
}

export interface Graph {
  nodes: (string | number)[];
  edges: [string | number, string | number][];
}

export interface Job {
  id: string;
  state: 'queued' | 'running' | 'done' | 'failed' | 'cancelled';
  progress: number;
  notice: string | null;
}
