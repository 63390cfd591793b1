// A past for a station: entries as it writes them, put straight into its journal.

import { formatIssueTime } from '../../dist/same/time.js';
import { Journal } from '../../dist/store/journal.js';
import { header, relayed } from '../support/station.js';

export const KEEP_ALL = '[journal]\nkeep_days = 36500\n';
const IN_SERVICE = {
  sources: [
    ['lp1', true],
    ['nwr', true],
  ],
  hasOutput: true,
};

export class History {
  #journal;
  nowMs = 0;

  constructor(stateDir) {
    this.#journal = new Journal(stateDir);
  }

  /** `time` is ISO 8601 or milliseconds. */
  at(time) {
    this.nowMs = new Date(time).getTime();
    return this;
  }

  log(event, reason, more = {}) {
    this.lastId = this.#journal.append({ event, reason, ...more }, this.nowMs).id;
    if (this.lastId % 2000 === 0) this.#journal.flush();
    return this;
  }

  start() {
    return this.log('start', 'WXYZ/FM is starting', { detail: IN_SERVICE });
  }

  /** With `airsAfterMinutes` it is relayed, and with `isAborted` it is queued and no more. */
  hear(code, source, { airsAfterMinutes, isAborted, places, from } = {}) {
    const text = header(code, { period: `0130-${formatIssueTime(new Date(this.nowMs))}`, places, from });
    const about = { header: text, code, source, hazardId: this.#journal.newHazardId() };
    const detail = { via: 'audio', text: `The National Weather Service has issued a ${code} for Wood County, OH.` };
    this.log('received', 'two bursts matched', { ...about, detail });
    if (airsAfterMinutes === undefined && !isAborted)
      return this.log('ignored', places ? "its locations are outside the station's area" : 'no rule matches it', {
        ...about,
        cause: places ? 'elsewhere' : 'no-rule',
      });
    about.alertId = this.#journal.newAlertId();
    this.log('queued', 'rule 1 says relay', about);
    if (isAborted) return this.log('aborted', 'by the abort button', { ...about, cause: 'operator' });
    const sent = { ...about, header: relayed(text) };
    this.at(this.nowMs + airsAfterMinutes * 60_000).log('airing', `from ${source}`, { ...sent, detail });
    const startedAt = new Date(this.nowMs).toISOString();
    return this.at(this.nowMs + 45_000).log('sent', `relayed from ${source}`, {
      ...sent,
      detail: { ...detail, startedAt },
    });
  }

  close() {
    this.#journal.close();
  }
}

/** The station begins in the second week of June 2025. In the third, nwr is off the air and its test is missed. */
export function writeJune(stateDir) {
  const history = new History(stateDir);
  const on = (time) => history.at(`2025-06-${time}-04:00`);
  on('09T08:00').start();
  on('10T10:12').hear('RWT', 'lp1', { from: 'WLPA/FM ' });
  on('11T11:05').hear('RWT', 'nwr');
  on('12T23:40').hear('RMT', 'lp1', { from: 'WLPA/FM ', airsAfterMinutes: 12 });
  on('17T09:30').hear('RWT', 'lp1', { from: 'WLPA/FM ', airsAfterMinutes: 1 });
  on('18T06:00').log('alarm', 'silent for 120 s. Check the receiver, its cable and its level', {
    source: 'monitor:nwr',
  });
  on('18T14:30').log('cleared', 'the alarm is over', { source: 'monitor:nwr' });
  on('23T15:20').hear('SVA', 'nwr');
  on('23T16:45').hear('SVR', 'nwr', { places: '039003' });
  on('23T17:02').hear('TOR', 'nwr', { airsAfterMinutes: 0.5, places: '039095-039173-039051' });
  on('24T10:00').hear('RWT', 'lp1', { from: 'WLPA/FM ' });
  on('26T03:10').start();
  on('27T19:00').hear('CAE', 'lp1', { from: 'WLPA/FM ', isAborted: true });
  on('30T22:00').log('stop', 'WXYZ/FM has stopped');
  history.close();
}
