// The station at a glance: what is on air, what waits, and the health of its inputs and outputs.

import type { MonitorStatus } from '../../station/hear/monitor.js';
import type { AirStatus } from '../../station/on-air.js';
import type { WaitingAlert } from '../../station/status.js';
import type { AlertRecord } from '../records.js';
import type { Status } from '../routes/station.js';
import { api } from './api.js';
import { button, type Child, confirmed, h, redraw, toast } from './dom.js';
import { act, badge, card, empty, headerCode, minutes, player, sentence, type View, when } from './parts.js';

const PHASES: [label: string, phases: AirStatus['phase'][]][] = [
  ['Header', ['lead', 'header']],
  ['Attention', ['attention']],
  ['Message', ['message']],
  ['End', ['eom', 'after', 'tail']],
];
const METER_FLOOR_DBFS = -60;
const RECENT_ALERTS = 5;

function control(action: 'forward' | 'hold' | 'abort', id: number, name: string, header: string, warning?: string) {
  const label = sentence(action);
  const press = async () => {
    if (warning && !(await confirmed(`${label} ${name}?`, [h('p', {}, warning), headerCode(header)], label))) return;
    await act(() => api('POST', `alerts/${id}/${action}`));
  };
  const kind = { forward: 'primary', hold: '', abort: 'risky' }[action];
  return button(label, press, { id: `${action}-${id}`, class: kind, 'aria-label': `${label} ${name}` });
}

const row = (name: Child, state: Child, ...more: Child[]) =>
  h('li', {}, h('div', { class: 'row' }, h('strong', {}, name), state), more);
const why = (reason: string | null) => reason && h('small', {}, sentence(reason));
const rows = (items: HTMLElement[], none: string) => (items.length ? h('ul', { class: 'rows' }, items) : empty(none));

function setText(within: Element, selector: string, text: string): void {
  const element = within.querySelector(selector);
  if (element && element.textContent !== text) element.textContent = text;
}

function drawAir({ alertId, code, header, source, text, limitSeconds }: AirStatus, { events }: Status): Child {
  const name = events[code]?.name ?? code;
  return [
    h(
      'div',
      { class: 'row' },
      h('h3', {}, name),
      control('abort', alertId, name, header, 'The message stops now, and its end-of-message code is sent.'),
    ),
    h('p', {}, text),
    h('p', { class: 'meta' }, headerCode(header), h('span', {}, `from ${source}`)),
    h(
      'ol',
      { class: 'phases' },
      PHASES.map(([label]) => h('li', {}, label)),
    ),
    h(
      'div',
      { class: 'row' },
      (limitSeconds && h('progress', { max: limitSeconds, 'aria-label': 'Message time against its limit' })) || null,
      h('span', { class: 'elapsed' }),
    ),
  ];
}

function updateAir(element: HTMLElement, status: Status): void {
  const { onAir, holdOff, nextWeeklyTestAt: next } = status;
  element.parentElement?.classList.toggle('live', Boolean(onAir));
  if (!onAir) {
    redraw(element, [holdOff, next], () =>
      h(
        'p',
        { class: 'empty' },
        'Nothing is on air.',
        holdOff && ' The hold-off switch is on.',
        next && [' Next weekly test: ', when(next), '.'],
      ),
    );
    return;
  }
  redraw(element, [onAir.alertId, onAir.header], () => drawAir(onAir, status));
  const { messageSeconds, limitSeconds, phase } = onAir;
  for (const [index, item] of [...element.querySelectorAll('.phases li')].entries())
    item.ariaCurrent = PHASES[index]?.[1].includes(phase) ? 'step' : null;
  element.querySelector('progress')?.setAttribute('value', `${messageSeconds}`);
  setText(
    element,
    '.elapsed',
    `${minutes(messageSeconds)} ${limitSeconds ? `of ${minutes(limitSeconds)} allowed` : 'with no limit'}`,
  );
}

function drawWaiting({ id, code, header, source, state, text, dueAt, expiresAt }: WaitingAlert, { events }: Status) {
  const name = events[code]?.name ?? code;
  const controls = [
    (state === 'held' || state === 'delayed') &&
      control('forward', id, name, header, 'It goes on air as soon as it is ready.'),
    state !== 'held' && control('hold', id, name, header),
    control('abort', id, name, header, 'It will not be aired.'),
  ];
  return row(
    name,
    badge(state),
    h('p', {}, text),
    h(
      'p',
      { class: 'meta' },
      headerCode(header),
      h('span', {}, `from ${source}`),
      h('span', {}, 'expires ', when(expiresAt)),
    ),
    h('div', { class: 'actions' }, dueAt && h('span', { id: `due-${id}`, class: 'due' }), controls),
  );
}

