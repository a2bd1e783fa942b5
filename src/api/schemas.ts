import Type from 'typebox';
import { WarningOutput } from '../analysis/schema/answer.ts';
import { nodeId, nullable, record } from '../analysis/schema/common.ts';

const { Optional } = Type;

export const ProblemOutput = record(
  'Problem',
  {
    title: Type.String(),
    status: Type.Integer(),
    code: Type.String({ description: 'Stable: match this, never the wording.' }),
    detail: Type.String({ description: 'What is wrong, and what would be right.' }),
    field: Optional(Type.String({ description: 'The input at fault, as a dotted path such as schedule.0.at.' })),
    line: Optional(Type.Integer({ description: 'The line of a file at fault, from 1.' })),
    job: Optional(Type.String({ description: 'The id of the job that the error is about.' })),
    retryAfter: Optional(Type.Number({ description: 'Seconds after which the same request may succeed.' })),
  },
  'An error, as RFC 9457 describes it.',
);

export const JobOutput = record('Job', {
  id: Type.String({ description: 'The id of its request and of its answer.' }),
  analysis: Type.String(),
  state: Type.Enum(['queued', 'running', 'done', 'failed', 'cancelled'], { title: 'JobState' }),
  progress: Type.Number({ minimum: 0, maximum: 1 }),
  error: nullable(ProblemOutput, 'Why it failed.'),
  notice: nullable(Type.String(), 'Why it is not moving, such as that no worker is there.'),
});

export const NetworkOutput = record('Network', {
  id: Type.String({ description: 'The hash of the graph. A model names it as network.id.' }),
  format: Type.String({ description: 'What the file was found to be.' }),
  nodeCount: Type.Integer(),
  edgeCount: Type.Integer(),
  warnings: Type.Array(WarningOutput),
});

export const GraphOutput = record(
  'Graph',
  {
    nodes: Type.Array(nodeId()),
    edges: Type.Array(Type.Array(nodeId(), { minItems: 2, maxItems: 2 })),
    weights: Optional(Type.Array(Type.Number(), { description: 'One for each of edges; left out where all are 1.' })),
  },
  'A network in the form that a model takes.',
);

export const ReadinessOutput = record('Readiness', {
  ready: Type.Boolean(),
  backend: Type.Enum(['embedded', 'redis']),
  workers: Type.Integer({ description: 'Processes that take jobs from the queue.' }),
  detail: nullable(Type.String(), 'Why it is not ready.'),
});
