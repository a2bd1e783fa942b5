export type Fields = Record<string, unknown>;

/** Fields that say the same thing in another way, and so give way to a flag. */
const RIVALS: Record<string, string[] | undefined> = {
  times: ['horizon', 'points'],
  horizon: ['times'],
  'initial.infected': ['recovering', 'orbit', 'distribution', 'stationary', 'nodes'],
  'network.id': ['edges', 'weights', 'nodes', 'generate'],
};

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The fields of a file with those of the flags over them. Objects are merged, but for those named in `wholes`. */
export function overlay(file: Fields, flags: Fields, wholes: string[] = [], prefix = ''): Fields {
  const displaced = Object.keys(flags).flatMap((name) => RIVALS[prefix + name] ?? []);
  const kept = Object.entries(file).filter(([name]) => !displaced.includes(name));
  const given = Object.entries(flags).map(([name, value]) => {
    const [path, under] = [prefix + name, file[name]];
    const merges = isFields(value) && isFields(under) && !wholes.includes(path);
    return [name, merges ? overlay(under, value, wholes, `${path}.`) : value];
  });
  return Object.fromEntries([...kept, ...given]);
}
