// The WEA display. An alert covers everything else until it is acknowledged (RQMT-0210, RQMT-0430).

import type { Display, ShownAlert } from '../routes/wea.js';
import { api, attempt, poll, statusOf } from './api.js';
import { headingOf, mediaOf, speakButton, textOf } from './display-alert.js';
import { applyLook, look, lookControls } from './display-look.js';
import { type Change, drawOptions } from './display-options.js';
import { button, type Child, confirmed, fill, h, redraw } from './dom.js';
import { signIn } from './sign-in.js';
import { WORDS } from './words.js';

const POLL_MS = 400;
/** A double tap must not acknowledge the next alert unread. */
const UNREAD_MS = 600;

const bar = h('header');
const banner = h('div', { class: 'banner', role: 'alert', hidden: true });
const current = h('section', {
  class: 'alert',
  role: 'alertdialog',
  tabindex: -1,
  hidden: true,
  'aria-labelledby': 'alert-name',
  'aria-describedby': 'alert-text',
});
const count = h('span', { class: 'count', role: 'status' });
const media = h('div', { class: 'media' });
const tabs = h('nav');
const idle = h('div', { class: 'idle' });
const panel = h('div', { class: 'panel' });
const rest = h('div', { class: 'rest' }, tabs, idle, panel);

let display: Display | undefined;
/** The HTTP status of the last poll, if it failed. */
let failure: number | undefined;
let tab: 'alerts' | 'options' = 'alerts';
let onScreen: { id: number; sinceMs: number } | undefined;

const words = () => WORDS[look.language];
const change: Change = (method, path, body) =>
  void attempt(
    () => api(method, path, body),
    () => signIn(words()),
  ).then(refresh);

function drawBanner(): Child {
  if (failure === undefined) return display?.inputLost && words().inputLost;
  if (failure === 404) return words().noReceiver;
  if (failure !== 401) return words().lost;
  return [words().mustSignIn, button(words().signIn, () => signIn(words()).then(refresh))];
}

function drawCurrent(alert: ShownAlert, canSpeak: boolean): Child {
  const acknowledge = () => {
    if (performance.now() - (onScreen?.sinceMs ?? 0) > UNREAD_MS) change('POST', `wea/alerts/${alert.id}/acknowledge`);
  };
  return [
    h('div', { class: 'band' }, headingOf(alert, look.language, 'alert-name')),
    h('div', { class: 'content', tabindex: 0 }, textOf(alert, 'alert-text'), media),
    h(
      'div',
      { class: 'actions' },
      count,
      canSpeak && speakButton(alert, words()),
      button(words().acknowledge, acknowledge, { id: 'acknowledge', class: 'primary' }),
    ),
  ];
}

function drawPast(alert: ShownAlert, canSpeak: boolean): HTMLElement {
  const { deleteQuestion, delete: yes, cancel } = words();
  const remove = async () => {
    if (await confirmed(deleteQuestion, h('p', {}, alert.name[look.language]), yes, cancel))
      change('DELETE', `wea/alerts/${alert.id}`);
  };
  const extras = h('div', { class: 'media' });
  const details: HTMLDetailsElement = h(
    'details',
    { ontoggle: () => fill(extras, details.open && mediaOf(alert, words())) },
    h('summary', { class: 'band' }, headingOf(alert, look.language)),
    extras,
  );
  const actions = h('div', { class: 'actions' }, canSpeak && speakButton(alert, words()), button(yes, remove));
  const hasMore = alert.hasMap || alert.attachments.length > 0;
  const top = hasMore ? details : h('div', { class: 'band' }, headingOf(alert, look.language));
  return h('li', { class: 'past', 'data-color': alert.color }, top, textOf(alert), actions);
}

function showCurrent({ unacknowledged, history, canSpeak }: Display): void {
  const alert = history.find(({ id }) => id === unacknowledged[0]);
  const wasId = onScreen?.id;
  current.hidden = !alert;
  current.dataset.color = alert?.color;
  rest.hidden = Boolean(alert);
  redraw(current, [alert?.id, alert?.name, look.language, canSpeak], () => alert && drawCurrent(alert, canSpeak));
  // An attachment can come after the text.
  redraw(media, [alert?.id, alert?.attachments, alert?.hasMap, look.language], () => alert && mediaOf(alert, words()));
  redraw(count, [unacknowledged.length, look.language], () => words().unacknowledged(unacknowledged.length));
  if (alert?.id === wasId) return;
  onScreen = alert && { id: alert.id, sinceMs: performance.now() };
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
  for (const audio of rest.querySelectorAll('audio')) audio.pause();
  // Not the button, which a key meant for something else would press.
  (alert ? current : tabs.querySelector('button'))?.focus();
}

function showRest(shown: Display): void {
  const { history, canSpeak, deferredCount, menu, settings } = shown;
  const { language } = look;
  const pick = (name: typeof tab) => () => {
    tab = name;
    draw();
  };
  redraw(tabs, [tab, language], () =>
    (['alerts', 'options'] as const).map((name) =>
      button(words()[name], pick(name), { id: `tab-${name}`, 'aria-pressed': `${tab === name}` }),
    ),
  );
  const time = new Date(shown.time).toLocaleTimeString(`${language}-US`, { hour: 'numeric', minute: '2-digit' });
  // With no connection, it is not known that there are no alerts.
  idle.hidden = tab !== 'alerts' || failure !== undefined;
  redraw(idle, [time, deferredCount, language], () => [
    h('time', {}, time),
    deferredCount
      ? button(words().deferred(deferredCount), () => change('POST', 'wea/interact'), {
          id: 'deferred',
          class: 'primary',
        })
      : [h('h2', {}, words().none), h('p', {}, words().listening)],
  ]);
  if (tab === 'options') redraw(panel, [menu, settings, language], () => drawOptions(shown, language, change));
  else {
    redraw(panel, [history, language], () => [
      h('h2', {}, words().history),
      history.length
        ? h(
            'ul',
            { class: 'history' },
            history.map((alert) => drawPast(alert, canSpeak)),
          )
        : h('p', { class: 'empty' }, words().emptyHistory),
    ]);
  }
}

function draw(): void {
  redraw(bar, look, () => [
    h('img', { src: '/assets/icon.svg', alt: '' }),
    h('h1', {}, words().title),
    lookControls(draw),
  ]);
  banner.hidden = failure === undefined && !display?.inputLost;
  redraw(banner, [failure, display?.inputLost, look.language], drawBanner);
  if (!display) return;
  showRest(display);
  showCurrent(display);
}

async function step(): Promise<void> {
  try {
    display = await api<Display>('GET', 'wea');
    failure = undefined;
  } catch (error) {
    failure = statusOf(error);
  }
  draw();
}

// RQMT-0240: no copying, and no browser menu to forward it with. The password field is exempt.
for (const name of ['copy', 'cut', 'contextmenu', 'dragstart', 'selectstart']) {
  document.addEventListener(name, (event) => event.target instanceof HTMLInputElement || event.preventDefault());
}
applyLook();
document.body.prepend(bar, banner, h('main', {}, current, rest));
const refresh = poll(step, POLL_MS);
