// Brings the rows of a journal before version 4 into that version's form. This is the only code that knows the older
// forms, and the only code that reads a reason: those journals kept no causes. Running it twice does no harm.

import { eventInfo } from '../same/events.js';
import { isWeatherEvent } from '../same/weather-events.js';
import { asBytes, type Database, textOf } from './database.js';
import type { CauseName } from './details.js';
import { Records } from './records.js';

/** Each event, and the patterns of its reasons. The first that fits gives the cause. */
const CAUSES: [events: string, pattern: string, cause: CauseName][] = [
  ['received', 'CAP %', 'cap'],
  ['received', 'two bursts%', 'matched'],
  ['received', 'recovered%', 'recovered'],
  ['received', 'reported by%', 'board'],
  ['received notice', 'a clear third burst%', 'third-burst'],
  ['rejected', 'it is not signed%', 'signature'],
  ['rejected', 'its signer is not%', 'signature'],
  ['ignored', "%outside the station's area%", 'elsewhere'],
  ['ignored', 'no rule matches%', 'no-rule'],
  ['ignored queued held', 'rule %', 'rule'],
  ['ignored', '%BLOCKCHANNEL%', 'blocked'],
  ['ignored', '%SAME event%', 'not-for-eas'],
  ['ignored', '%not for EAS%', 'not-for-eas'],
  ['ignored', '%status is Test%', 'not-for-eas'],
  ['ignored', '%as a test%', 'trial'],
  ['ignored', 'it ends a hazard%', 'ends-hazard'],
  ['ignored', 'it has expired%', 'out-of-date'],
  ['ignored', 'its issue time%', 'early'],
  ['ignored', 'it expired before%', 'surely-over'],
  ['ignored', 'its header was recovered%', 'unconfirmed'],
  ['ignored', 'its valid period%', 'clock-in-doubt'],
  ['ignored duplicate cancelled ended', '%it was cancelled (%', 'cancelled'],
  ['ignored duplicate cancelled ended', '%it was upgraded%', 'upgraded'],
  ['ignored duplicate cancelled ended', '%it was allowed to expire%', 'allowed-to-expire'],
  ['ignored duplicate updated ended', '%no longer covers%', 'updated'],
  ['cancelled ended', '%no longer watched%', 'unwatched'],
  ['cancelled updated', '%while on air', 'withdrawn-on-air'],
  ['ended', '%it has expired', 'ran-out'],
  ['cancelled ended', '%', 'cancelled'],
  ['updated', '%third burst%', 'corrected'],
  ['updated', '%', 'replaced'],
  ['ignored rejected', '%(ECIG %', 'ecig'],
  ['duplicate', '%another alert%', 'other-alert'],
  ['duplicate', '%inside its own%', 'echo'],
  ['queued', 'originated by%', 'originated'],
  ['queued', '%always relayed%', 'required'],
  ['aborted', 'by %, while on air', 'operator-on-air'],
  ['aborted held forwarded', 'by %', 'operator'],
  ['aborted', '%', 'not-repeated'],
  ['forwarded', '%', 'monthly-test'],
  ['expired', '%', 'waited-too-long'],
  ['interrupted', 'an EAN%', 'pre-empted'],
  ['interrupted', 'the station was stopped%', 'stopped'],
  ['interrupted', 'the station went down%', 'went-down'],
  ['interrupted', '%', 'output'],
  ['airing', '%', 'source'],
  ['sent', '%', 'relayed'],
  ['closed', '%', 'cut-short'],
  ['cleared', 'the alarm is over', 'alarm-over'],
  ['cleared', '%', 'alarm-unwatched'],
  ['notice', '"%" went to %', 'delivered'],
];
const ABOUT_HAZARDS = `'received', 'recorded', 'ignored', 'duplicate', 'queued', 'held', 'forwarded', 'cancelled', 'updated',
  'expired', 'aborted', 'airing', 'sent', 'interrupted', 'closed'`;
/** A header has no year. */
const SAME_HEADER_MS = 30 * 86_400_000;

// biome-ignore lint/suspicious/noExplicitAny: These forms have no types any more, and may be damaged.
type Old = any;

function nameCauses(database: Database): void {
  for (const [events, pattern, cause] of CAUSES) {
    const sql = 'UPDATE entries SET cause = ? WHERE event = ? AND cause IS NULL AND reason LIKE ?';
    for (const event of events.split(' ')) database.run(sql, cause, event, pattern);
  }
  database.exec(`
    UPDATE entries SET cause = iif(alert_id IS NULL, 'repeat', 'copy') WHERE event = 'duplicate' AND cause IS NULL;
    UPDATE entries SET detail = json_set(detail, '$.rejected', json('true'))
      WHERE event = 'received' AND json_valid(detail) AND EXISTS (
        SELECT 1 FROM entries AS next WHERE next.id = entries.id + 1 AND next.event = 'rejected'
          AND next.source IS entries.source AND next.header IS entries.header)`);
}

