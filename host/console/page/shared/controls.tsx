// Buttons, fields and forms.

import type { ButtonHTMLAttributes, ComponentChildren, Ref } from 'preact';
import { useId, useState } from 'preact/hooks';

type ButtonProps = Omit<ButtonHTMLAttributes<HTMLButtonElement>, 'onClick'> & {
  onPress(): unknown;
  isOff?: boolean;
  buttonRef?: Ref<HTMLButtonElement>;
};

/** It takes no second press while the first is at work. It is never `disabled`, which would lose the focus. */
export function Button({ onPress, isOff, buttonRef, ...rest }: ButtonProps) {
  const [isBusy, setBusy] = useState(false);
  async function press(): Promise<void> {
    const work = isBusy || isOff ? undefined : onPress();
    if (!(work instanceof Promise)) return;
    setBusy(true);
    await work.finally(() => setBusy(false));
  }
  return (
    <button ref={buttonRef} type="button" aria-disabled={isBusy || isOff || undefined} onClick={press} {...rest} />
  );
}

interface FieldProps {
  label: string;
  hint?: ComponentChildren;
  problem?: string;
  /** The control, which takes these attributes. */
  children(link: { id: string; 'aria-describedby'?: string; 'aria-invalid'?: true }): ComponentChildren;
}

export function Field({ label, hint, problem, children }: FieldProps) {
  const id = useId();
  const note = problem ?? hint;
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({
        id,
        'aria-describedby': note ? `${id}-note` : undefined,
        'aria-invalid': problem ? true : undefined,
      })}
      {note && (
        <small id={`${id}-note`} class={problem && 'problem'}>
          {note}
        </small>
      )}
    </div>
  );
}

interface DialogFormProps {
  yes: string;
  no?: string;
  /** If it fails, the form stays as it is and says why. */
  submit(data: FormData): Promise<unknown>;
  close(isYes: boolean): void;
  children: ComponentChildren;
}

export function DialogForm({ yes, no = 'Cancel', submit, close, children }: DialogFormProps) {
  const [{ isBusy, problem }, setState] = useState({ isBusy: false, problem: '' });
  function send(event: Event): void {
    event.preventDefault();
    if (isBusy) return;
    const form = event.currentTarget as HTMLFormElement;
    setState({ isBusy: true, problem: '' });
    submit(new FormData(form)).then(
      () => close(true),
      ({ message }: Error) => {
        setState({ isBusy: false, problem: message });
        form.querySelector<HTMLInputElement>('[type=password]')?.select();
      },
    );
  }
  return (
    <form onSubmit={send}>
      {children}
      <p class="problem" role="alert">
        {problem}
      </p>
      <div class="actions">
        <Button onPress={() => close(false)}>{no}</Button>
        <button type="submit" class="primary" aria-disabled={isBusy}>
          {yes}
        </button>
      </div>
    </form>
  );
}
