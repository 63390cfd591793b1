// The first-run page: five screens, and then the station's console.

import './styles/base.css';
import './styles/parts.css';
import './styles/forms.css';
import './styles/setup.css';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { ConfigMistake } from '../../config/load.js';
import type { Session } from '../routes/session.js';
import type { RestoreAnswer } from '../setup/restore.js';
import { newNotify } from './forms/notices.js';
import { showFirstProblem } from './forms/table-form.js';
import { CodeForm } from './setup/code.js';
import { answersOf, type Draft } from './setup/draft.js';
import { RestoreForm, RestoreResult } from './setup/restore.js';
import { STEPS } from './setup/steps.js';
import { ApiError, api, statusOf } from './shared/api.js';
import { Button } from './shared/controls.js';
import { useApi } from './shared/hooks.js';
import { keep, useKept } from './shared/kept.js';
import { mount } from './shared/mount.js';

const DRAFT = 'setup';
const FIRST_DRAFT: Draft = {
  step: 0,
  role: 'listener',
  id: '',
  locations: [],
  strongestMhz: {},
  inputs: [],
  split: [],
  stream: '',
  feeds: ['nws'],
  output: '',
  speaker: '',
  service: 'ntfy',
  notices: { ntfy: newNotify('ntfy') },
  password: '',
  repeated: '',
  isShared: false,
  isUnit: false,
};

interface State {
  isBusy?: boolean;
  problem?: string;
  /** These are marked at their fields. */
  mistakes?: ConfigMistake[];
}

const SIGNED_OUT =
  'The setup has been restarted. Open its new link, or reload, in this same tab: your answers are kept.';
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
  keep(DRAFT, undefined);
  if (draft.isUnit) await waitForConsole();
  // The console now has this address. If it cannot be signed into here, it will ask.
  if (password) await api('POST', 'session', { password }).catch(() => {});
  history.replaceState(null, '', path);
  location.reload();
}

function Questions({ isUnit }: { isUnit: boolean }) {
  const [draft, keepChanges] = useKept<Draft>(DRAFT, () => ({ ...FIRST_DRAFT, isUnit, isShared: isUnit }), [
    'password',
    'repeated',
    'isUnit',
  ]);
  const [{ isBusy, problem, mistakes }, setState] = useState<State>({});
  const [restored, setRestored] = useState<RestoreAnswer>();
  const index = draft.step;
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), [index]);
  useEffect(() => mistakes && showFirstProblem(), [mistakes]);
  const { question, View, check } = STEPS[index] as (typeof STEPS)[number];
  const isLast = index === STEPS.length - 1;

  function change(changes: Partial<Draft>): void {
    keepChanges(changes);
    // The strongest channel changes by itself, and that answers no objection.
    if (!changes.strongestMhz) setState((old) => (old.isBusy ? old : {}));
  }

  // Each step has its entry in the history, so the browser's Back is the page's Back.
  useEffect(() => {
    history.replaceState({ ...history.state, step: index }, '');
    const follow = ({ state }: PopStateEvent) => change({ step: state?.step ?? 0 });
    addEventListener('popstate', follow);
    return () => removeEventListener('popstate', follow);
  }, [index]);
  const back = () => (history.state?.followsStep ? history.back() : change({ step: index - 1 }));

  async function next(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    setState({ isBusy: true });
    try {
      const objection = await check?.(draft);
      if (objection) return setState({ problem: `${objection}` });
      if (isLast) return await finish(draft);
      history.pushState({ step: index + 1, followsStep: true }, '');
      setState({});
      change({ step: index + 1 });
    } catch (error) {
      const found = error instanceof ApiError ? (error.body.mistakes as ConfigMistake[] | undefined) : undefined;
      if (found?.every(({ path }) => path?.[0] === STEPS[index]?.marks)) setState({ mistakes: found });
      else setState({ problem: statusOf(error) === 401 ? SIGNED_OUT : (error as Error).message });
    }
  }

  if (restored) return <RestoreResult {...restored} />;
  return (
    <>
      <ol class="steps" aria-label="Steps">
        {STEPS.map(({ name }, at) => (
          <li key={name} class={at <= index ? 'reached' : undefined} aria-current={at === index ? 'step' : undefined}>
            {name}
          </li>
        ))}
      </ol>
      <form class="card" onSubmit={next}>
        <h2 id="question" ref={heading} tabIndex={-1}>
          {question}
        </h2>
        <View draft={draft} change={change} mistakes={mistakes} />
        <p class="problem" role="alert">
          {problem || null}
        </p>
        <div class="actions">
          {index > 0 && (
            <Button key={`back ${index}`} isOff={isBusy} onPress={back}>
              Back
            </Button>
          )}
          <button key={index} type="submit" class="primary" aria-disabled={isBusy}>
            {!isLast ? 'Next' : isBusy ? 'Starting…' : 'Start the station'}
          </button>
        </div>
      </form>
      {isUnit && index === 0 && <RestoreForm onRestored={setRestored} />}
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