/**
 * Version 2 kept no hazards, so its entries about one header are given one. Version 3 did not say when two proved to be
 * one, but an alert's entries show it. Returns each alert's hazard, and the last number used.
 */
function gatherHazards(database: Database, lastId: number): { ofAlerts: Map<number, number>; lastId: number } {
  type Row = { id: number; time_ms: number; alert_id: number | null; header: ArrayBuffer };
  const pairs = `SELECT alert_id AS alert, hazard_id AS hazard FROM entries
    WHERE alert_id IS NOT NULL AND hazard_id IS NOT NULL GROUP BY 1, 2 ORDER BY 2 DESC`;
  const ofAlerts = new Map<number, number>();
  for (const { alert, hazard } of database.all<{ alert: number; hazard: number }>(pairs)) {
    const later = ofAlerts.get(alert);
    if (later) database.run('UPDATE entries SET hazard_id = ? WHERE hazard_id = ?', hazard, later);
    ofAlerts.set(alert, hazard);
  }
  const loose = `SELECT id, time_ms, alert_id, ${asBytes('header')} FROM entries
    WHERE hazard_id IS NULL AND header LIKE 'ZCZC-%' AND event IN (${ABOUT_HAZARDS})
      AND NOT (json_valid(detail) AND json_extract(detail, '$.rejected') IS NOT NULL) ORDER BY id`;
  const rows = database.all<Row>(loose);
  const keyOf = ({ header }: Row) => textOf(header).replace(/(\+\d+-\d+)-.*/s, '$1');
  const known = new Map(rows.flatMap((row) => (ofAlerts.has(row.alert_id ?? 0) ? [[keyOf(row), row] as const] : [])));
  const byHeader = new Map([...known].map(([key, row]) => [key, { id: ofAlerts.get(row.alert_id ?? 0), row }]));
  for (const row of rows) {
    const kin = byHeader.get(keyOf(row));
    const isKin = kin && Math.abs(kin.row.time_ms - row.time_ms) < SAME_HEADER_MS;
    const id = ofAlerts.get(row.alert_id ?? 0) ?? (isKin ? kin.id : undefined) ?? ++lastId;
    byHeader.set(keyOf(row), { id, row });
    if (row.alert_id) ofAlerts.set(row.alert_id, id);
    database.run('UPDATE entries SET hazard_id = ? WHERE id = ?', id, row.id);
  }
  return { ofAlerts, lastId };
}

/** `owed` are the notices that each table still had to send, by its key. */
function upgradeHazard({ id, vtec, messages, state, places, followUps = [], forgetMs }: Old, owed: Map<string, Old[]>) {
  const told: Old = { air: {}, audiences: {} };
  const upgraded = messages.map(({ untilMs, notified = [], isAccepted, aired, isAborted, ...message }: Old) => {
    const { key, sentMs, event, name, threat, severity, isUnconfirmed, locations } = message;
    if (aired || isAccepted) told.air[key] = isAborted ? 'aborted' : (aired ?? 'accepted');
    const code = vtec?.code ?? event;
    const title = !code || isWeatherEvent(name) ? name : eventInfo(code).name;
    // That version did not note an observed tornado, though its notices had the sender's words for it.
    const word = { key, sentMs, code, name: title, isObserved: true, threat, severity, isUnconfirmed, endMs: untilMs };
    for (const table of notified)
      told.audiences[table] = [...(told.audiences[table] ?? []), { ...word, places: locations }];
    const isHeard = message.form === 'header' && { source: message.heardBy?.[0] };
    return {
      ...message,
      ...isHeard,
      expiresMs: untilMs,
      ...(message.ending === 'expired' && { ending: 'allowed-to-expire' }),
    };
  });
  for (const [table, words] of Object.entries<Old[]>(told.audiences)) {
    const waiting = owed.get(table) ?? [];
    // A notice was marked as sent when it was queued.
    const unsent = waiting.filter(({ hazardId }) => hazardId === id);
    for (const [place, { key }] of words.splice(Math.max(0, words.length - unsent.length)).entries()) {
      // Its paragraphs, between its first line and the note on a replay, are all that is left of the sender's words.
      const paragraphs = unsent[place].body.split('\n\n').slice(1);
      const message = upgraded.find((each: Old) => each.key === key && each.form === 'cap');
      if (message)
        message.text = paragraphs.filter((each: string) => !each.startsWith('This is from a replay')).join('\n\n');
    }
    const audio = owed.get(`${table}:audio`)?.find(({ hazardId }) => hazardId === id);
    if (audio) (upgraded.find(({ form }: Old) => form === 'header') ?? {}).audioId = audio.audioId;
    const owesEnd = waiting.some(({ title }) => words.some(({ name }) => title.startsWith(`Ended: ${name} for `)));
    for (const word of words) {
      if (followUps.includes(`audio ${table}`) && !audio) word.hasAudio = true;
      if (followUps.includes(`end ${table}`) && !owesEnd) word.isOver = true;
    }
  }
  return {
    id,
    vtec,
    messages: upgraded,
    places: ['active', 'unconfirmed'].includes(state) ? places : [],
    told,
    forgetMs,
  };
}

