// The weekly report.

import type { ReportItem, ReportRow, WeeklyReport } from '../../station/tell/report.js';
import { api } from './api.js';
import { button, type Child, fill, h } from './dom.js';
import { act, badge, card, day, empty, sentence, type View, when } from './parts.js';

const items = (list: ReportItem[]): Child =>
  list.length
    ? list.map(({ code, time, header }) => h('div', { title: header }, h('strong', {}, code), ' ', when(time)))
    : '–';

const line = (name: string, { status, tests, alerts }: ReportRow) =>
  h(
    'tr',
    {},
    h('th', { scope: 'row' }, name),
    h('td', {}, badge(status)),
    h('td', {}, items(tests)),
    h('td', {}, items(alerts)),
  );

function events(list: { time: string; name: string; reason: string }[]): HTMLElement {
  const draw = ({ time, name, reason }: (typeof list)[number]) =>
    h(
      'li',
      {},
      h('div', { class: 'row' }, h('strong', {}, name), h('small', {}, when(time))),
      h('small', {}, sentence(reason)),
    );
  return list.length ? h('ul', { class: 'rows' }, list.map(draw)) : empty('None.');
}

export function reportView(): View {
  const element = h('div', { class: 'stack' });

  async function load(atMs?: number, focusId = ''): Promise<void> {
    const report = await api<WeeklyReport>('GET', `report${atMs ? `?at=${new Date(atMs).toISOString()}` : ''}`);
    const [fromMs, toMs] = [Date.parse(report.from), Date.parse(report.to)];
    const turn = (label: string, id: string, timeMs: number) =>
      button(label, () => act(() => load(timeMs, id)), { id });
    const headings = ['Source', 'Status', 'Tests', 'Other alerts'].map((name) => h('th', { scope: 'col' }, name));
    fill(
      element,
      card(
        'Weekly report',
        h(
          'div',
          { class: 'row wrap' },
          h('h3', {}, `${day(report.from)} to ${day(new Date(toMs - 1).toISOString())}`),
          h(
            'div',
            { class: 'actions' },
            turn('← Earlier', 'earlier', fromMs - 1),
            turn('Later →', 'later', toMs),
            button('Print', () => print()),
          ),
        ),
        h(
          'table',
          {},
          h('thead', {}, h('tr', {}, headings)),
          h(
            'tbody',
            {},
            report.received.map((row) => line(row.source, row)),
            line('Sent by this station', report.sent),
          ),
        ),
        h('small', {}, 'Where a test was missed, 47 CFR 11.35(a) asks you to find and record the cause.'),
      ),
      card('Accepted and not aired', events(report.notAired.map((item) => ({ ...item, name: item.code })))),
      card('Alarms', events(report.alarms.map((item) => ({ ...item, name: item.source })))),
    );
    document.getElementById(focusId)?.focus();
  }

  return { element, open: () => load() };
}
