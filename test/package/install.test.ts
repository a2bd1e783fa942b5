// Installs the package as its users do. It is built in a copy of the working tree, since other tests are using dist.
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expectPaper, PAPER, PAPER_FLAGS } from '../support/paper.ts';
import { launch, scratchFolder } from '../support/processes.ts';
import { run } from '../support/run.ts';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
const SLOW = 900_000;
// npm needs the user's settings, but git must not be pointed at the checkout, as it is inside a hook.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GIT_|MAX_)/.test(name))),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

async function outputOf(command, cwd) {
  const { code, stdout, stderr } = await run(command, { cwd, env, input: '' });
  expect(code, `${command.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** A repository whose one commit holds the working tree's files, but for those that git ignores. */
async function copyOfWorkingTree() {
  const copy = scratchFolder();
  const settings = ['user.name=Test', 'user.email=test@example.org', 'commit.gpgsign=false'];
  const git = (...words) => outputOf(['git', ...settings.flatMap((one) => ['-c', one]), ...words], copy);
  await git('init');
  await git('--git-dir', join(copy, '.git'), '--work-tree', CHECKOUT, 'add', '--all');
  await git('commit', '--no-verify', '--message', 'Copy');
  await git('checkout', '.');
  return copy;
}

async function projectWith(source) {
  const project = scratchFolder();
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await outputOf(['npm', 'install', source], project);
  return project;
}

async function expectAllToWork(project) {
  const bin = join(project, 'node_modules/.bin/orbitq');
  expectPaper(JSON.parse(await outputOf([bin, 'solve', ...PAPER_FLAGS.split(' ')], project)));

  const print = `console.log(JSON.stringify(solve(${JSON.stringify(PAPER)})))`;
  writeFileSync(join(project, 'module.mjs'), `import { solve } from 'orbitq'; ${print}`);
  writeFileSync(join(project, 'common.cjs'), `const { solve } = require('orbitq'); ${print}`);
  for (const file of ['module.mjs', 'common.cjs']) expectPaper(JSON.parse(await outputOf(['node', file], project)));

  const server = launch([bin, 'serve'], { PORT: '0', DATA_DIR: join(project, 'data') });
  const [, url] = await server.printed(/orbitq is at (\S+) /);
  const solved = await fetch(`${url}/solve?${new URLSearchParams(PAPER)}`, { headers: { prefer: 'wait=100' } });
  expectPaper(await solved.json());
  for (const page of ['/', '/docs']) await expectPage(url + page);
}

/** The page is there, and so is every script and style sheet that it names. */
async function expectPage(url) {
  const reply = await fetch(url);
  expect([url, reply.status, reply.headers.get('content-type')]).toEqual([url, 200, expect.stringContaining('html')]);
  const assets = [...(await reply.text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => path);
  expect(assets).toContainEqual(expect.stringMatching(/\.js$/));
  for (const path of assets) expect([path, (await fetch(new URL(path, reply.url))).status]).toEqual([path, 200]);
}

test('the tarball is clean, works, and has types for a strict consumer', { timeout: SLOW }, async () => {
  const copy = await copyOfWorkingTree();
  symlinkSync(join(CHECKOUT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  mkdirSync(join(copy, 'dist'));
  writeFileSync(join(copy, 'dist/left-from-an-earlier-build.js'), '');
  await outputOf(['npm', 'pack'], copy);
  const tarball = join(
    copy,
    readdirSync(copy).find((name) => name.endsWith('.tgz')),
  );

  const entries = (await outputOf(['tar', '-tvzf', tarball], copy)).trim().split('\n');
  const wanted = /package\/(package\.json|README\.md|LICENSE|dist\/.*\.(js|d\.ts|html|css|svg))$/;
  expect(entries.filter((entry) => !wanted.test(entry) || entry.includes('left-from'))).toEqual([]);
  expect(entries.find((entry) => entry.endsWith('dist/cli/main.js'))).toMatch(/^-rwxr-xr-x/);

  const project = await projectWith(tarball);
  await expectAllToWork(project);

  cpSync(new URL('consumer.mts', import.meta.url), join(project, 'consumer.mts'));
  const strict = ['--strict', '--exactOptionalPropertyTypes', '--noUncheckedIndexedAccess', '--noEmit'];
  const tsc = join(CHECKOUT, 'node_modules/typescript/bin/tsc');
  await outputOf(['node', tsc, ...strict, '--module', 'nodenext', '--target', 'es2022', 'consumer.mts'], project);
});

test('a git URL works', { timeout: SLOW }, async () => {
  await expectAllToWork(await projectWith(`git+${pathToFileURL(await copyOfWorkingTree())}`));
});
