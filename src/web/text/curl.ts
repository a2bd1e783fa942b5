import type { Question } from '../api/analyses.ts';

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** The request as a shell command. It names a variable for the key, since commands get pasted into chats. */
export function curlOf({ path, body }: Question, needsKey: boolean): string {
  return [
    `curl ${quoted(new URL(path, location.href).href)}`,
    ...(needsKey ? ['-H "Authorization: Bearer $ORBITQ_API_KEY"'] : []),
    "-H 'Prefer: wait=900'",
    body instanceof File
      ? `--data-binary ${quoted(`@${body.name}`)}`
      : `-H 'Content-Type: application/json' -d ${quoted(JSON.stringify(body))}`,
  ].join(' \\\n  ');
}
