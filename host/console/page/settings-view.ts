// Edits the config file, and checks it while it is typed.

import type { ConfigMistake } from '../../config/load.js';
import type { Settings } from '../routes/settings.js';
import { ApiError, api, statusOf } from './api.js';
import { button, fill, h, toast } from './dom.js';
import { act, card, type View } from './parts.js';

const TYPING_MS = 600;
const NOTES = {
  none: 'Editing from this page is turned off.',
  safe: 'Commands, file paths and [console] can be changed only in the file itself.',
  all: '[console] can be changed only in the file itself.',
};

export function settingsView(): View {
  const body = h('div');
  const editor = h('textarea', {
    class: 'editor',
    spellcheck: 'false',
    autocapitalize: 'off',
    wrap: 'off',
    'aria-label': 'Settings, in TOML',
  });
  const verdict = h('div', { class: 'verdict', role: 'status' });
  const saveButton = button('Save and apply', () => act(save), { class: 'primary' });
  let version = '';
  let savedText = '';
  let timer: number | undefined;

  function selectLine(line: number): void {
    const lines = editor.value.split('\n');
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    editor.focus();
    editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    editor.scrollTop = (editor.scrollHeight * (line - 4)) / lines.length;
  }

  function showVerdict(mistakes: ConfigMistake[]): void {
    const draw = ({ line, message }: ConfigMistake) =>
      h('li', {}, !!line && button(`Line ${line}`, () => selectLine(line), { class: 'small' }), h('span', {}, message));
    fill(
      verdict,
      mistakes.length
        ? h('ul', { class: 'problem' }, mistakes.map(draw))
        : h('p', { class: 'fine' }, 'The settings are valid.'),
    );
  }

  function take(settings: Settings): void {
    version = settings.version;
    editor.value = settings.text;
    savedText = editor.value;
    editor.readOnly = saveButton.hidden = settings.edit === 'none';
    saveButton.disabled = true;
    fill(verdict);
    const note = h('small', {}, `Saving applies them with no restart. ${NOTES[settings.edit]}`);
    fill(
      body,
      note,
      editor,
      verdict,
      h(
        'div',
        { class: 'actions' },
        button('Load the file again', () => act(load)),
        saveButton,
      ),
    );
  }

  async function load(): Promise<void> {
    take(await api<Settings>('GET', 'settings'));
  }

  async function check(): Promise<void> {
    const text = editor.value;
    const { mistakes } = await api<{ mistakes: ConfigMistake[] }>('POST', 'settings/check', { text });
    if (text === editor.value) showVerdict(mistakes);
  }

  async function save(): Promise<void> {
    clearTimeout(timer);
    try {
      take(await api<Settings>('PUT', 'settings', { text: editor.value, version }));
      toast('The settings are saved and in effect.');
    } catch (error) {
      if (error instanceof ApiError && error.body.mistakes) showVerdict(error.body.mistakes as ConfigMistake[]);
      throw error;
    }
  }

  editor.addEventListener('input', () => {
    saveButton.disabled = editor.value === savedText;
    clearTimeout(timer);
    timer = window.setTimeout(() => act(check), TYPING_MS);
  });
  addEventListener('beforeunload', (event) => editor.value !== savedText && event.preventDefault());
  return {
    element: card('Settings', body),
    async open() {
      if (editor.value !== savedText) return;
      await load().catch((error) => {
        if (![401, 403].includes(statusOf(error))) throw error;
        fill(
          body,
          h(
            'div',
            { class: 'row wrap' },
            h('p', {}, 'The settings may hold secrets, so they need a login.'),
            button('Show the settings', () => act(load), { class: 'primary' }),
          ),
        );
      });
    },
  };
}
