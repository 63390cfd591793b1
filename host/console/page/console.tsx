// The console's frame: its tabs, its login, and the poll that keeps it live.

import './styles/base.css';
import './styles/map.css';
import './styles/parts.css';
import './styles/console.css';
import './styles/log.css';
import './styles/record.css';
import './styles/forms.css';
import type { ComponentType } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { MINUTE, SECOND, wallClock } from '../../station/time/wall-clock.js';
import type { Session } from '../routes/session.js';
import type { Status } from '../routes/station.js';
import { LabView } from './console/lab-view.js';
import { LogView } from './console/log-view.js';
import { Card, LiveContext, ZoneContext } from './console/parts.js';
import { RecordView } from './console/record-view.js';
import { SEND_DRAFT, SendView } from './console/send-view.js';
import { SETTINGS_DRAFT } from './console/settings-draft.js';
import { SettingsView } from './console/settings-view.js';
import { StationView } from './console/station-view.js';
import { Trouble, titleOf } from './console/trouble.js';
import { api, statusOf } from './shared/api.js';
import { Button } from './shared/controls.js';
import { confirmed, toast } from './shared/dialogs.js';
import { usePoll, useWindowEvent } from './shared/hooks.js';
import { keep, kept } from './shared/kept.js';
import { mount } from './shared/mount.js';
import { act, signIn } from './shared/sign-in.js';

interface Tab {
  id: string;
  title: string;
  View: ComponentType<{ isShown: boolean }>;
  /** What is half written in it outlives a look at another tab. */
  isKept?: true;
}

const POLL_MS = 300;
const SESSION_MS = 1000;
const TABS: Tab[] = [
  { id: 'station', title: 'Station', View: StationView },
  { id: 'log', title: 'Log', View: LogView },
  { id: 'report', title: 'Record', View: RecordView },
  { id: 'send', title: 'Send', View: SendView, isKept: true },
  { id: 'lab', title: 'Lab', View: LabView, isKept: true },
  { id: 'settings', title: 'Settings', View: SettingsView, isKept: true },
];

const tabInAddress = (): Tab => TABS.find(({ id }) => location.hash.split('?')[0] === `#${id}`) ?? (TABS[0] as Tab);

/** The login is asked after too, since it can end while the status stays open to read, as it does on loopback. */
function useStation() {
  const known = useRef<{ session: Session; atMs: number } | undefined>(undefined);
  const { value, error, refresh } = usePoll(async () => {
    if (!known.current || performance.now() - known.current.atMs > SESSION_MS)
      known.current = { session: await api<Session>('GET', 'session'), atMs: performance.now() };
    const { session } = known.current;
    try {
      return { session, status: session.mayRead ? await api<Status>('GET', 'status') : undefined };
    } catch (failure) {
      // A restart ends every login.
      known.current = undefined;
      throw failure;
    }
  }, POLL_MS);
  useWindowEvent('session', () => {
    known.current = undefined;
    refresh();
  });
  return { ...value, failure: error && statusOf(error) !== 401 ? error : undefined };
}

/** Signing out in one tab empties them all, of what they show and of what they have kept. */
const tabs = new BroadcastChannel('signed-out');
function startAfresh(): void {
  for (const name of [SETTINGS_DRAFT, SEND_DRAFT]) keep(name, undefined);
  location.reload();
}
tabs.onmessage = startAfresh;

async function signOut(): Promise<void> {
  const loss = <p>Your changes to the settings are not saved, and will be lost.</p>;
  if (kept(SETTINGS_DRAFT) && !(await confirmed('Sign out?', loss, 'Sign out'))) return;
  await api('DELETE', 'session');
  tabs.postMessage(null);
  startAfresh();
}

function Bar({ tab, session, status, isStale }: { tab: Tab; session?: Session; status?: Status; isStale: boolean }) {
  const unread = status?.weaUnacknowledged ?? null;
  return (
    <div class="bar">
      <img src="/assets/icon.svg" alt="" />
      <h1>{status?.id ?? 'Tocsin'}</h1>
      <nav aria-label="Sections">
        {TABS.map(({ id, title }) => (
          <a key={id} href={`#${id}`} aria-current={id === tab.id ? 'page' : undefined}>
            {title}
          </a>
        ))}
        {unread !== null && (
          <a href="/display">
            WEA{' '}
            {unread > 0 && (
              <b>
                {unread}
                <span class="unseen"> unacknowledged</span>
              </b>
            )}
          </a>
        )}
      </nav>
      {status?.onAir && !isStale && (
        <a href="#station" class="lamp">
          On air
        </a>
      )}
      {status && (
        <>
          <span class="clock">{wallClock(status.time, status.timeZone, { ...SECOND, timeZoneName: 'short' })}</span>
          <span class="clock brief">{wallClock(status.time, status.timeZone, MINUTE)}</span>
        </>
      )}
      {session?.scope === 'full' ? (
        <Button onPress={() => act(signOut)}>Sign out</Button>
      ) : (
        <Button class="primary" onPress={signIn}>
          Sign in
        </Button>
      )}
    </div>
  );
}

function Console() {
  const { session, status, failure } = useStation();
  const [tab, setTab] = useState(tabInAddress);
  const opened = useRef(new Set<Tab>()).current.add(tab);
  useWindowEvent('hashchange', () => {
    setTab(tabInAddress());
    scrollTo(0, 0);
  });
  const title = [failure ? 'NOT CONNECTED' : status && titleOf(status), status?.id, 'Tocsin']
    .filter(Boolean)
    .join(' · ');
  useEffect(() => {
    document.title = title;
  }, [title]);
  return (
    <ZoneContext.Provider value={status?.timeZone ?? 'UTC'}>
      <header>
        <Bar tab={tab} session={session} status={status} isStale={Boolean(failure)} />
      </header>
      {failure && (
        <p class="banner" role="alert">
          What is shown here is out of date. {failure.message}
        </p>
      )}
      {status && !failure && <Trouble status={status} hasControls={tab.id !== 'station'} />}
      <main class={failure && 'stale'}>
        {session && status && (
          <LiveContext.Provider value={{ session, status }}>
            {TABS.filter((each) => each === tab || (each.isKept && opened.has(each))).map(({ id, View }) => (
              <div key={id} hidden={id !== tab.id}>
                <View isShown={id === tab.id} />
              </div>
            ))}
          </LiveContext.Provider>
        )}
        {session && !status && (
          <Card title="Sign in">
            <p>This station needs a login.</p>
            <Button class="primary" onPress={signIn}>
              Sign in
            </Button>
          </Card>
        )}
      </main>
    </ZoneContext.Provider>
  );
}

mount(<Console />);
if (location.hash === '#link-used') {
  history.replaceState(null, '', '/');
  toast('That link has been used, or is from an earlier run.', 'bad');
  void signIn();
}
