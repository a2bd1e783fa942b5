import type { Static, TSchema } from 'typebox';
import { nearest, suggest } from '../errors/nearest.ts';
import { invalid, Problem, quote } from '../errors/problems.ts';
import { describe, fieldOf, type SchemaView, viewOf } from './schema/view.ts';

type Path = (string | number)[];

/**
 * Checks an input against its schema and gives it back typed, or throws INVALID_INPUT for the first fault.
 * Nothing is coerced or changed; a field that is `undefined` counts as left out. An unknown field is reported before a
 * missing one, which it usually misspells. The walk follows the schema, so it is O(input) and no deeper than the schema.
 */
export function validate<Schema extends TSchema>(schema: Schema, input: unknown): Static<Schema> {
  check(viewOf(schema), input, []);
  return input as Static<Schema>;
}

/** The error for a field that an object does not have. `path` leads to that object. */
export function unknownField(schema: SchemaView, name: string, path: Path): Problem {
  const advice = adviceOn(schema, name);
  const place = path.length > 0 ? ` in ${path.join('.')}` : '';
  return invalid([...path, name.slice(0, 80)].join('.'), `There is no field ${quote(name)}${place}. ${advice}`);
}

function adviceOn(schema: SchemaView, name: string): string {
  const known = Object.keys(schema.properties ?? {});
  // The usual name of an arrival rate is spelled most like gamma, which would give a valid but wrong model.
  if (name.toLowerCase() === 'lambda' && known.includes('alpha')) {
    return 'The rate of infection is alpha from outside, and beta between devices.';
  }
  const inside = known.find((parent) => fieldOf(fieldOf(schema, parent) ?? {}, name));
  return inside && !nearest(name, known) ? `Did you mean ${inside}.${name}?` : suggest(name, known);
}

function check(schema: SchemaView, value: unknown, path: Path): void {
  if (!fits(schema, value)) throw mismatch(schema, value, path);
  if (schema.properties) checkFields(schema, value as Record<string, unknown>, path);
  else if (schema.items) {
    const list = value as unknown[];
    for (let k = 0; k < list.length; k++) checkChild(schema.items, list[k], path, k);
  }
}

function checkChild(schema: SchemaView, value: unknown, path: Path, key: string | number): void {
  path.push(key);
  check(schema, value, path);
  path.pop();
}

function checkFields(schema: SchemaView, object: Record<string, unknown>, path: Path): void {
  const given = Object.keys(object).filter((name) => object[name] !== undefined);
  for (const name of given) if (!fieldOf(schema, name)) throw unknownField(schema, name, path);
  for (const name of given) checkChild(fieldOf(schema, name) ?? {}, object[name], path, name);
  for (const name of schema.required ?? []) {
    if (given.includes(name)) continue;
    const [field, wanted] = [[...path, name].join('.'), fieldOf(schema, name) ?? {}];
    throw invalid(field, `${field} is missing; it must be ${describe(wanted)}. ${wanted.description ?? ''}`.trim());
  }
}

/** Whether the value itself fits, apart from its fields and entries. */
function fits(schema: SchemaView, value: unknown): boolean {
  const { type } = schema;
  if (schema.enum) return schema.enum.includes(value as string);
  return Array.isArray(type) ? type.some((one) => fitsType(one, schema, value)) : fitsType(type, schema, value);
}

function fitsType(type: string | undefined, schema: SchemaView, value: unknown): boolean {
  switch (type) {
    case 'number':
      return Number.isFinite(value) && inRange(schema, value as number);
    case 'integer':
      return Number.isSafeInteger(value) && inRange(schema, value as number);
    case 'string':
      return typeof value === 'string';
    case 'boolean':
      return typeof value === 'boolean';
    case 'array':
      return (
        Array.isArray(value) && value.length >= (schema.minItems ?? 0) && value.length <= (schema.maxItems ?? Infinity)
      );
    case 'object':
      return Object.prototype.toString.call(value) === '[object Object]';
    default:
      throw new Error(`An input's schema needs a plain type or an enum: ${JSON.stringify(schema)}`);
  }
}

function inRange(schema: SchemaView, value: number): boolean {
  return (
    value >= (schema.minimum ?? -Infinity) &&
    value <= (schema.maximum ?? Infinity) &&
    value > (schema.exclusiveMinimum ?? -Infinity) &&
    value < (schema.exclusiveMaximum ?? Infinity)
  );
}

function mismatch(schema: SchemaView, value: unknown, path: Path): Problem {
  const fault = `must be ${describe(schema)}, but it is ${show(value)}.${hint(schema, value)}`;
  if (path.length === 0) return new Problem('INVALID_INPUT', `The input ${fault}`);
  return invalid(path.join('.'), `${path.join('.')} ${fault}`);
}

function hint(schema: SchemaView, value: unknown): string {
  if (typeof value === 'string') {
    const near = schema.enum && nearest(value, schema.enum);
    if (near) return ` Did you mean ${near}?`;
    if (value.trim() !== '' && fits(schema, Number(value))) return ' Write the number without quotes.';
  }
  if (Number.isInteger(value) && !Number.isSafeInteger(value) && fits(schema, '')) {
    return ' A number this long loses digits, so write it as text.';
  }
  return schema.items && !Array.isArray(value) && fits(schema.items, value) ? ' Put it in square brackets.' : '';
}

function show(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : `not finite (${value})`;
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : `a list of ${value.length}`;
  if (value === undefined) return 'missing';
  if (value === null || typeof value === 'boolean') return String(value);
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return kind === 'Object' ? 'an object' : `of type ${kind}`;
}