function updateMonitors(element: HTMLElement, monitors: MonitorStatus[]): void {
  const facts = monitors.map(({ levelDbfs, peakDbfs, radio, ...rest }) => rest);
  const draw = ({ name, state, reason, receiving, lastHeader }: (typeof facts)[number]) => {
    const meter = h('div', {
      class: 'meter',
      role: 'meter',
      'aria-label': `${name} level`,
      'aria-valuemin': -100,
      'aria-valuemax': 0,
    });
    const heard = h(
      'small',
      {},
      lastHeader
        ? [`Last header: ${lastHeader.header.slice(9, 12)}, `, when(lastHeader.time)]
        : 'No header since the start',
    );
    return row(
      name,
      badge(receiving ? 'receiving' : state),
      h('div', { class: 'row' }, meter, h('span', { class: 'level' })),
      why(reason) || heard,
    );
  };
  redraw(element, facts, () => rows(facts.map(draw), 'No monitors are set.'));
  const share = (dbfs: number | null) =>
    `${Math.min(100, Math.max(0, 100 * (1 - (dbfs ?? -100) / METER_FLOOR_DBFS)))}%`;
  for (const [index, item] of [...element.querySelectorAll('li')].entries()) {
    const { levelDbfs = null, peakDbfs = null, radio } = monitors[index] ?? {};
    const meter = item.querySelector<HTMLElement>('.meter');
    meter?.style.setProperty('--level', share(levelDbfs));
    meter?.style.setProperty('--peak', share(peakDbfs));
    meter?.setAttribute('aria-valuenow', `${Math.round(levelDbfs ?? -100)}`);
    const level = levelDbfs === null ? 'no audio' : `${Math.round(levelDbfs)} dBFS`;
    // An empty FM channel is loud noise, so there the carrier says more than the audio.
    setText(item, '.level', radio ? `C/N ${Math.round(radio.cnrDb)} dB` : level);
  }
}

const drawRecord = ({ name, state, reason, time, sources, audioId }: AlertRecord) =>
  row(
    name,
    badge(state),
    h(
      'div',
      { class: 'row' },
      h('small', {}, when(time), ` · ${sources.join(', ')} · ${sentence(reason)}`),
      audioId !== null && player(audioId),
    ),
  );

function demonstration(): HTMLElement {
  const inject = (kind: string, done: string) => () =>
    act(() => api('POST', 'demonstration', { kind }).then(() => toast(done)));
  return h(
    'section',
    { class: 'card demo', 'aria-label': 'Demonstration' },
    h(
      'p',
      {},
      h('strong', {}, 'This is a demonstration. '),
      'Its radio is simulated, its output is a scratch file, and no tones are played aloud.',
    ),
    h(
      'div',
      { class: 'actions' },
      button(
        'Inject an EAS alert',
        inject('eas', 'The simulated radio is sending it. It is decoded in a few seconds.'),
        { class: 'primary' },
      ),
      button('Inject a WEA alert', inject('wea', 'It is on its way to the WEA display.')),
    ),
  );
}

export function stationView(): View {
  const [top, air, queue, recent] = [h('div', { class: 'top' }), h('div'), h('div'), h('div')];
  const [monitors, feeds, relays] = [h('div'), h('div'), h('div')];
  let listedId: number | undefined;
  const element = h(
    'div',
    { class: 'columns' },
    top,
    h('div', { class: 'stack' }, card('On air', air), card('Queue', queue), card('Recent alerts', recent)),
    h('div', { class: 'stack' }, card('Monitors', monitors), card('Feeds', feeds), card('Output and relays', relays)),
  );
  return {
    element,
    async update(status) {
      const { alarms, output, weaUnacknowledged: weaCount } = status;
      redraw(top, [status.demonstration, alarms, weaCount], () => [
        status.demonstration && demonstration(),
        !!weaCount &&
          h(
            'a',
            { class: 'card notice', href: '/display' },
            h('strong', {}, `Wireless Emergency Alerts: ${weaCount} unacknowledged.`),
            ' Open the display →',
          ),
        alarms.length > 0 &&
          h(
            'section',
            { class: 'card alarms', role: 'alert' },
            h(
              'div',
              { class: 'row' },
              h('h2', {}, 'Alarms'),
              button(
                'Acknowledge',
                () =>
                  act(() =>
                    api('POST', 'acknowledge').then(() =>
                      toast('Acknowledged. An alarm stays until its cause has gone.'),
                    ),
                  ),
                { id: 'acknowledge', class: 'small' },
              ),
            ),
            rows(
              alarms.map(({ name, reason, since }) => row(name, h('small', {}, 'since ', when(since)), why(reason))),
              '',
            ),
          ),
      ]);
      updateAir(air, status);
      redraw(queue, status.queue, () =>
        rows(
          status.queue.map((alert) => drawWaiting(alert, status)),
          'Nothing is waiting.',
        ),
      );
      for (const { id, dueAt } of status.queue)
        if (dueAt)
          setText(queue, `#due-${id}`, `Airs in ${minutes((Date.parse(dueAt) - Date.parse(status.time)) / 1000)}`);
      updateMonitors(monitors, status.monitors);
      redraw(feeds, status.feeds, () =>
        rows(
          status.feeds.map(({ name, kind, state, reason, lastAlertAt: last }) =>
            row(
              name,
              badge(state),
              why(reason) ||
                h(
                  'small',
                  {},
                  { ipaws: 'IPAWS', nws: 'Weather service', folder: 'Folder' }[kind],
                  last ? [' · last alert ', when(last)] : ' · no alert since the start',
                ),
            ),
          ),
          'No CAP feeds are set.',
        ),
      );
      redraw(relays, [output, status.relays], () =>
        rows(
          [
            row('Audio output', badge(output.state), why(output.reason)),
            ...status.relays.map(({ name, active, hardware }) =>
              row(
                [name, !hardware && h('small', {}, ' (no hardware)')],
                badge(active ? 'on' : 'off', active ? 'bad' : 'plain'),
              ),
            ),
          ],
          '',
        ),
      );
      if (listedId === status.lastEntryId) return;
      const { alerts } = await api<{ alerts: AlertRecord[] }>('GET', `alerts?limit=${RECENT_ALERTS}`);
      listedId = status.lastEntryId;
      redraw(recent, alerts, () => rows(alerts.map(drawRecord), 'No alerts yet.'));
    },
  };
}
