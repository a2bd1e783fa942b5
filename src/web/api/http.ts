/** An error to show: the API's, or the page's own about an input. `field` says what to put it beside. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

type Sending = RequestInit & { headers?: Record<string, string> };

const KEY_ITEM = 'orbitq.v1.key';

/** Where a browser forbids storage, the key lasts as long as the page. */
function tabStorage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

/** Calls the service that served the page. Paths are relative, so any path prefix is kept. */
export class Http {
  private key = tabStorage()?.getItem(KEY_ITEM) ?? undefined;
  private asking?: Promise<string | undefined>;

  /** `askForKey` gives undefined where the user declines. */
  constructor(private readonly askForKey: (wasRefused: boolean) => Promise<string | undefined>) {}

  get hasKey(): boolean {
    return this.key !== undefined;
  }

  /** Gives a successful reply, and throws a `Fault` for any other. */
  async send(path: string, init: Sending = {}): Promise<Response> {
    for (;;) {
      const { key } = this;
      const headers = { ...init.headers, ...(key && { authorization: `Bearer ${key}` }) };
      const reply = await fetch(path, { ...init, headers }).catch(() => {
        init.signal?.throwIfAborted();
        throw new Fault('The service cannot be reached. Check that it is running.');
      });
      if (reply.ok) return reply;
      if (reply.status !== 401) throw await faultOf(reply);
      if (key === this.key) await this.renewKey();
    }
  }

  async json<Document>(path: string, init: Sending): Promise<Document> {
    const document = await (await this.send(path, init)).json();
    init.signal?.throwIfAborted();
    return document;
  }

  /** Requests that are refused together share one prompt. */
  private async renewKey(): Promise<void> {
    this.asking ??= this.askForKey(this.hasKey).finally(() => {
      this.asking = undefined;
    });
    const key = await this.asking;
    if (key === undefined) throw new Fault('This service needs an API key.');
    this.key = key;
    tabStorage()?.setItem(KEY_ITEM, key);
  }
}

async function faultOf(reply: Response): Promise<Fault> {
  const problem: { detail?: string; field?: string } | null = await reply.json().catch(() => null);
  return new Fault(problem?.detail ?? `The service answered with the status ${reply.status}.`, problem?.field);
}

/** The path with those of the parameters that have a value. */
export function withQuery(path: string, parameters: Record<string, string | number | undefined>): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `${path}?${new URLSearchParams(given.map(([name, value]) => [name, `${value}`]))}` : path;
}
