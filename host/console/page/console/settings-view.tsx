// Edits the config file, and checks it while it is changed.

import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { ConfigMistake } from '../../../config/load.js';
import { sentence } from '../../../station/tell/month-tables.js';
import type { Settings, Verdict } from '../../routes/settings.js';
import { ConfigForms } from '../forms/config-forms.js';
import { ApiError, api, statusOf } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { confirmed, toast } from '../shared/dialogs.js';
import { useApi, useSettled } from '../shared/hooks.js';
import { act, signIn } from '../shared/sign-in.js';
import { Card, Problem, useLive } from './parts.js';
import { selectLine, TextEditor } from './text-editor.js';

const NOTES = {
  none: 'Editing from this page is turned off.',
  safe: 'Saving applies them with no restart. Commands, file paths and [console] can be changed only in the file itself.',
  all: 'Saving applies them with no restart. [console] can be changed only in the file itself.',
};
export const SETTINGS_DRAFT = 'settings';
const MODES = ['Forms', 'Text'] as const;
const TYPING_MS = 500;

/** A text area has only one kind of line end. */
const withPlainEnds = (settings: Settings): Settings => ({ ...settings, text: settings.text.replace(/\r\n?/g, '\n') });

function Editing({ file }: { file: Settings }) {
  const [saved, setSaved] = useState(() => withPlainEnds(file));
  const [text, setText] = useState(saved.text);
  const [verdict, setVerdict] = useState<Verdict & { text: string }>();
  const isReadOnly = saved.edit === 'none';
  const [mode, setMode] = useState<(typeof MODES)[number]>(isReadOnly ? 'Text' : 'Forms');
  const [wanted, setWanted] = useState<{ line: number }>();
  const area = useRef<HTMLTextAreaElement>(null);
  const isChanged = text !== saved.text;
  const mistakes = (isChanged && verdict?.mistakes) || [];

  function take(settings: Settings): void {
    setSaved(withPlainEnds(settings));
    setText(withPlainEnds(settings).text);
    setVerdict(undefined);
  }

  // An edit made elsewhere is taken up, unless there is one here to lose.
  useEffect(() => {
    if (!isChanged) take(file);
  }, [file]);

  const settled = useSettled(text, TYPING_MS);
  useEffect(() => {
    if (settled === saved.text) return;
    let isCurrent = true;
    api<Verdict>('POST', 'settings/check', { text: settled }).then(
      (answer) => isCurrent && setVerdict({ ...answer, text: settled }),
      // Saving will say what is wrong.
      () => isCurrent && setVerdict(undefined),
    );
    return () => {
      isCurrent = false;
    };
  }, [settled]);

  useEffect(() => {
    const warn = (event: Event) => isChanged && event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [isChanged]);

  async function save(): Promise<void> {
    try {
      take(await api<Settings>('PUT', 'settings', { text, version: saved.version }));
      toast('The settings are saved and in effect.');
    } catch (error) {
      if (error instanceof ApiError && error.body.mistakes)
        setVerdict({ text, mistakes: error.body.mistakes as ConfigMistake[], warnings: [] });
      throw error;
    }
  }

  async function discard(): Promise<void> {
    if (await confirmed('Discard your changes?', <p>The file is loaded again as it is now.</p>, 'Discard'))
      await act(async () => take(await api<Settings>('GET', 'settings')));
  }

  useEffect(() => {
    if (wanted && area.current) selectLine(area.current, wanted.line);
  }, [wanted]);

  function showLine(line: number): void {
    setMode('Text');
    setWanted({ line });
  }

  const modes = !isReadOnly && (
    <div class="modes">
      {MODES.map((each) => (
        <Button key={each} class="small" aria-pressed={each === mode} onPress={() => setMode(each)}>
          {each}
        </Button>
      ))}
    </div>
  );
  return (
    <div class="stack narrow">
      <Card title="Settings" aside={modes}>
        <small>{NOTES[saved.edit]}</small>
        {mode === 'Text' && (
          <TextEditor text={text} mistakes={mistakes} isReadOnly={isReadOnly} area={area} onText={setText} />
        )}
      </Card>
      {mode === 'Forms' && (
        <ConfigForms
          text={text}
          savedVersion={saved.version}
          mistakes={mistakes}
          arePathsLocked={saved.edit !== 'all'}
          onText={setText}
        />
      )}
      {!isReadOnly && (
        <section class={isChanged ? 'card saving unsaved' : 'card saving'} aria-label="Saving">
          <div class="verdict" role="status">
            {mistakes.map(({ line, message }) => (
              <p key={`${line} ${message}`} class="problem">
                {line && (
                  <Button class="small" onPress={() => showLine(line)}>
                    Line {line}
                  </Button>
                )}
                <span>{message}</span>
              </p>
            ))}
            {isChanged &&
              verdict?.warnings.map((warning) => (
                <p key={warning} class="caution">
                  {sentence(warning)}.
                </p>
              ))}
            {!isChanged && <p class="empty">No changes.</p>}
            {isChanged && verdict?.text === text && !mistakes.length && <p class="fine">Valid, and not saved yet.</p>}
          </div>
          <div class="actions">
            <Button isOff={!isChanged} onPress={discard}>
              Discard
            </Button>
            <Button class="primary" isOff={!isChanged} onPress={() => act(save)}>
              Save and apply
            </Button>
          </div>
        </section>
      )}
    </div>
  );
}

export function SettingsView({ isShown }: { isShown: boolean }) {
  const { scope } = useLive().session;
  const { value: file, error } = useApi<Settings>('settings', `${isShown} ${scope}`);
  // The frame draws again at each poll, which the forms need not.
  const editing = useMemo(() => file && <Editing file={file} />, [file]);
  if (editing) return editing;
  return (
    <Card title="Settings">
      {[401, 403].includes(statusOf(error)) ? (
        <div class="row wrap">
          <p>The settings may hold secrets, so they need a login.</p>
          <Button class="primary" onPress={signIn}>
            Show the settings
          </Button>
        </div>
      ) : (
        <Problem error={error} />
      )}
    </Card>
  );
}