/** What the tables believe of alarms and reports, as far as their unsent notices show it. */
function upgradeTold(database: Database, settings: Records<string>, owed: Map<string, Old[]>) {
  const sources = database.all<{ source: ArrayBuffer }>(
    `SELECT DISTINCT ${asBytes('source')} FROM entries WHERE event = 'cleared' AND source IS NOT NULL`,
  );
  const letters = (text: string) => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const audiences = [...owed].flatMap(([table, notices]) => {
    const titles: string[] = notices.map(({ title }) => letters(title));
    const isOwed = (what: string, name: string) => titles.some((title) => title.endsWith(what + letters(name)));
    const names = sources.map(({ source }) => textOf(source));
    const alarms = names.filter((name) => isOwed('alarmover', name) && !isOwed('alarm', name));
    const week = notices.some(({ title }) => /, week of \d/.test(title)) ? '' : undefined;
    return alarms.length || week === ''
      ? [[table, { alarms: Object.fromEntries(alarms.map((name) => [name, {}])), week }]]
      : [];
  });
  const { lastAlert } = (settings.get('fleet') ?? {}) as Old;
  return {
    version: 1,
    week: settings.get('notifiedWeek'),
    lastAlert: lastAlert ?? undefined,
    audiences: Object.fromEntries(audiences),
  };
}

/** Version 2 kept a list of what Updates and Cancels had named, so that none of it would air later. */
function cancellationOf({ sender, identifier, sent }: Old, id: number) {
  const sentMs = Date.parse(sent) || 0;
  const blank = { key: '', originator: '', event: '', locations: [], duration: '', issued: '', name: '', threat: 0 };
  const withdraws = [JSON.stringify([sender, identifier, sentMs || sent])];
  const message = { ...blank, form: 'cap', action: 'end', ending: 'cancelled', sentMs, expiresMs: sentMs, withdraws };
  return { id, messages: [message], places: [], told: { air: {}, audiences: {} } };
}

/** A record that is too damaged to upgrade is dropped, as one that fails its checksum is. */
function revise<Key extends string | number>(records: Records<Key>, upgrade: (body: Old, key: Key) => unknown): void {
  for (const [key, body] of records.entries()) {
    try {
      records.put(key, upgrade(body, key));
    } catch {
      records.put(key);
    }
  }
}

export function upgradeRows(database: Database): void {
  const [alerts, hazards] = [new Records<number>('alerts', 'id'), new Records<number>('hazards', 'id')];
  const settings = new Records<string>('settings', 'name');
  // The station counts the damaged ones when it loads them, and raises its alarm.
  for (const records of [alerts, hazards, settings]) records.read(database);
  nameCauses(database);
  const usedId = Math.max(
    Number(settings.get('lastHazardId')) || 0,
    database.number('SELECT max(id) FROM hazards'),
    database.number('SELECT max(hazard_id) FROM entries'),
  );
  let { ofAlerts, lastId } = gatherHazards(database, usedId);
  const owed = new Map(
    settings.entries<Old[]>().filter(([name, body]) => name.startsWith('notify:') && Array.isArray(body)),
  );
  revise(hazards, (hazard) => (hazard.told ? hazard : upgradeHazard(hazard, owed)));
  for (const [id, alert] of alerts.entries<Old>()) {
    const { event, locations } = alert?.copies?.[0]?.header ?? {};
    if (!alert?.hazard)
      alerts.put(id, { ...alert, hazard: { id: ofAlerts.get(id) ?? 0, code: event }, places: locations });
  }
  const sent = alerts
    .entries<Old>()
    .flatMap(([, { state, copies }]) => (state === 'sent' && Array.isArray(copies) ? copies : []));
  for (const named of [settings.get('withdrawn') ?? []].flat() as Old[])
    if (named && !sent.some((copy) => copy?.capId?.identifier === named.identifier))
      hazards.put(++lastId, cancellationOf(named, lastId));
  if (!settings.get('told')) settings.put('told', upgradeTold(database, settings, owed));
  if (lastId > usedId) settings.put('lastHazardId', lastId);
  for (const name of [...owed.keys(), 'withdrawn', 'notifiedWeek']) settings.put(name);
  for (const records of [alerts, hazards, settings]) records.write(database);
}
