import { expect, it } from 'vitest';
import { runPage } from '../support/page.ts';
import { startServer } from '../support/processes.ts';

it.each([
  ['docs/tutorial.md', 7],
  ['docs/guides/decisions.md', 6],
])('%s prints what it says', async (page, examples) => {
  const { url } = await startServer();
  expect(await runPage(page, url)).toHaveLength(examples);
});
