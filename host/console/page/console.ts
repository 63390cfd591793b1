// The console's frame: its tabs, its login, and the poll that keeps it live.

import type { Session } from '../routes/session.js';
import type { Status } from '../routes/station.js';
import { api, poll, statusOf } from './api.js';
import { button, fill, h, redraw, toast } from './dom.js';
import { labView } from './lab-view.js';
import { logView } from './log-view.js';
import { act, card, clock, useTimeZone, type View } from './parts.js';
import { reportView } from './report-view.js';
import { sendView } from './send-view.js';
import { settingsView } from './settings-view.js';
import { signIn } from './sign-in.js';
import { stationView } from './station-view.js';

const POLL_MS = 300;
const VIEWS: [id: string, title: string, view: View][] = [
  ['station', 'Station', stationView()],
  ['log', 'Log', logView()],
  ['report', 'Report', reportView()],
  ['send', 'Send', sendView()],
  ['lab', 'Lab', labView()],
  ['settings', 'Settings', settingsView()],
];

const stationId = h('h1', {}, 'Tocsin');
const lamp = h('a', { href: '#station', class: 'lamp', hidden: true }, 'On air');
const time = h('span', { class: 'clock' });
const account = h('span');
const weaLink = h('a', { href: '/display', hidden: true });
const tabs = VIEWS.map(([id, title]) => h('a', { href: `#${id}` }, title));
const banner = h('p', { class: 'banner', role: 'alert', hidden: true });
const main = h('main');
const locked = card(
  'Sign in',
  h('p', {}, 'This station needs a login.'),
  button('Sign in', enter, { class: 'primary' }),
);
let shown: View | undefined;

async function enter(): Promise<void> {
  if (await signIn()) await refreshSession();
}

async function leave(): Promise<void> {
  await api('DELETE', 'session');
  location.reload();
}

async function refreshSession(): Promise<void> {
  const { scope, mayRead } = await api<Session>('GET', 'session');
  fill(
    account,
    scope === 'full' ? button('Sign out', () => act(leave)) : button('Sign in', enter, { class: 'primary' }),
  );
  if (mayRead) return route();
  shown = undefined;
  fill(main, locked);
}

async function route(): Promise<void> {
  const index = Math.max(
    0,
    VIEWS.findIndex(([id]) => location.hash === `#${id}`),
  );
  for (const [at, tab] of tabs.entries()) tab.ariaCurrent = at === index ? 'page' : null;
  const view = VIEWS[index]?.[2];
  if (view !== shown) fill(main, view?.element);
  shown = view;
  refresh();
  await view?.open?.().catch((error: Error) => toast(error.message, 'bad'));
}

function show(status: Status): void {
  const { id, onAir, weaUnacknowledged: count } = status;
  useTimeZone(status.timeZone);
  document.title = `${onAir ? 'ON AIR · ' : ''}${id} · Tocsin`;
  redraw(stationId, id, () => id);
  time.textContent = clock(status.time);
  lamp.hidden = !onAir;
  weaLink.hidden = count === null;
  redraw(weaLink, count, () => ['WEA', !!count && h('b', { 'aria-label': `${count} unacknowledged` }, `${count}`)]);
}

let isLost = true;

async function step(): Promise<void> {
  try {
    // A restart ends every login.
    if (isLost) await refreshSession();
    if (shown) {
      const status = await api<Status>('GET', 'status');
      show(status);
      await shown?.update?.(status);
    }
    isLost = false;
    banner.hidden = true;
  } catch (error) {
    isLost = true;
    banner.hidden = [401, 403].includes(statusOf(error));
    redraw(banner, (error as Error).message, () => `What is shown here is out of date. ${(error as Error).message}`);
  }
  main.classList.toggle('stale', !banner.hidden);
}

document.body.prepend(
  h(
    'header',
    {},
    h(
      'div',
      { class: 'bar' },
      h('img', { src: '/assets/icon.svg', alt: '' }),
      stationId,
      lamp,
      h('nav', { 'aria-label': 'Sections' }, tabs, weaLink),
      time,
      account,
    ),
  ),
  banner,
  main,
);
const refresh = poll(step, POLL_MS);
addEventListener('hashchange', () => shown && route());
addEventListener('session', refreshSession);
if (location.hash === '#link-used') {
  history.replaceState(null, '', '/');
  toast('That link has been used, or is from an earlier run.', 'bad');
  void enter();
}
