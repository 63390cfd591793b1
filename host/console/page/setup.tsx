// The first-run page: five screens, and then the station's console.

import './styles/base.css';
import './styles/parts.css';
import './styles/forms.css';
import './styles/setup.css';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Session } from '../routes/session.js';
import { newNotify } from './forms/notices.js';
import { CodeForm } from './setup/code.js';
import { answersOf, type Draft } from './setup/draft.js';
import { STEPS } from './setup/steps.js';
import { api } from './shared/api.js';
import { Button } from './shared/controls.js';
import { useApi } from './shared/hooks.js';
import { mount } from './shared/mount.js';

const FIRST_DRAFT: Draft = {
  role: 'listener',
  id: '',
  locations: [],
  strongestMhz: {},
  inputs: [],
  stream: '',
  feeds: ['nws'],
  output: '',
  notify: newNotify('ntfy'),
  password: '',
  repeated: '',
  isShared: false,
  isUnit: false,
};

const CONSOLE_WAIT_MS = 180_000;

/** On a unit, the station is a service of its own, which starts once this page's has ended. */
async function waitForConsole(): Promise<void> {
  for (const untilMs = Date.now() + CONSOLE_WAIT_MS; Date.now() < untilMs; ) {
    if ((await api<Session>('GET', 'session').catch(() => undefined))?.hasPassword) return;
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  throw new Error("The settings are saved, but the station does not answer. See tocsin-status.txt on the unit's card.");
}

async function finish(draft: Draft): Promise<void> {
  const { password } = draft;
  const { path } = await api<{ path: string }>('POST', 'setup/finish', {
    ...answersOf(draft),
    password: password || undefined,
  });
  if (draft.isUnit) await waitForConsole();
  // The console now has this address. If it cannot be signed into here, it will ask.
  if (password) await api('POST', 'session', { password }).catch(() => {});
  history.replaceState(null, '', path);
  location.reload();
}

function Questions({ isUnit }: { isUnit: boolean }) {
  const [draft, setDraft] = useState({ ...FIRST_DRAFT, isUnit, isShared: isUnit });
  const [{ index, isBusy, problem }, setState] = useState({ index: 0, isBusy: false, problem: '' });
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [index]);
  const { question, View, check } = STEPS[index] as (typeof STEPS)[number];
  const isLast = index === STEPS.length - 1;
  const go = (to: number, words = '') => setState({ index: to, isBusy: false, problem: words });

  const change = (changes: Partial<Draft>) => setDraft((old) => ({ ...old, ...changes }));

  async function next(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setState({ index, isBusy: true, problem: '' });
    try {
      const objection = await check?.(draft);
      if (objection) go(index, `${objection}`);
      else if (isLast) await finish(draft);
      else go(index + 1);
    } catch (error) {
      go(index, (error as Error).message);
    }
  }

  return (
    <>
      <ol class="steps" aria-label="Steps">
        {STEPS.map(({ name }, at) => (
          <li key={name} class={at <= index ? 'reached' : undefined} aria-current={at === index ? 'step' : undefined}>
            {name}
          </li>
        ))}
      </ol>
      <form class="card" onSubmit={next} onInput={() => problem && go(index)}>
        <h2 id="question" ref={heading} tabIndex={-1}>
          {question}
        </h2>
        <View draft={draft} change={change} />
        <p class="problem" role="alert">
          {problem || null}
        </p>
        <div class="actions">
          {index > 0 && (
            <Button isOff={isBusy} onPress={() => go(index - 1)}>
              Back
            </Button>
          )}
          <button type="submit" class="primary" aria-disabled={isBusy}>
            {!isLast ? 'Next' : isBusy ? 'Starting…' : 'Start the station'}
          </button>
        </div>
      </form>
    </>
  );
}

function Setup() {
  const { value: session, error } = useApi<Session>('session');
  const { isUnit } = useApi<{ isUnit: boolean }>('setup').value ?? {};
  const isOut = session?.scope === null;
  return (
    <>
      <header>
        <img src="/assets/icon.svg" alt="" />
        <h1>Set up Tocsin</h1>
      </header>
      <main class="stack">
        {session?.scope && isUnit !== undefined && <Questions isUnit={isUnit} />}
        {isOut && isUnit && <CodeForm />}
        {(error || (isOut && isUnit === false)) && (
          <p class="card">
            {error?.message ?? 'Open the latest one-time link that tocsin setup printed. Each link works once.'}
          </p>
        )}
      </main>
    </>
  );
}

mount(<Setup />);
