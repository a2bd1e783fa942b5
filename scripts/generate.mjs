// npm run openapi: writes every file that is derived from the schemas and catalogues.
import { mkdirSync, writeFileSync } from 'node:fs';
import { generatedFiles } from './generated/files.mjs';

for (const [path, text] of Object.entries(await generatedFiles())) {
  const file = new URL(`../${path}`, import.meta.url);
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, text);
  console.log(`Wrote ${path}`);
}
