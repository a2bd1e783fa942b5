// Runs the examples of a page of the manual, and checks what the page says that they print.
//
// An example is a `js` block, or an `sh` block that calls localhost:3000 or runs `orbitq <analysis>`. A `json` block
// after it holds some of the answer's fields; a `csv` or `text` block holds all of the output. A number stands for any
// that rounds to it, and `…` in a string for any text. A page's examples run in order in one shell, so they can share
// variables and files.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { scratchFolder } from './processes.ts';
import { DEFINE_ORBITQ } from './run.ts';

const HOST = 'localhost:3000';
const END = '--- end of example ---';
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/;

class Printed {
  constructor(readonly text: string) {}

  /** The number as the page would print it: itself where it rounds to this one. */
  or(actual) {
    const [digits, exponent = '0'] = this.text.split('e');
    const unit = 10 ** (Number(exponent) - (digits.split('.')[1]?.length ?? 0));
    return typeof actual === 'number' && Math.abs(actual - Number(this.text)) <= unit / 2 ? actual : Number(this.text);
  }
}

function parseShown(text) {
  const marked = text.replace(new RegExp(`"(?:[^"\\\\]|\\\\.)*"|${NUMBER.source}`, 'g'), (token) =>
    token.startsWith('"') ? token : `{"printed":"${token}"}`,
  );
  return JSON.parse(marked, (_key, value) => (value?.printed ? new Printed(value.printed) : value));
}

/** What is shown, with the actual values wherever they fit it, so that a failure marks only the differences. */
function align(shown, actual) {
  if (shown instanceof Printed) return shown.or(actual);
  if (Array.isArray(shown)) return shown.map((item, k) => align(item, actual?.[k]));
  if (typeof shown === 'string') {
    const parts = shown.split('…').map((part) => part.replace(/[^\w\s]/g, '\\$&'));
    return new RegExp(`^${parts.join('.*')}$`).test(actual) ? actual : shown;
  }
  if (typeof shown !== 'object' || shown === null) return shown;
  return Object.fromEntries(Object.entries(shown).map(([key, value]) => [key, align(value, actual?.[key])]));
}

function expectOutput({ language, text }, output, message) {
  if (language === 'json') {
    const actual = JSON.parse(output);
    return expect(actual, message).toMatchObject(align(parseShown(text), actual));
  }
  const tokens = (all, read) =>
    all
      .trim()
      .split(new RegExp(`(${NUMBER.source})`))
      .map((token, k) => (k % 2 ? read(token) : token.replace(/\s+/g, ' ')));
  const actual = tokens(output, Number);
  const shown = tokens(text, (token) => new Printed(token));
  expect(actual, message).toEqual(align(shown, actual));
}

function commandOf({ language, text }) {
  if (language === 'js') return `node --input-type=module <<'END'\n${text}END\n`;
  return language === 'sh' && (text.includes(HOST) || /^(?:npx )?orbitq (?!serve|worker)/m.test(text))
    ? text
    : undefined;
}

/** A user's folder, in which the package is installed and its examples are at hand. */
function userFolder() {
  const [folder, checkout] = [scratchFolder(), fileURLToPath(new URL('../..', import.meta.url))];
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(checkout, join(folder, 'node_modules/orbitq'));
  symlinkSync(join(checkout, 'examples'), join(folder, 'examples'));
  return folder;
}

/** Checks a page, named from the top of the repository, against the server at `url`. Gives the outputs that it checked. */
export async function runPage(path, url) {
  const page = readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  const blocks = [...page.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));
  const examples = blocks
    .map((block, k) => ({ command: commandOf(block), shown: blocks[k + 1] }))
    .filter(({ command }) => command);
  const script = [
    DEFINE_ORBITQ,
    'curl() { command curl --silent --show-error --noproxy "*" --header "Prefer: wait=100" "$@"; }',
    ...examples.map(
      ({ command }) => `${command.replaceAll(HOST, new URL(url).host).replaceAll('npx orbitq', 'orbitq')}echo '${END}'`,
    ),
  ].join('\n');
  const { stdout } = await promisify(execFile)('bash', ['-ec', script], { cwd: userFolder(), maxBuffer: 2 ** 26 });
  const outputs = stdout.split(`${END}\n`);
  return examples.flatMap(({ command, shown }, k) => {
    const message = `${path}:\n${command}`;
    if (['json', 'csv', 'text'].includes(shown?.language)) {
      expectOutput(shown, outputs[k], message);
      return [outputs[k]];
    }
    expect(outputs[k], message).not.toMatch(/^\{"status":[45]/);
    return [];
  });
}
