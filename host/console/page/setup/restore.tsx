// Takes a backup in place of the questions, for a unit with a new card.

import { useState } from 'preact/hooks';
import type { RestoreAnswer } from '../../setup/restore.js';
import { api, statusOf } from '../shared/api.js';
import { Field } from '../shared/controls.js';
import { confirmed } from '../shared/dialogs.js';

async function send(file: File): Promise<RestoreAnswer | undefined> {
  try {
    return await api<RestoreAnswer>('POST', 'setup/restore', file);
  } catch (error) {
    if (statusOf(error) === 0) throw new Error('The upload broke off. Check the network, and choose the file again.');
    if (statusOf(error) !== 412) throw error;
    const words = (
      <p>This unit still has the files of an earlier station. They will be moved into a folder beside it.</p>
    );
    if (!(await confirmed('Replace the earlier station?', words, 'Replace'))) return undefined;
    return api<RestoreAnswer>('POST', 'setup/restore?replace=true', file);
  }
}

export function RestoreForm({ onRestored }: { onRestored(answer: RestoreAnswer): void }) {
  const [{ isBusy, problem }, setState] = useState<{ isBusy?: boolean; problem?: string }>({});
  async function take({ currentTarget: picker }: { currentTarget: HTMLInputElement }): Promise<void> {
    const [file] = picker.files ?? [];
    if (!file || isBusy) return;
    setState({ isBusy: true });
    try {
      const answer = await send(file);
      setState({});
      if (answer) onRestored(answer);
    } catch (error) {
      setState({ problem: (error as Error).message });
    }
    // So that the same file can be chosen again.
    picker.value = '';
  }
  return (
    <section class="card">
      <Field
        label="Or restore a backup"
        hint="From tocsin backup, or from the Settings tab of the old station's console."
      >
        {(link) => <input {...link} type="file" onChange={take} />}
      </Field>
      <p role="status">{isBusy && 'Sending and checking the backup. A large one takes some minutes.'}</p>
      <p class="problem" role="alert">
        {problem}
      </p>
    </section>
  );
}

export function RestoreResult({ station, madeAt, notes, console: served }: RestoreAnswer) {
  return (
    <section class="card" role="status">
      <h2>{station} is restored</h2>
      <p>It is as it was on {new Date(madeAt).toLocaleString()}, and it is starting now.</p>
      {notes.map((note) => (
        <p key={note} class="caution">
          {note}
        </p>
      ))}
      {served ? (
        <p>
          In a minute,{' '}
          <a href={`${served.isSecure ? 'https' : 'http'}://${location.hostname}:${served.port}/`}>open the console</a>,
          and sign in with its old password.
        </p>
      ) : (
        <p>
          Its console is not open to other machines. To open it, set listen = "0.0.0.0:8520" under [console], and a
          password.
        </p>
      )}
    </section>
  );
}
