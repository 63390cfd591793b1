// Edits the config file, and checks it while it is changed.

import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Described } from '../../../config/description.js';
import type { ConfigMistake } from '../../../config/load.js';
import { sentence } from '../../../station/record/words.js';
import type { Settings, Verdict } from '../../routes/settings.js';
import { ConfigForms, isMarked } from '../forms/config-forms.js';
import { type Merged, merged } from '../forms/edits.js';
import { showFirstProblem } from '../forms/table-form.js';
import { valuesOf } from '../forms/toml-edit.js';
import { ApiError, api, statusOf } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { confirmed } from '../shared/dialogs.js';
import { useApi, useSettled } from '../shared/hooks.js';
import { kept } from '../shared/kept.js';
import { signedIn, signIn } from '../shared/sign-in.js';
import { Card, Problem, useLive } from './parts.js';
import { SETTINGS_DRAFT, useSettingsDraft } from './settings-draft.js';
import { selectLine, TextEditor } from './text-editor.js';

const NOTES = {
  none: 'Editing from this page is turned off.',
  safe: 'Changes take effect when you save them. Commands, file paths and [console] can be changed only in the file itself.',
  all: 'Changes take effect when you save them. [console] can be changed only in the file itself.',
};
const MODES = ['Forms', 'Text'] as const;
const TYPING_MS = 500;
const NO_VERDICT: Verdict = { mistakes: [], warnings: [], deadRules: [] };

const Warnings = ({ warnings }: { warnings: string[] }) =>
  warnings.map((warning) => (
    <p key={warning} class="caution">
      {sentence(warning)}.
    </p>
  ));

function Clash({ clashes, settle }: Pick<Merged, 'clashes'> & { settle(side: 'mine' | 'theirs'): void }) {
  const side = (title: string, lines: string[]) => (
    <div>
      <small>{title}</small>
      <pre>{lines.join('\n').trim() || '(removed)'}</pre>
    </div>
  );
  return (
    <Card title="Settings">
      <p class="caution" role="alert">
        The file was changed elsewhere, in the same lines that you changed here. Choose which to keep. All other
        changes, yours and theirs, are kept either way, and nothing is saved yet.
      </p>
      {clashes.map(({ mine, theirs }, index) => (
        <div key={index} class="clash">
          {side('Yours', mine)}
          {side('In the file now', theirs)}
        </div>
      ))}
      <div class="actions">
        <Button onPress={() => settle('mine')}>Keep mine</Button>
        <Button onPress={() => settle('theirs')}>Keep the file's</Button>
      </div>
    </Card>
  );
}

