import fc from 'fast-check';

const SMALL_NUMBERS = [0, 1e-9, 0.05, 0.4, 0.5, 1, 2, 5, 30];
const SMALL_INTEGERS = [0, 1, 2, 3, 4, 6];
const EXTREMES = [5e-324, 1e-300, 1e9, 2 ** 31 - 1, 1e300, Number.MAX_VALUE];

function inRange(schema, value) {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity, exclusiveMaximum = Infinity } = schema;
  return value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum;
}

/** Values that fit a schema: mostly small, and now and then at an end of their range. */
export function fitting(schema) {
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (Array.isArray(schema.type)) return fc.oneof(...schema.type.map((type) => fitting({ ...schema, type })));
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, field]) => [
      name,
      schema.required?.includes(name) ? fitting(field) : fc.option(fitting(field), { nil: undefined, freq: 2 }),
    ]);
    return fc.record(Object.fromEntries(fields));
  }
  if (schema.items) {
    return fc.array(fitting(schema.items), { minLength: schema.minItems ?? 0, maxLength: schema.maxItems ?? 3 });
  }
  if (schema.type === 'boolean') return fc.boolean();
  if (schema.type === 'string') return fc.constantFrom('0', '1', '2', 'a', '', '=1+1', '__proto__', '2026-03-02');
  const isInteger = schema.type === 'integer';
  const among = (values) =>
    values.filter((x) => x !== undefined && inRange(schema, x) && (!isInteger || Number.isSafeInteger(x)));
  const ends = among([schema.minimum, schema.maximum, ...EXTREMES]);
  const small = among(isInteger ? SMALL_INTEGERS : SMALL_NUMBERS);
  return fc.oneof({ arbitrary: fc.constantFrom(...small, ends[0]), weight: 9 }, fc.constantFrom(...ends));
}

/** The example with a few fields drawn anew or left out. A draw of all would rarely pass the rules that span fields. */
export function variantsOf({ input, example }) {
  const change = fc.oneof(
    ...Object.entries(input.properties).map(([name, field]) =>
      fc.tuple(fc.constant(name), fc.option(fitting(field), { nil: undefined, freq: 12 })),
    ),
  );
  const onNetwork = {
    N: undefined,
    c: 1,
    beta: 0.5,
    initial: undefined,
    network: {
      edges: [
        [0, 1],
        [1, 2],
        [2, 'a'],
      ],
    },
  };
  const bases = input.properties.network ? [{}, {}, onNetwork, { ...onNetwork, node: 1 }] : [{}];
  return fc
    .tuple(fc.constantFrom(...bases), fc.array(change, { minLength: 1, maxLength: 3 }))
    .map(([base, changes]) => JSON.parse(JSON.stringify({ ...example, ...base, ...Object.fromEntries(changes) })));
}

function pathsIn(value, path = []) {
  const inner = typeof value === 'object' && value ? Object.keys(value) : [];
  return inner.flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])]);
}

/** An input with any JSON put at one place in it, or in a field that does not exist. */
export function damaged(inputs) {
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(-1, 0.5, '1', 2 ** 53, [], {}, null));
  return fc.tuple(inputs, fc.nat(), junk).map(([input, pick, value]) => {
    const copy = JSON.parse(JSON.stringify(input));
    const paths = [...pathsIn(copy), ['constructor'], ['gama']];
    const path = paths[pick % paths.length];
    path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)] = value;
    return JSON.parse(JSON.stringify(copy));
  });
}
