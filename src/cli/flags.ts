import { Option } from 'commander';
import type { TObject } from 'typebox';
import { flatFields } from '../analysis/query.ts';
import { type SchemaView, typesOf } from '../analysis/schema/view.ts';

/** A flag whose value stays text. Its repeats are kept, so that whoever reads it can join or refuse them. */
export function textFlag(flags: string, description = ''): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

/** A flag for each field of a schema, named as in a query string. */
export function flagsOf(schema: TObject): Option[] {
  return flatFields(schema).map(({ name, schema: field, required, json }) => {
    const choices = (field.items ?? field).enum;
    const notes = [
      choices && `${field.items ? 'Any' : 'One'} of ${choices.join(', ')}.`,
      json && `As JSON: ${outline(field)}.`,
      field.default !== undefined && `Default: ${field.default}.`,
      required && 'Required.',
    ];
    const flag = textFlag(
      `--${name} ${placeholder(field, json)}`,
      [field.description, ...notes].filter(Boolean).join(' '),
    );
    return flag.optional ? flag.preset('true') : flag;
  });
}

/** The objects among the fields, such as `initial`, which may also be given whole as JSON. */
export function objectNames(schema: TObject): string[] {
  const parents = flatFields(schema).flatMap(({ name }) =>
    [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index)),
  );
  return [...new Set(parents)];
}

function placeholder(field: SchemaView, json: boolean): string {
  if (json) return '<json>';
  if (field.items) return '<list>';
  if (field.type === 'boolean') return '[true|false]';
  return typesOf(field).includes('string') ? '<text>' : '<n>';
}

/** The shape of a value, such as `[{"at", "c"}]`. */
function outline({ items, properties }: SchemaView): string {
  if (items) return `[${outline(items)}]`;
  return properties
    ? `{${Object.keys(properties)
        .map((name) => `"${name}"`)
        .join(', ')}}`
    : '…';
}
