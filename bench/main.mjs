// npm run bench [-- SECTION…]. Each section's default export runs it; docs/background/benchmarks.md gives the method.
import { cpus } from 'node:os';
import { hits, misses } from './support/report.mjs';

const sections = ['solver', 'kernel', 'estimates', 'load', 'import', 'fit', 'decisions', 'simulation'];

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !sections.includes(name));
if (unknown) {
  console.error(`There is no section "${unknown}". Choose from: ${sections.join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen.length > 0 ? chosen : sections) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}.mjs`)).default();
}
console.log(`\n${hits.length} targets met, ${misses.length} missed${misses.map((name) => `\n  ${name}`).join('')}`);
process.exitCode = misses.length > 0 ? 1 : 0;
