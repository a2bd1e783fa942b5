import { printSchema } from 'graphql';
import { buildApp } from '../../dist/api/app.js';
import { buildSchema } from '../../dist/api/graphql/schema.js';
import { errorsPage } from './errors-page.mjs';
import { fieldsPage } from './fields-page.mjs';

async function openapiDocument() {
  // No request is made, so the app needs no service behind it.
  const app = buildApp({});
  await app.ready();
  const document = app.swagger();
  await app.close();
  return document;
}

/** The text of each generated file, by its path in the repository. */
export async function generatedFiles() {
  return {
    'openapi/openapi.json': `${JSON.stringify(await openapiDocument(), null, 2)}\n`,
    'openapi/schema.graphql': `${printSchema(buildSchema())}\n`,
    'docs/reference/fields.md': fieldsPage(),
    'docs/reference/errors.md': errorsPage(),
  };
}
