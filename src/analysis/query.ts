import type { TObject } from 'typebox';
import { invalid, quote } from '../errors/problems.ts';
import { describe, fieldOf, type SchemaView, typesOf, viewOf } from './schema/view.ts';
import { unknownField } from './validate.ts';

/** Fields as a query string or a command line gives them; a list where one is repeated. */
export type TextFields = Record<string, string | string[] | undefined>;

/** A field that text can give, by its dotted name. */
export interface FlatField {
  name: string;
  schema: SchemaView;
  required: boolean;
  /** It is a list of objects or of lists, and so is written as JSON. */
  json: boolean;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Turns flat text such as `initial.infected=3` and `times=2,20` into an input, which `validate` has yet to check.
 * The schema alone decides what is a number, so the id `007` stays text. A list is split at commas and may be repeated.
 * What has more structure is written as JSON.
 */
export function inputFromText(schema: TObject, fields: TextFields): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  const names = Object.keys(fields).filter((name) => fields[name] !== undefined);
  for (const name of names) {
    const path = name.split('.');
    let [parent, target] = [viewOf(schema), input];
    for (const [depth, key] of path.entries()) {
      const field = fieldOf(parent, key);
      if (!field) throw unknownField(parent, key, path.slice(0, depth));
      if (depth === path.length - 1) {
        target[key] = read(field, name, [fields[name] ?? []].flat());
        break;
      }
      const outer = path.slice(0, depth + 1).join('.');
      if (!field.properties) throw invalid(outer, `${outer} has no fields: write it whole, as ${spelling(field)}.`);
      if (names.includes(outer)) throw invalid(outer, `${outer} is given both whole and by field. Give it one way.`);
      target[key] ??= {};
      [parent, target] = [field, target[key] as Record<string, unknown>];
    }
  }
  return input;
}

/** Every field of a schema, with those of nested objects under dotted names. */
export function flatFields(schema: TObject): FlatField[] {
  const flatten = (object: SchemaView, prefix: string, needed: boolean): FlatField[] =>
    Object.entries(object.properties ?? {}).flatMap(([key, field]) => {
      const required = needed && (object.required ?? []).includes(key);
      if (field.properties) return flatten(field, `${prefix}${key}.`, required);
      return [{ name: prefix + key, schema: field, required, json: isStructured(field) }];
    });
  return flatten(viewOf(schema), '', true);
}

function isStructured({ properties, items }: SchemaView): boolean {
  return Boolean(properties ?? items?.properties ?? items?.items);
}

function spelling(schema: SchemaView): string {
  if (isStructured(schema)) return 'JSON';
  return schema.items ? 'a list with commas' : describe(schema);
}

function read(schema: SchemaView, name: string, texts: string[]): unknown {
  const { items } = schema;
  if (items && !isStructured(schema)) {
    const bracketed = texts.find((text) => /^\[.*\]$/.test(text));
    // An id may have brackets, as an IPv6 address does.
    if (bracketed && (items.enum || !typesOf(items).includes('string'))) {
      throw invalid(name, `${name} must be a list with commas and no brackets, but it is ${quote(bracketed)}.`);
    }
    return texts.flatMap((text) => (text === '' ? [] : text.split(','))).map((text) => readScalar(items, name, text));
  }
  if (texts.length !== 1) throw invalid(name, `${name} is given ${texts.length} times. Give it once.`);
  return isStructured(schema) ? readJson(schema, name, texts[0]) : readScalar(schema, name, texts[0]);
}

function readJson(schema: SchemaView, name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const [first] = Object.keys(schema.properties ?? {});
    const byField = first ? `, or field by field as in ${name}.${first}` : '';
    throw invalid(name, `${name} must be ${describe(schema)} written as JSON${byField}, but it is ${quote(text)}.`);
  }
}

function readScalar(schema: SchemaView, name: string, text: string): unknown {
  const types = typesOf(schema);
  const isText = types.includes('string');
  const isNumeric = types.includes('number') || (types.includes('integer') && !isText);
  if (isNumeric && DECIMAL.test(text.trim())) return Number(text);
  if (isText) return text;
  if (types.includes('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  const hint = /\de \d/i.test(text) ? ' In a URL, write + as %2B.' : '';
  throw invalid(name, `${name} must be ${describe(schema)}, but it is ${quote(text)}.${hint}`);
}
