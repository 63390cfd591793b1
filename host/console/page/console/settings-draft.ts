// The settings as they are being edited: the file, and the changes to it. The changes outlive a reload and a lapsed
// login, and are made again to the file whenever that turns out to have changed.

import { useEffect, useRef, useState } from 'preact/hooks';
import type { Described } from '../../../config/description.js';
import type { Settings } from '../../routes/settings.js';
import { type Edits, editsOf, merged } from '../forms/edits.js';
import { api } from '../shared/api.js';
import { keep, kept } from '../shared/kept.js';

export const SETTINGS_DRAFT = 'settings';

interface Draft {
  file: Settings;
  text: string;
  /** Changes that clash with the file, until the user says which side to keep. */
  clashing?: Edits;
  news?: 'merged' | 'saved';
}

const POLL_MS = 2000;

/** A text area has only one kind of line end. */
const withPlainEnds = (settings: Settings): Settings => ({ ...settings, text: settings.text.replace(/\r\n?/g, '\n') });

function edited(file: Settings, edits: Edits | undefined): Draft {
  if (!edits) return { file, text: file.text };
  const { text, clashes } = merged(edits, file.text);
  if (clashes.length) return { file, text: file.text, clashing: edits };
  const isSameFile = `${edits.base}` === `${editsOf(file.text, '').base}`;
  return { file, text, news: isSameFile || text === file.text ? undefined : 'merged' };
}

const everyKey = ({ keys = [] }: Described): Described[] => keys.flatMap((each) => [each, ...everyKey(each)]);

/** Only a heading, or a plain key of the schema with no comment, is known to hold no secret. */
function secretTest(schema: Described): (line: string) => boolean {
  const keys = everyKey(schema);
  const isPlain = (name?: string) =>
    keys.some(({ key }) => key === name) &&
    !keys.some(({ key, secret, isGuarded }) => key === name && (secret || isGuarded));
  return (line) => !/^\s*(\[[[\w.]+\]+)?\s*$/.test(line) && !isPlain(/^\s*(\w+)\s*=[^#{]*$/.exec(line)?.[1]);
}

export function useSettingsDraft(first: Settings, schema: Described, isShown: boolean) {
  const [draft, setDraft] = useState(() => edited(withPlainEnds(first), kept<Edits>(SETTINGS_DRAFT)));
  const { file, text, clashing } = draft;
  const isChanged = text !== file.text || Boolean(clashing);
  /** An answer that was asked for before a save tells of a file that is gone. */
  const saves = useRef({ begun: 0, isBusy: false }).current;

  /** Resolves with whether the file has changed. */
  async function refresh(): Promise<boolean> {
    const { begun, isBusy } = saves;
    const newer = withPlainEnds(await api<Settings>('GET', 'settings'));
    if (isBusy || begun !== saves.begun) return false;
    setDraft((old) => {
      if (JSON.stringify(newer) === JSON.stringify(old.file)) return old;
      if (newer.text === old.file.text) return { ...old, file: newer };
      return edited(newer, old.clashing ?? (old.text === old.file.text ? undefined : editsOf(old.file.text, old.text)));
    });
    return newer.version !== file.version;
  }

  useEffect(() => {
    if (!isShown) return;
    // The frame says so if the station cannot be reached.
    const ask = () => document.hidden || refresh().catch(() => {});
    const timer = setInterval(ask, POLL_MS);
    void ask();
    return () => clearInterval(timer);
  }, [isShown]);

  useEffect(() => {
    // Clashing changes are kept already, as they were when the file changed under them.
    const isKept =
      clashing || keep(SETTINGS_DRAFT, isChanged ? editsOf(file.text, text, secretTest(schema)) : undefined);
    // Closing the tab would lose them. Signing out has forgotten them by now, and must not be held up.
    const warn = (event: Event) => isChanged && (!isKept || kept(SETTINGS_DRAFT)) && event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [file.text, text, clashing]);

  async function save(): Promise<void> {
    saves.begun++;
    saves.isBusy = true;
    try {
      const saved = withPlainEnds(await api<Settings>('PUT', 'settings', { text, version: file.version }));
      // What was typed meanwhile stays, as a change to what was saved.
      setDraft((old) => ({ file: saved, text: old.text, news: 'saved' }));
    } finally {
      saves.isBusy = false;
    }
  }

  return {
    ...draft,
    isChanged,
    refresh,
    save,
    setText: (wanted: string) =>
      setDraft((old) => ({ ...old, text: wanted, news: old.news === 'merged' ? old.news : undefined })),
    discard: () => setDraft((old) => edited(old.file, undefined)),
    settleClash: (side: 'mine' | 'theirs') =>
      setDraft((old) => ({ file: old.file, text: merged(old.clashing as Edits, old.file.text, side).text })),
  };
}
