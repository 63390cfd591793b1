// `tocsin wea receive`: what a device would do with each broadcast.

import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { parseCapTime } from '../../cap/time.js';
import type { LatLon } from '../../core/geofence.js';
import { TocsinError } from '../../errors.js';
import type { WeaProfile } from '../../wea/classes.js';
import { abandon } from '../../wea/codec.js';
import type { WeaAlert, WeaEvent, WeaInput } from '../../wea/events.js';
import type { PduLine } from '../../wea/lines.js';
import { incompleteDecision } from '../../wea/receiver/intake.js';
import { WeaReceiver } from '../../wea/receiver.js';
import { checkSettings, overlay, type WeaSettings } from '../../wea/settings.js';
import { isSameFile, writeText } from '../output-file.js';
import { drained, print } from '../print.js';
import { fail, tell } from '../tell.js';
import { checkUsage } from '../usage.js';
import { about, readJson } from './files.js';
import type { LiveFlags } from './live.js';
import { inputFiles, readPduLines } from './pdu-input.js';
import { Session } from './session.js';

interface Flags extends LiveFlags {
  json?: true;
  at?: LatLon;
  accuracy?: number;
  locate?: true;
  profile?: WeaProfile;
  language?: string[];
  optIn?: string[];
  optOut?: string[];
  dnd?: true;
  quietHours?: { from: string; to: string };
  timeZone?: string;
  place?: WeaSettings['places'];
  followUpdates?: true;
  mergeCarriers?: true;
  settings?: string;
  state?: string;
  now?: Date;
  signals?: true;
  history?: true;
}

/** A thousand alerts of the largest kind fit many times over. */
const MAX_STATE_BYTES = 128 << 20;

const iso = (timeMs: number): string => new Date(timeMs).toISOString();

const hasPositionSource = (flags: Flags): boolean => flags.nmea !== undefined || flags.gpsd !== undefined;

function settingsFrom(flags: Flags, fromFile: Partial<WeaSettings>): Partial<WeaSettings> {
  const { optIn = [], optOut = [], timeZone = new Intl.DateTimeFormat().resolvedOptions().timeZone } = flags;
  const both = optIn.find((option) => optOut.includes(option));
  if (both) throw new TocsinError(`${both} is in both --opt-in and --opt-out: keep one.`);
  if (flags.accuracy !== undefined && !flags.at) throw new TocsinError('--accuracy describes --at: give both.');
  if (!flags.modem && (flags.modemBaud || flags.modemCommand)) {
    throw new TocsinError('--modem-baud and --modem-command describe --modem: give that too.');
  }
  if (flags.nmeaBaud && flags.nmea === undefined) throw new TocsinError('--nmea-baud describes --nmea: give both.');
  const moves = flags.locate || hasPositionSource(flags);
  const settings = overlay(
    { location: fromFile.position ? 'on' : 'off', ...fromFile },
    checkSettings({
      profile: flags.profile,
      options: Object.fromEntries([...optIn.map((name) => [name, 'on']), ...optOut.map((name) => [name, 'off'])]),
      languages: flags.language,
      location: flags.at || moves ? 'on' : undefined,
      position: moves ? null : flags.at,
      positionAccuracyM: flags.accuracy,
      quietHours: flags.quietHours && { ...flags.quietHours, timeZone },
      places: flags.place,
      followUpdates: flags.followUpdates,
      mergeCarriers: flags.mergeCarriers,
    }),
  );
  if ((flags.dnd || flags.quietHours) && settings.profile !== 'proposed' && !settings.deferLessSevere) {
    throw new TocsinError('The rules in force have no do-not-disturb: add --profile proposed.');
  }
  return settings;
}

function fieldsOf({ receivedAtMs, presentedAtMs, ...alert }: WeaAlert): object {
  return { ...alert, receivedAt: iso(receivedAtMs), presentedAt: presentedAtMs === null ? null : iso(presentedAtMs) };
}

const headline = (alert: WeaAlert): string => `${alert.name[alert.language === 'es' ? 'es' : 'en']}: ${alert.text}`;

function report(event: WeaEvent, nowMs: number, { json, signals }: Flags): void {
  const time = iso(nowMs);
  if (event.type === 'decision') {
    const line = `${event.messageId}/${event.serial} ${event.decision}: ${event.reason}`;
    if (event.decision !== 'presented') {
      print(json, { ...event, time }, line);
      return;
    }
    const { alert, ...decision } = event;
    const late = nowMs - alert.receivedAtMs >= 60_000 ? `, first received ${iso(alert.receivedAtMs)}` : '';
    print(json, { ...decision, time, ...fieldsOf(alert) }, `${line}${late} | ${headline(alert)}`);
  } else if (signals) {
    const text =
      event.type === 'signal' &&
      `${event.reminder ? 'reminder' : 'signal'}: sound ${event.sound}, vibration ${event.vibration}`;
    print(json, { ...event, time }, `${time} ${text || event.type}`);
  }
}

