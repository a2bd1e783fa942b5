import { fill, h } from './dom.ts';

/** Takes a file that is dropped on it, or chosen by click or keyboard. */
export function dropZone(label: string, hint: string, onFile: (file: File) => void): HTMLElement {
  const picker = h('input', { type: 'file', class: 'unseen' });
  const note = h('span', 'hint', hint);
  const zone = h('label', 'drop', picker, h('strong', {}, label), note);
  const take = (files?: FileList | null): void => {
    if (files?.length === 1) onFile(files[0]);
    fill(note, files && files.length > 1 ? 'Drop one file at a time.' : hint);
  };
  picker.addEventListener('change', () => {
    take(picker.files);
    picker.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    zone.addEventListener(type, (event) => {
      event.preventDefault();
      zone.classList.toggle('over', type === 'dragover');
      if (type === 'drop') take(event.dataTransfer?.files);
    });
  }
  return zone;
}
