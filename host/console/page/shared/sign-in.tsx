// Asks for the password, or says where the one-time link is.

import type { Session } from '../../routes/session.js';
import { api, statusOf } from './api.js';
import { Button, DialogForm, Field } from './controls.js';
import { ask, toast } from './dialogs.js';
import { WORDS, type Words } from './words.js';

/** Resolves with whether the user is now signed in. The window then gets a `session` event. */
export async function signIn(words: Words = WORDS.en): Promise<boolean> {
  const session = await api<Session>('GET', 'session').catch(() => undefined);
  const submit = (data: FormData) => api('POST', 'session', { password: data.get('password') });
  const isIn = await ask(words.signIn, (close) =>
    session?.hasPassword === false ? (
      <>
        <p>{words.useLink}</p>
        <p>
          {words.setPassword} <code>tocsin access password</code>
        </p>
        <div class="actions">
          <Button onPress={() => close(false)}>{words.cancel}</Button>
        </div>
      </>
    ) : (
      <DialogForm yes={words.signIn} no={words.cancel} submit={submit} close={close}>
        <Field label={words.password}>
          {(link) => <input {...link} name="password" type="password" autocomplete="current-password" required />}
        </Field>
      </DialogForm>
    ),
  );
  dispatchEvent(new Event('session'));
  return isIn;
}

/** Work that needs a login asks for it, and is then tried again. */
export async function signedIn<Result>(work: () => Promise<Result>, words?: Words): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (statusOf(error) === 401 && (await signIn(words))) return work();
    throw error;
  }
}

/** Runs what a control does, and shows its failure. */
export async function act(work: () => Promise<unknown>, words?: Words): Promise<void> {
  await signedIn(work, words).catch((error: Error) => statusOf(error) === 401 || toast(error.message, 'bad'));
}