/** A line of a scenario: any input of the receiver, and the `time` at which it happens. */
function takeJson(session: Session, text: string, carrier: string | undefined, realTime: boolean): string | undefined {
  let line: Record<string, unknown>;
  try {
    line = JSON.parse(text);
  } catch {
    return 'It is not valid JSON.';
  }
  const { time, ...input } = line;
  if (time !== undefined) {
    if (realTime) return "A modem or a position source runs by this computer's clock: leave time out.";
    const timeMs = parseCapTime(String(time).replace(/(T\d\d:\d\d)(?=[Z+-])/, '$1:00'))?.ms;
    if (timeMs === undefined) return 'Give time with its zone, such as 2026-06-08T18:29:00Z.';
    session.advanceTo(timeMs);
  }
  const { location, position } = session.receiver.settings();
  if (input.type === 'fix' && (location === 'off' || position)) return 'Fixes are used only with --locate.';
  const bare = Object.keys(input).length ? undefined : 'tick';
  return session.send({ carrier, type: 'pdu' in input ? 'pdu' : bare, ...input } as WeaInput);
}

/** A failure to save is told once, and alerts go on being presented. */
function stateKeeper(receiver: WeaReceiver, file: string): () => void {
  let saved = '';
  let failing = false;
  return () => {
    const text = `${JSON.stringify(receiver.save())}\n`;
    try {
      if (text !== saved) writeText(file, text);
      [saved, failing] = [text, false];
    } catch (error) {
      if (!failing) fail((error as Error).message);
      failing = true;
    }
  };
}

async function openReceiver(flags: Flags, command: Command): Promise<WeaReceiver> {
  const { settings: settingsFile, state } = flags;
  const fromFile =
    settingsFile === undefined
      ? {}
      : await about(settingsFile, async () => checkSettings(await readJson(settingsFile)));
  const settings = checkUsage(command, () => settingsFrom(flags, fromFile));
  const fresh = checkUsage(command, () => new WeaReceiver(settings));
  if (state === undefined || !existsSync(state) || !statSync(state).size) return fresh;
  return about(state, async () => new WeaReceiver(settings, await readJson(state, MAX_STATE_BYTES)));
}

export async function run(names: string[], flags: Flags, command: Command): Promise<void> {
  const files = flags.modem && !names.length ? [] : inputFiles(names, command);
  const severalCarriers = files.length + (flags.modem?.length ?? 0) > 1;
  const realTime = Boolean(flags.modem) || hasPositionSource(flags);
  const { state } = flags;
  if (state !== undefined && (['', '-'].includes(state) || files.some((file) => isSameFile(file, state)))) {
    command.error('error: Give --state a file of its own.');
  }
  const receiver = await openReceiver(flags, command);
  const keep = state === undefined ? (): void => {} : stateKeeper(receiver, state);
  const session = new Session(receiver, (event, nowMs) => report(event, nowMs, flags), keep, {
    startMs: flags.now?.getTime(),
    doNotDisturb: flags.dnd ?? false,
  });

  const take = (line: PduLine, file: string): string | undefined => {
    const carrier = severalCarriers ? file : undefined;
    try {
      if ('pdu' in line) return session.send({ type: 'pdu', pdu: line.pdu, carrier });
      return line.text.trimStart().startsWith('{') ? takeJson(session, line.text, carrier, realTime) : line.error;
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      return error.message;
    }
  };
  const read = (file: string): Promise<void> =>
    readPduLines(
      file,
      (line) => take(line, file),
      () => session.rest(),
    );
  // Files are read in turn, so that the result is repeatable; pipes, which are live, all at once.
  const live = files.filter((file) => file === '-' || (existsSync(file) && statSync(file).isFIFO()));
  const devices = realTime ? await import('./live.js') : undefined;
  const position = hasPositionSource(flags) ? devices?.followPosition(flags, session) : undefined;
  try {
    for (const file of files) if (!live.includes(file)) await read(file);
    session.rest();
    const pipes = Promise.all(live.map(read));
    if (flags.modem) {
      pipes.catch((error) => fail(error.message));
      await devices?.listenToModems(flags, session, severalCarriers);
    } else {
      await pipes;
      if (position) await session.located();
    }
  } finally {
    await position?.stop();
  }
  session.end();

  const partials = abandon(receiver.save().pageSets, Infinity);
  if (state === undefined) for (const partial of partials) report(incompleteDecision(partial), session.nowMs, flags);
  else if (partials.length) tell(`pages of an incomplete message are kept in ${state}.`);
  for (const alert of flags.history ? receiver.history() : []) {
    print(
      flags.json,
      { type: 'history', ...fieldsOf(alert) },
      `history ${alert.id} ${iso(alert.receivedAtMs)} ${headline(alert)}`,
    );
  }
  // A pipe that is still open would keep a run going that a signal has ended.
  if (flags.modem && live.length) await drained().then(() => process.exit());
}
