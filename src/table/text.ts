import { Buffer, isAscii, isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { type Limits, theLimit } from '../errors/limits.ts';
import { Problem } from '../errors/problems.ts';
import { ambiguous, broken } from './errors.ts';

const [LF, CR] = [10, 13];

/** Files that people send by mistake, by their first bytes in hexadecimal. */
const FOREIGN: [RegExp, string][] = [
  [/^504b0304/, 'a zip archive or a workbook. Unpack it, or save the sheet as CSV'],
  [/^d0cf11e0/, 'an Excel workbook. Save the sheet as CSV'],
  [/^(425a683.3141|fd377a58|28b52ffd|377abcaf)/, 'compressed, but not with gzip. Unpack it first'],
  [/^(d4c3b2a1|a1b2c3d4|4d3cb2a1|0a0d0d0a..0000)/, "a packet capture. Send Zeek's conn.log of it"],
  [/^(fffe0000|0000feff)/, 'in UTF-32. Save it as UTF-8'],
];

/** What arrives in place of a file when it is sent in the wrong way. */
const MISSENT: [RegExp, string][] = [
  [/^--.+\nContent-Disposition: form-data/i, 'a form'],
  [/^[^\s,;|]{1,200}\.(csv|tsv|txt|log|json|gz|gml|graphml|dot|mtx)$/i, 'only the name of a file'],
];

/** What Windows puts at 0x80 to 0x9f, where Latin-1 has only control codes. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Finds the lines of offsets in a text, in linear time overall where they ascend. */
export function lineFinder(text: string): (offset: number) => number {
  let [line, start, end] = [1, 0, text.indexOf('\n')];
  return (offset) => {
    if (offset < start) [line, start, end] = [1, 0, text.indexOf('\n')];
    for (; end >= 0 && end < offset; line++) {
      start = end + 1;
      end = text.indexOf('\n', start);
    }
    return line;
  };
}

/** Where the line that holds this offset ends. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

function unzipped(bytes: Buffer, limits: Limits): Buffer {
  const tooLarge = (when: string): Problem =>
    new Problem('INPUT_TOO_LARGE', `The file has too many bytes${when}, and ${theLimit(limits, 'fileBytes')}.`);
  if (bytes.length > limits.fileBytes) throw tooLarge('');
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limits.fileBytes, chunkSize: 2 ** 18 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(' after unzipping');
    throw new Problem('INVALID_FILE', 'The gzip file is cut short or damaged. Compress and send it again.');
  }
}

/** UTF-16 shows by its byte-order mark or, without one, by zeros in every other byte. */
function withoutUtf16(bytes: Buffer): Buffer {
  const zeros = [0, 0];
  const probed = Math.min(bytes.length, 512);
  for (let k = 0; k < probed; k++) if (bytes[k] === 0) zeros[k % 2]++;
  const mark = bytes.toString('hex', 0, 2);
  const isLittle = mark === 'fffe' || (zeros[1] > probed / 8 && zeros[1] > 4 * zeros[0]);
  const isBig = mark === 'feff' || (zeros[0] > probed / 8 && zeros[0] > 4 * zeros[1]);
  if (!isLittle && !isBig) return bytes;
  try {
    return Buffer.from(new TextDecoder(isLittle ? 'utf-16le' : 'utf-16be', { fatal: true }).decode(bytes));
  } catch {
    throw new Problem('INVALID_FILE', 'The file looks like UTF-16, but is cut short or damaged. Save it as UTF-8.');
  }
}

function withLineFeeds(bytes: Buffer): Buffer {
  if (!bytes.includes(CR)) return bytes;
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let k = 0; k < bytes.length; k++) {
    if (bytes[k] !== CR) result[length++] = bytes[k];
    else if (bytes[k + 1] !== LF) result[length++] = LF;
  }
  return result.subarray(0, length);
}

function fromLatin1(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  // These pairs are accented letters in UTF-8, and nonsense in Latin-1. One name could then become two.
  const mixed = text.search(/\xc3[\x80-\xbf]|^\xef\xbb\xbf/);
  if (mixed >= 0) {
    const line = lineFinder(text);
    const decoded = bytes.toString();
    const other = lineFinder(decoded)(decoded.indexOf('\ufffd'));
    throw ambiguous(other, `is not in UTF-8, although line ${line(mixed)} is. Save the whole file in one encoding.`);
  }
  if (!/[\x80-\x9f]/.test(text)) return text;
  const units = new Uint16Array(bytes).map((byte) => (byte >> 5 === 4 ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte));
  return Buffer.from(units.buffer).toString('utf16le');
}

/**
 * The text of a file, which may be gzipped, in UTF-8, UTF-16 or Latin-1, with any line ends, and inside a Markdown
 * fence. The result has line feeds and composed accents (NFC), and keeps the numbers of the lines.
 */
export function decodeText(file: Uint8Array, limits: Limits): string {
  const raw = unzipped(Buffer.from(file.buffer, file.byteOffset, file.length), limits);
  const foreign = FOREIGN.find(([start]) => start.test(raw.toString('hex', 0, 8)));
  if (foreign) throw new Problem('INVALID_FILE', `The file is ${foreign[1]}.`);

  const bytes = withLineFeeds(withoutUtf16(raw));
  let text = isUtf8(bytes)
    ? bytes.toString('utf8', bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0)
    : fromLatin1(bytes);
  if (!isAscii(bytes)) text = text.normalize();
  if (bytes.includes(0)) {
    throw broken(lineFinder(text)(text.indexOf('\0')), 'has a zero byte, so this is not plain text. Save it as UTF-8.');
  }
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.startsWith('```') && text.trimEnd().endsWith('\n```')) {
    text = text.slice(lineEnd(text, 0), text.lastIndexOf('```'));
  }
  if (!/\S/.test(text)) throw new Problem('INVALID_FILE', 'The file is empty.');
  const missent = MISSENT.find(([form]) => form.test(text.slice(0, 400)));
  if (missent) {
    throw new Problem('INVALID_FILE', `This is ${missent[1]}. Send the file itself, as curl --data-binary @FILE does.`);
  }
  return text;
}
