// Questions that wait for an answer, and brief messages.

import { type ComponentChildren, render } from 'preact';

/** Shows a modal, and resolves with whether it was closed with a yes. */
export function ask(title: string, content: (close: (isYes: boolean) => void) => ComponentChildren): Promise<boolean> {
  const dialog = document.body.appendChild(document.createElement('dialog'));
  dialog.ariaLabel = title;
  render(
    <>
      <h2>{title}</h2>
      {content((isYes) => dialog.close(isYes ? 'yes' : ''))}
    </>,
    dialog,
  );
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => {
      render(null, dialog);
      dialog.remove();
      resolve(dialog.returnValue === 'yes');
    }),
  );
}

/** The focus starts on the safe answer. */
export const confirmed = (title: string, content: ComponentChildren, yes: string, no = 'Cancel'): Promise<boolean> =>
  ask(title, (close) => (
    <>
      {content}
      <div class="actions">
        <button type="button" autofocus onClick={() => close(false)}>
          {no}
        </button>
        <button type="button" class="danger" onClick={() => close(true)}>
          {yes}
        </button>
      </div>
    </>
  ));

let toastTimer: number | undefined;

export function toast(message: string, tone: 'good' | 'bad' = 'good'): void {
  const place = document.getElementById('toasts') as HTMLElement;
  render(<p class={tone}>{message}</p>, place);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => render(null, place), tone === 'bad' ? 12_000 : 5000);
}