function Editing({ first, schema, isShown }: { first: Settings; schema: Described; isShown: boolean }) {
  const draft = useSettingsDraft(first, schema, isShown);
  const { file, text, isChanged, clashing, news } = draft;
  const [checked, setChecked] = useState<Verdict & { text: string }>();
  /** Why this text was not saved, where no mistake in it says so. */
  const [failure, setFailure] = useState<{ text: string; words: string }>();
  const isReadOnly = file.edit === 'none';
  const [mode, setMode] = useState<(typeof MODES)[number]>(isReadOnly ? 'Text' : 'Forms');
  const [wanted, setWanted] = useState<{ line?: number }>();
  const area = useRef<HTMLTextAreaElement>(null);
  const verdict = isChanged || checked?.text === text ? (checked ?? NO_VERDICT) : file;

  const settled = useSettled(text, TYPING_MS);
  useEffect(() => {
    if (settled === file.text) return setChecked(undefined);
    let isCurrent = true;
    api<Verdict>('POST', 'settings/check', { text: settled }).then(
      (answer) => isCurrent && setChecked({ ...answer, text: settled }),
      // Saving will say what is wrong.
      () => isCurrent && setChecked(undefined),
    );
    return () => {
      isCurrent = false;
    };
  }, [settled, file.text]);

  useEffect(() => {
    if (wanted?.line && area.current) selectLine(area.current, wanted.line);
    else if (wanted) showFirstProblem();
  }, [wanted]);

  async function save(): Promise<void> {
    setFailure(undefined);
    try {
      await signedIn(draft.save);
    } catch (error) {
      const mistakes = error instanceof ApiError && (error.body.mistakes as ConfigMistake[] | undefined);
      if (mistakes) {
        setChecked({ ...NO_VERDICT, mistakes, text });
        setWanted({ line: mode === 'Text' ? mistakes[0]?.line : undefined });
      } else if (statusOf(error) !== 401) setFailure({ text, words: (error as Error).message });
      // If the file has changed, the changes are now made to the new one, and the page says so.
      if (statusOf(error) === 409 && (await draft.refresh().catch(() => false))) setFailure(undefined);
    }
  }

  async function discard(): Promise<void> {
    if (await confirmed('Discard your changes?', <p>The file is shown again as it is now.</p>, 'Discard'))
      draft.discard();
  }

  function showLine(line: number): void {
    setMode('Text');
    setWanted({ line });
  }

  if (clashing)
    return (
      <div class="stack narrow">
        <Clash clashes={merged(clashing, file.text).clashes} settle={draft.settleClash} />
      </div>
    );
  const values = mode === 'Forms' && verdict.mistakes.length ? valuesOf(text) : undefined;
  const unmarked = verdict.mistakes.filter((mistake) => !isMarked(mistake, schema, values));
  const markedCount = verdict.mistakes.length - unmarked.length;
  const canSave = isChanged || !file.isRunning;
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
        <small>{NOTES[file.edit]}</small>
        <p>
          <a href="/api/backup" download>
            Download a backup
          </a>{' '}
          of the settings, journal and audio. It holds the station's secrets, so keep it safe.
        </p>
        {!file.isRunning && (
          <p class="caution" role="alert">
            The file differs from the settings that the station is running on. This page shows the file.{' '}
            {file.mistakes.length ? 'Correct its mistakes, and then ' : 'To put it into effect, '}
            {isReadOnly ? 'reload the station.' : 'press "Save and apply".'}
          </p>
        )}
        <Warnings warnings={file.warnings} />
        {mode === 'Text' && (
          <TextEditor
            text={text}
            mistakes={verdict.mistakes}
            isReadOnly={isReadOnly}
            area={area}
            onText={draft.setText}
          />
        )}
      </Card>
      {mode === 'Forms' && (
        <ConfigForms
          schema={schema}
          text={text}
          verdict={verdict}
          isGuarded={file.edit !== 'all'}
          onText={draft.setText}
        />
      )}
      {!isReadOnly && (
        <section class={canSave || news ? 'card saving unsaved' : 'card saving'} aria-label="Saving">
          <div class="verdict" role="status">
            {failure?.text === text && <p class="problem">{failure.words}</p>}
            {markedCount > 0 && (
              <p class="problem">
                <Button class="small" onPress={() => setWanted({})}>
                  Show
                </Button>
                <span>{markedCount === 1 ? 'One setting needs' : `${markedCount} settings need`} attention.</span>
              </p>
            )}
            {unmarked.map(({ line, message }) => (
              <p key={`${line} ${message}`} class="problem">
                {line && (
                  <Button class="small" onPress={() => showLine(line)}>
                    Line {line}
                  </Button>
                )}
                <span>{message}</span>
              </p>
            ))}
            {isChanged && news === 'merged' && (
              <p class="caution">
                The file was changed elsewhere. The page now has those changes and yours. Look it over, and save.
              </p>
            )}
            {!canSave && news === 'saved' && <p class="fine">The settings are saved and in effect.</p>}
            {(isChanged || news === 'saved') && <Warnings warnings={verdict.warnings} />}
            {!isChanged && news !== 'saved' && <p class="empty">No changes.</p>}
            {isChanged && checked?.text === text && !verdict.mistakes.length && (
              <p class="fine">Valid, and not saved yet.</p>
            )}
          </div>
          <div class="actions">
            <Button isOff={!isChanged} onPress={discard}>
              Discard
            </Button>
            <Button class="primary" isOff={!canSave} onPress={save}>
              Save and apply
            </Button>
          </div>
        </section>
      )}
    </div>
  );
}

function SignedIn({ isShown }: { isShown: boolean }) {
  const [tries, setTries] = useState(0);
  const [file, forms] = [useApi<Settings>('settings', tries), useApi<Described>('forms', tries)];
  const [first, schema] = [file.value, forms.value];
  // The frame draws again at each poll, which the forms need not.
  const editing = useMemo(
    () => first && schema && <Editing first={first} schema={schema} isShown={isShown} />,
    [first, schema, isShown],
  );
  const error = file.error ?? forms.error;
  return (
    editing ?? (
      <Card title="Settings">
        <Problem error={error} />
        {error && <Button onPress={() => setTries(tries + 1)}>Try again</Button>}
      </Card>
    )
  );
}

/** When the login ends, the file leaves the page and its memory. */
export function SettingsView({ isShown }: { isShown: boolean }) {
  if (useLive().session.scope === 'full') return <SignedIn isShown={isShown} />;
  return (
    <Card title="Settings">
      <div class="row wrap">
        <p>
          The settings may hold secrets, so they need a login.
          {kept(SETTINGS_DRAFT) !== undefined && ' Your unsaved changes will be there once you sign in.'}
        </p>
        <Button class="primary" onPress={signIn}>
          Show the settings
        </Button>
      </div>
    </Card>
  );
}
