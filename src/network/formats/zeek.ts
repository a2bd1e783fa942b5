import { ambiguous, broken } from '../../table/errors.ts';
import { lineEnd } from '../../table/text.ts';
import { type Collector, counted } from '../collector.ts';
import { findColumn, findEnds } from './columns.ts';

const MOST_FIELDS = 10_000;

/** Zeek leaves a field such as `orig_bytes` unset where it saw nothing to measure. */
export function reportUnset(count: number, collector: Collector): void {
  if (count) collector.warn('WEIGHTS_UNSET', `Gave the weight 0 to ${counted(count, 'connection')} without a value.`);
}

/** A Zeek log in its tab-separated form. Each `#fields` line names the columns below it, so logs may be joined. */
export function readZeek(text: string, collector: Collector): void {
  const { options, weightName } = collector;
  let separator: string | RegExp = '\t';
  let [unsetMark, unset, width] = ['-', 0, 0];
  let ends: number[] = [];
  let weight: number | undefined;

  for (let at = 0, line = 1; at < text.length; line++) {
    const end = lineEnd(text, at);
    const row = text.slice(at, end).trim();
    at = end + 1;
    if (row.startsWith('#fields')) {
      const names = row.slice('#fields'.length).trim();
      separator = ['\t', ',', ';', '|'].find((sign) => names.includes(sign)) ?? /\s+/;
      const fields = names.split(separator, MOST_FIELDS).map((name) => name.trim());
      if (fields[0] === '') fields.shift();
      const found = findEnds(fields, options.columns, line);
      if (!found) throw ambiguous(line, 'lacks id.orig_h or id.resp_h. Give the two ends with columns.', 'columns');
      [ends, width] = [found, fields.length];
      weight = weightName === undefined ? undefined : findColumn('weights', weightName, fields, line);
    } else if (row.startsWith('#unset_field')) unsetMark = row.slice('#unset_field'.length + 1).trim();
    if (!row || row.startsWith('#')) continue;

    const cells = row.split(separator, width + 1);
    if (cells.length !== width) {
      throw broken(line, `has ${cells.length < width ? 'fewer' : 'more'} fields than the ${width} that #fields names.`);
    }
    const [source, target, value] = [ends[0], ends[1], weight].map((column) => {
      const cell = column === undefined ? undefined : cells[column].trim();
      return cell === unsetMark ? undefined : cell;
    });
    if (weight !== undefined && value === undefined) unset++;
    collector.edge(source, target, line, value ?? '0');
  }
  reportUnset(unset, collector);
}
