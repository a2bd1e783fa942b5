import type { Answer, Job } from './answers.ts';
import { Fault, type Http } from './http.ts';

/** A POST. The path may have a query string. */
export interface Question {
  path: string;
  body: object | File;
}

export interface Asked<Reply extends Answer = Answer> extends Question {
  answer: Reply;
}

export interface Attention {
  /** Fires when nobody wants the answer any more. */
  signal: AbortSignal;
  onJob(job: Job): void;
}

/** After this, a request becomes a job that can be watched and cancelled. */
const WAIT_SECONDS = 0.5;
const RECONNECT_MILLISECONDS = 1000;

/** Asks analyses, follows their jobs, and cancels those that are no longer wanted. */
export class Analyses {
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(private readonly http: Http) {}

  /**
   * Never gives an answer once the signal has fired. Equal requests share a job, so they take turns:
   * otherwise the cancellation of an earlier one could end the later.
   */
  async ask<Reply extends Answer>(question: Question, attention: Attention): Promise<Asked<Reply>> {
    const key = JSON.stringify(question);
    const start = (): Promise<Reply> => this.obtain(question, attention);
    const turn = Promise.resolve(this.underWay.get(key)).then(start, start);
    this.underWay.set(key, turn);
    const answer = await turn.finally(() => this.underWay.get(key) === turn && this.underWay.delete(key));
    attention.signal.throwIfAborted();
    return { ...question, answer };
  }

  private async obtain<Reply>({ path, body }: Question, attention: Attention): Promise<Reply> {
    const { signal } = attention;
    signal.throwIfAborted();
    const prefer = `wait=${WAIT_SECONDS}`;
    // Only an upload is aborted in flight. Any other reply is about to come, and names the job to cancel.
    const reply = await this.http.send(
      path,
      body instanceof File
        ? { method: 'POST', body, headers: { prefer, 'content-type': 'application/octet-stream' }, signal }
        : { method: 'POST', body: JSON.stringify(body), headers: { prefer, 'content-type': 'application/json' } },
    );
    if (reply.status !== 202) {
      if (signal.aborted) await reply.body?.cancel();
      return reply.json();
    }
    const job: Job = await reply.json();
    try {
      await this.follow(job, attention);
    } catch (error) {
      if (signal.aborted) await this.http.send(`jobs/${job.id}`, { method: 'DELETE' });
      throw error;
    }
    return this.http.json(`results/${job.id}`, { signal });
  }

  /** Returns when the job is done or has failed. */
  private async follow({ id }: Job, { signal, onJob }: Attention): Promise<void> {
    for (;;) {
      // An EventSource could not send the key.
      for await (const job of eventsOf(await this.http.send(`jobs/${id}/events`, { signal }))) {
        signal.throwIfAborted();
        if (job.state === 'cancelled') throw new Fault('Someone else cancelled this computation.');
        if (job.state === 'done' || job.state === 'failed') return;
        onJob(job);
      }
      signal.throwIfAborted();
      await new Promise((resolve) => setTimeout(resolve, RECONNECT_MILLISECONDS));
    }
  }
}

/** The server-sent events of a reply, until it ends or breaks. */
async function* eventsOf({ body }: Response): AsyncGenerator<Job> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ; ) {
    const text = (await reader?.read().catch(() => undefined))?.value;
    if (text === undefined) return;
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('data:')) yield JSON.parse(line.slice('data:'.length));
  }
}
