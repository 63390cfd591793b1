// Asks for the code on a unit's card.

import { useState } from 'preact/hooks';
import { api } from '../shared/api.js';
import { Field } from '../shared/controls.js';

export function CodeForm() {
  const [code, setCode] = useState('');
  const [problem, setProblem] = useState('');
  function submit(event: Event): void {
    event.preventDefault();
    api<{ path: string }>('POST', 'setup/code', { code }).then(
      ({ path }) => location.replace(path),
      ({ message }) => setProblem(message),
    );
  }
  return (
    <form class="card" onSubmit={submit}>
      <h2>Is this your unit?</h2>
      <Field
        label="One-time code"
        hint="It was shown when you made the image or installed the package. It is also in tocsin-status.txt on the unit's card. A container prints it in its log."
      >
        {(link) => (
          <input
            {...link}
            required
            autocomplete="off"
            autocapitalize="characters"
            spellcheck={false}
            placeholder="XXXX-XXXX-XXXX"
            value={code}
            onInput={({ currentTarget }) => setCode(currentTarget.value)}
          />
        )}
      </Field>
      <p class="problem" role="alert">
        {problem || null}
      </p>
      <div class="actions">
        <button type="submit" class="primary">
          Begin
        </button>
      </div>
    </form>
  );
}
