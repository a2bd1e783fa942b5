import { button, type Child, h, newId } from './dom.ts';

/** Shows a modal form, and tells whether it was submitted. */
function ask(title: string, content: (dismiss: () => void) => Child[]): Promise<boolean> {
  const id = newId();
  const form = h(
    'form',
    { method: 'dialog', class: 'stack' },
    h('h2', { id }, title),
    ...content(() => dialog.close()),
  );
  const dialog = document.body.appendChild(h('dialog', { 'aria-labelledby': id }, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    });
  });
}

const submit = (label: string): HTMLElement => h('button', { class: 'primary', value: 'yes' }, label);

export async function askForKey(wasRefused: boolean): Promise<string | undefined> {
  // The pattern admits what a header can carry.
  const box = h('input', {
    type: 'password',
    required: true,
    pattern: ' *[!-~][ -~]*',
    autocomplete: 'off',
    'aria-label': 'API key',
  });
  const given = await ask('This service needs an API key', (dismiss) => [
    h('p', 'hint', 'Ask whoever runs it. The key is kept for this tab only, and is never part of a link.'),
    h('div', 'control', box),
    wasRefused && h('p', { class: 'fault', role: 'alert' }, 'That key was not accepted.'),
    h('div', 'actions', submit('Use this key'), button('Not now', dismiss)),
  ]);
  return given ? box.value.trim() : undefined;
}

/** Tells whether the text is on the clipboard. Browsers forbid that over plain HTTP, so there it is shown to copy. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const area = h('textarea', { readonly: true, rows: 8, 'aria-label': 'Text to copy' }, text);
    area.addEventListener('focus', () => area.select());
    await ask('Copy this', () => [area, h('div', 'actions', submit('Done'))]);
    return false;
  }
}
