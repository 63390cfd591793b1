// Asks for the password, or says where the one-time link is.

import type { Session } from '../routes/session.js';
import { api } from './api.js';
import { button, field, h, openDialog } from './dom.js';
import { WORDS, type Words } from './words.js';

/** Resolves with whether the user is now signed in. */
export async function signIn(words: Words = WORDS.en): Promise<boolean> {
  const session = await api<Session>('GET', 'session').catch(() => undefined);
  const password = h('input', { type: 'password', autocomplete: 'current-password', required: true, autofocus: true });
  const problem = h('p', { class: 'problem', role: 'alert' });
  const submit = async (event: Event) => {
    event.preventDefault();
    await api('POST', 'session', { password: password.value }).then(
      () => dialog.close('yes'),
      (error: Error) => {
        problem.textContent = error.message;
        password.select();
      },
    );
  };
  const close = button(words.cancel, () => dialog.close());
  const dialog = openDialog(
    words.signIn,
    session?.hasPassword === false
      ? [
          h('p', {}, words.useLink),
          h('p', {}, words.setPassword, ' ', h('code', {}, 'tocsin access password')),
          h('div', { class: 'actions' }, close),
        ]
      : h(
          'form',
          { onsubmit: submit },
          field(words.password, password),
          problem,
          h('div', { class: 'actions' }, close, h('button', { class: 'primary' }, words.signIn)),
        ),
  );
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes')));
}
