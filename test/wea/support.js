// A receiver with a clock, and alerts to give it.

import { encodeWea } from '../../dist/wea/codec.js';
import { WeaReceiver } from '../../dist/wea/receiver.js';

export const START_MS = Date.parse('2026-06-08T18:00:00Z');
export const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
export const [INSIDE, OUTSIDE] = [
  [35.5, -97.5],
  [37, -97.5],
];
export const square = (south, west) => ({
  type: 'polygon',
  points: [
    [south, west],
    [south + 1, west],
    [south + 1, west + 1],
    [south, west + 1],
    [south, west],
  ],
});
export const AREA = [square(35, -98)];

export const pduOf = (message) =>
  encodeWea({ messageId: 4371, serial: 0x4010, language: 'en', text: 'Take shelter now.', ...message })[0];
export const whamOf = (ids, type = 1) =>
  encodeWea({
    messageId: 4400,
    serial: 1,
    wham: { type, ids: ids.map(([messageId, serial]) => ({ messageId, serial })) },
  })[0];

export class Device {
  nowMs = START_MS;
  /** Every event so far, each with its time. */
  log = [];

  constructor(settings) {
    this.settings = settings;
    this.receiver = new WeaReceiver(settings);
  }

  /** Returns the decisions that follow, as one string. */
  send(input) {
    const events = this.receiver.handle(input, this.nowMs).map((event) => ({ ...event, atMs: this.nowMs - START_MS }));
    this.log.push(...events);
    return events.flatMap((event) => event.decision ?? []).join(' ');
  }

  hear(message = {}, carrier = undefined) {
    return this.send({ type: 'pdu', pdu: message instanceof Uint8Array ? message : pduOf(message), carrier });
  }

  fix(position, accuracyM = 10) {
    return this.send({ type: 'fix', position, accuracyM });
  }

  /** Lets time pass, ticking only when the receiver asks. */
  wait(ms) {
    const endMs = this.nowMs + ms;
    const decisions = [];
    for (let wakeMs = this.receiver.nextWakeMs(); wakeMs !== null && wakeMs <= endMs; ) {
      this.nowMs = Math.max(wakeMs, this.nowMs);
      decisions.push(this.send({ type: 'tick' }));
      wakeMs = this.receiver.nextWakeMs();
      if (wakeMs !== null && wakeMs <= this.nowMs) throw new Error('The receiver asks to be woken in the past.');
    }
    this.nowMs = endMs;
    return decisions.filter(Boolean).join(' ');
  }

  restart() {
    this.receiver = new WeaReceiver(this.settings, JSON.parse(JSON.stringify(this.receiver.save())));
  }

  events(type) {
    return this.log.filter((event) => event.type === type);
  }

  get last() {
    return this.events('decision').at(-1);
  }
}

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);

/** The main identifiers that a new device with these settings gives this decision. */
export function idsWith(decision, settings, ...inputs) {
  return [...range(4370, 4382), 4396, 4398].filter((messageId) => {
    const device = new Device(settings);
    for (const input of inputs) device.send(input);
    return device.hear({ messageId }) === decision;
  });
}

const RING = '35,-98 36,-98 36,-97 35,-97 35,-98';

export function infoXml({
  language = 'en-US',
  categories = ['Met'],
  levels = 'Extreme Immediate Observed',
  event = 'TOR',
  title = 'Tornado Warning',
  shapes = `<polygon>${RING}</polygon>`,
  counties = ['040109', '040083'],
  ...parameters
} = {}) {
  const pair = (element, name, value) =>
    `<${element}><valueName>${name}</valueName><value>${value}</value></${element}>`;
  const [severity, urgency, certainty] = levels.split(' ');
  const all = { WEAHandling: 'Imminent Threat', CMAMtext: 'Tornado. Take shelter.', ...parameters };
  return `<info><language>${language}</language>${categories.map((name) => `<category>${name}</category>`).join('')}
<event>${title}</event><urgency>${urgency}</urgency><severity>${severity}</severity><certainty>${certainty}</certainty>
${pair('eventCode', 'SAME', event)}<expires>2026-06-08T14:00:00-05:00</expires>
${Object.entries(all)
  .flatMap(([name, value]) => (value ? pair('parameter', name, value) : []))
  .join('\n')}
<area><areaDesc>Test</areaDesc>${shapes}${counties.map((code) => pair('geocode', 'SAME', code)).join('')}</area></info>`;
}

export function capXml({
  identifier = 'one',
  status = 'Actual',
  msgType = 'Alert',
  scope = 'Public',
  updates = [],
  infos,
  ...info
} = {}) {
  const references = updates.map((id, i) => `test@example.org,${id},2026-06-08T12:0${i}:00-05:00`).join(' ');
  return `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>${identifier}</identifier>
<sender>test@example.org</sender><sent>2026-06-08T13:00:00-05:00</sent><status>${status}</status>
<msgType>${references ? 'Update' : msgType}</msgType><scope>${scope}</scope><code>IPAWSv1.0</code>
${references && `<references>${references}</references>`}${(infos ?? [info]).map(infoXml).join('\n')}</alert>`;
}
