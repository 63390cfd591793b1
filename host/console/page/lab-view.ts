// Takes a recording, and shows its lab report.

import { api } from './api.js';
import { fill, h } from './dom.js';
import { act, card, type View } from './parts.js';

export function labView(): View {
  const picker = h('input', { type: 'file', class: 'unseen', 'aria-label': 'Recording to analyse' });
  const state = h('p', { role: 'status' });
  const result = h('div');
  const zone = h(
    'label',
    { class: 'drop' },
    picker,
    h('strong', {}, 'Drop a recording here, or choose one'),
    h(
      'small',
      {},
      'WAV, MP3, Ogg or FLAC. The report says why it does or does not decode, and whether it is within the rules. Nothing is aired.',
    ),
  );

  async function analyse(file: File): Promise<void> {
    state.textContent = `Analysing ${file.name}…`;
    fill(result);
    try {
      const { page } = await api<{ page: string }>('POST', `lab?name=${encodeURIComponent(file.name)}`, file);
      const save = h('a', { href: page, download: `${file.name}.html`, class: 'button' }, 'Save the report');
      fill(
        result,
        h('div', { class: 'actions' }, save),
        h('iframe', { src: page, sandbox: '', title: `Lab report on ${file.name}` }),
      );
    } finally {
      state.textContent = '';
      picker.value = '';
    }
  }

  const take = (file?: File) => file && act(() => analyse(file));
  picker.addEventListener('change', () => take(picker.files?.[0]));
  zone.addEventListener('dragover', (event) => {
    event.preventDefault();
    zone.classList.add('over');
  });
  zone.addEventListener('dragleave', () => zone.classList.remove('over'));
  zone.addEventListener('drop', (event) => {
    event.preventDefault();
    zone.classList.remove('over');
    void take(event.dataTransfer?.files[0]);
  });
  return { element: card('Lab report', zone, state, result) };
}
