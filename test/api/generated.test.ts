import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { buildSchema, validateSchema } from 'graphql';
import { expect, test } from 'vitest';
import { generatedFiles } from '../../scripts/generated/files.mjs';

const files = await generatedFiles();

test.each(Object.keys(files))('%s is fresh', (path) => {
  const stored = readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  expect(stored === files[path], `${path} is stale: run npm run openapi`).toBe(true);
});

test('the document is valid OpenAPI 3.1, and every reference in it resolves', async () => {
  const validator = new Validator();
  expect(await validator.validate(JSON.parse(files['openapi/openapi.json']))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
});

test('the GraphQL schema is valid', () => {
  expect(validateSchema(buildSchema(files['openapi/schema.graphql']))).toEqual([]);
});

test('every link in the page of fields has its heading', () => {
  const page = files['docs/reference/fields.md'];
  const anchors = [...page.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading.toLowerCase().replace('/', '').replaceAll(' ', '-'),
  );
  const targets = [...page.matchAll(/\]\(#(.*?)\)/g)].map(([, anchor]) => anchor);
  expect(targets.length).toBeGreaterThan(10);
  expect(targets.filter((anchor) => !anchors.includes(anchor))).toEqual([]);
});
