import type { Answer } from '../api/answers.ts';
import type { Http } from '../api/http.ts';
import { curlOf } from '../text/curl.ts';
import { figure } from '../text/format.ts';
import type { Report } from '../views/view.ts';
import { copy } from './dialogs.ts';
import { button, fill, h } from './dom.ts';

function accuracyOf(answer: Answer): string {
  const { solver } = answer;
  const { error, errorKind } = solver;
  const method = solver.method.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  if (error === null) return `Approximate (${method}): its error is not known.`;
  if (errorKind === 'standardError') {
    const how = method === 'simulation' ? 'Simulated' : `Estimated (${method})`;
    const unit = 'infected' in answer ? ' devices in the average infected' : '';
    return `${how}: standard error up to ${figure(error)}${unit}.`;
  }
  return `Solved (${method}): error in probability ${errorKind === 'bound' ? 'at most' : 'estimated at'} ${figure(error)}.`;
}

function copyButton(label: string, text: () => string): HTMLElement {
  const element = button(label, async () => {
    if (!(await copy(text()))) return;
    fill(element, 'Copied');
    setTimeout(() => fill(element, label), 1500);
  });
  element.ariaLive = 'polite';
  return element;
}

function save(name: string, csv: Blob | string): void {
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** What goes under every answer: how exact it is, and the ways to take it elsewhere. */
export function footerOf(
  view: string,
  { asked, csv }: Report,
  http: Http,
  onError: (error: unknown) => void,
): HTMLElement[] {
  const download = async (): Promise<void> => {
    const table = csv?.() ?? (await (await http.send(`results/${asked[0].answer.id}?format=csv`)).blob());
    save(`orbitq-${view}.csv`, table);
  };
  const byError = asked.map(({ answer }) => answer).sort((a, b) => (a.solver.error ?? 0) - (b.solver.error ?? 0));
  const worstByMethod = new Map(byError.map((answer) => [answer.solver.method, accuracyOf(answer)]));
  return [
    h('p', { class: 'hint', 'data-testid': 'accuracy' }, [...worstByMethod.values()].join(' ')),
    h(
      'div',
      'actions',
      button('Download CSV', () => download().catch(onError)),
      copyButton('Copy as curl', () => asked.map((one) => curlOf(one, http.hasKey)).join('\n\n')),
      copyButton('Copy link', () => location.href),
    ),
  ];
}
