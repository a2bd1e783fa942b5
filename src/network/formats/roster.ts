import { quote } from '../../errors/problems.ts';
import { broken } from '../../table/errors.ts';
import { tooLarge } from '../builder.ts';
import type { Collector } from '../collector.ts';

/** For formats that list their nodes: an id is listed once and, if any is, every edge ends at listed nodes. */
export class Roster {
  private readonly listed = new Set<string>();
  /** Ends that are not listed yet, each with its first line. */
  private readonly awaited = new Map<string, number>();

  constructor(private readonly collector: Collector) {}

  node(written: string | undefined, line: number): void {
    const id = written?.trim() ?? '';
    if (this.listed.has(id)) throw broken(line, `lists the node ${quote(id)} again. Each node needs an id of its own.`);
    this.collector.node(id, line);
    this.listed.add(id);
    this.awaited.delete(id);
    this.checkSize();
  }

  edge(source: string | undefined, target: string | undefined, line: number, weight?: string): void {
    const ends = [source?.trim() ?? '', target?.trim() ?? ''];
    this.collector.edge(ends[0], ends[1], line, weight);
    for (const id of ends) if (!this.listed.has(id) && !this.awaited.has(id)) this.awaited.set(id, line);
    this.checkSize();
  }

  close(): void {
    if (this.listed.size === 0) return;
    for (const [id, line] of this.awaited)
      throw broken(line, `has an edge to ${quote(id)}, which is not among the nodes.`);
  }

  /** The builder does not see the nodes outside a subnet, but they take memory here. */
  private checkSize(): void {
    if (this.listed.size + this.awaited.size > this.collector.limits.nodes)
      throw tooLarge('nodes', this.collector.limits);
  }
}
