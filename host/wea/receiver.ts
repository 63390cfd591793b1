// The WEA 3.0 receiver (ATIS-0700036): a state machine with no I/O and no clock.
//
//   broadcast ─ opt-outs, language ─ duplicates ─ geofence ─ do-not-disturb ─ presented ─ history
//                     │                  │          │  ▲            │             ▲
//                 discarded          duplicate    held ┘ WHAM    deferred ────────┘ or stale

import type { Geometry } from '../core/geofence.js';
import { TocsinError } from '../errors.js';
import { Attention, isUnacknowledged, type Unacknowledged } from './attention.js';
import { classifyWea } from './classes.js';
import { abandon, collect, type DecodedWea, type WeaMessage } from './codec.js';
import { copyOf, findOriginal, hasSerial, mayUpdate, supersedes } from './duplicates.js';
import type { WeaAlert, WeaDecision, WeaEvent, WeaInput } from './events.js';
import { checkInput } from './inputs.js';
import { findLinks } from './links.js';
import { choiceFor, menuFor, type WeaMenuItem } from './options.js';
import { inQuietHours } from './quiet.js';
import {
  checkOptions,
  checkSettings,
  menuChanges,
  overlay,
  refusalOf,
  type WeaSettings,
  withDefaults,
} from './settings.js';
import { classOf, type Entry, emptyState, restoreState, shiftTimes, type WeaState } from './state.js';
import { type Fix, judgeFix, placesWithin, whyUnusable } from './targeting.js';
import { WHAM_ID, WHAM_SHARED_AREA, type Wham } from './wham.js';

const MINUTE_MS = 60_000;
/** RQMT-0080, RQMT-0270, RQMT-0800. It is also how long a repeat counts as a duplicate. */
const KEEP_MS = 24 * 60 * MINUTE_MS;
/** Proposal 3.1: an alert that has not been broadcast for an hour is taken to have ended. */
const STALE_MS = 60 * MINUTE_MS;
/** Long enough for several rebroadcasts to fill a gap. */
const PAGE_WAIT_MS = 30 * MINUTE_MS;
/** How long someone counts as awake after touching the device. */
const AWAKE_MS = 5 * MINUTE_MS;
/** At highway speed a device moves 0.1 mile in this time. */
const FIX_FRESH_MS = 5000;
const MAX_ENTRIES = 1000;
const DEVICE_WAIT = 255;

/** When an entry's 24 hours began. */
const keptFromMs = ({ status, receivedAtMs }: Entry): number =>
  status.is === 'presented' || status.is === 'deleted' ? status.atMs : receivedAtMs;
const wasShown = ({ status }: Entry): boolean => ['presented', 'deferred', 'stale', 'deleted'].includes(status.is);

/** Half an alert can say the opposite of the whole, so it is never presented (RQMT-0830). */
export function incompleteDecision({ messageId, serial, missingPages, pages }: DecodedWea): WeaDecision {
  const reason = `incomplete: page ${missingPages.join(', ')} of ${pages} never came`;
  return { type: 'decision', messageId, serial, decision: 'discarded', reason };
}

export class WeaReceiver {
  readonly #configured: Partial<WeaSettings>;
  readonly #state: WeaState;
  readonly #attention = new Attention();
  #settings: WeaSettings;
  #fix: (Fix & { atMs: number }) | undefined;
  #nowMs: number | undefined;
  #events: WeaEvent[] = [];

  /** `saved` is what `save` returned. What the user changed before then still overrides `settings`. */
  constructor(settings: Partial<WeaSettings> = {}, saved?: unknown) {
    this.#configured = checkSettings(settings);
    checkOptions(settings.profile ?? 'current', settings.options);
    this.#state = saved === undefined ? emptyState() : restoreState(saved);
    this.#settings = withDefaults(overlay(this.#configured, this.#state.changes));
  }

  /** Takes one input and returns all that follows. It throws only for an input of the wrong shape, changing nothing. */
  handle(input: WeaInput, nowMs: number): WeaEvent[] {
    checkInput(input, nowMs);
    const changes = this.#changesIn(input);
    this.#events = [];
    this.#nowMs = nowMs;
    if (input.type === 'clockStep') this.#stepClock(input.byMs);
    this.#state.idleSinceMs = Math.min(this.#state.idleSinceMs ?? nowMs, nowMs);
    this.#passTime(nowMs);
    this.#take(input, nowMs);
    if (changes) this.#change(changes);
    this.#release(nowMs);
    this.#forgetExcess();
    const mayRemind = (entry: Entry): boolean => !this.#wouldDefer(entry, nowMs);
    return [...this.#events, ...this.#attention.advance(this.#unacknowledged(), this.#settings, nowMs, mayRemind)];
  }

  /** When to send a `tick` if nothing else has happened by then; null if there is nothing to wait for. */
  nextWakeMs(): number | null {
    const { entries, pageSets } = this.#state;
    const times = entries.map((entry) =>
      entry.status.is === 'locating' ? entry.status.untilMs : keptFromMs(entry) + KEEP_MS + 1,
    );
    times.push(...pageSets.map((set) => set.lastHeardMs + PAGE_WAIT_MS + 1));
    times.push(this.#attention.nextWakeMs(this.#unacknowledged()));
    for (const entry of this.#having('deferred')) {
      times.push(entry.lastHeardMs + STALE_MS + 1);
      // Quiet hours begin and end on the minute.
      if (this.#settings.quietHours)
        times.push((Math.floor((this.#nowMs ?? entry.lastHeardMs) / MINUTE_MS) + 1) * MINUTE_MS);
    }
    const soonestMs = Math.min(...times);
    return soonestMs === Infinity ? null : soonestMs;
  }

  /** The alerts to keep on screen: National ones first (RQMT-1000), then the latest first. */
  unacknowledged(): WeaAlert[] {
    const alerts = this.history().filter((alert) => !alert.acknowledged && alert.presentedAtMs !== null);
    return alerts.sort((a, b) => Number(b.category === 'national') - Number(a.category === 'national'));
  }

  /** The last 24 hours, the latest first. Held alerts are never here (RQMT-0780). */
  history(): WeaAlert[] {
    const entries = [...this.#having('presented'), ...this.#having('stale')];
    return entries.sort((a, b) => keptFromMs(b) - keptFromMs(a) || b.id - a.id).map((entry) => this.#alertOf(entry));
  }

  /** How many alerts wait for do-not-disturb to end, for an unobtrusive light or badge. */
  deferredCount(): number {
    return this.#having('deferred').length;
  }

  menu(): WeaMenuItem[] {
    return menuFor(this.#settings.profile, this.#settings.options);
  }

  settings(): WeaSettings {
    return structuredClone(this.#settings);
  }

  /** Plain JSON. It includes held alerts, so it is not for the user's eyes. */
  save(): WeaState {
    return structuredClone(this.#state);
  }

  #take(input: WeaInput, nowMs: number): void {
    if (['acknowledge', 'delete', 'interact', 'choose'].includes(input.type)) {
      this.#state.idleSinceMs = nowMs;
      this.#state.awakeUntilMs = nowMs + AWAKE_MS;
    }
    switch (input.type) {
      case 'pdu':
        this.#takePdu(input.pdu, input.carrier ?? '', nowMs);
        break;
      case 'message':
        this.#takeMessage(structuredClone(input.message), input.carrier ?? '', nowMs);
        break;
      case 'fix':
        this.#fix = { position: [input.position[0], input.position[1]], accuracyM: input.accuracyM, atMs: nowMs };
        for (const entry of this.#having('locating')) this.#locate(entry);
        break;
      case 'acknowledge':
        for (const { id, status } of this.#unacknowledged()) {
          if (input.id === undefined || input.id === id)
            Object.assign(status, { acknowledged: true, signalDueMs: null });
        }
        break;
      case 'delete': {
        const entry = [...this.#having('presented'), ...this.#having('stale')].find(({ id }) => id === input.id);
        if (entry) Object.assign(entry, { text: '', places: [], status: { is: 'deleted', atMs: keptFromMs(entry) } });
        break;
      }
      case 'busy':
        this.#attention.busy = input.on;
        break;
      case 'doNotDisturb':
        if (input.on && !this.#state.doNotDisturb) this.#state.awakeUntilMs = null;
        this.#state.doNotDisturb = input.on;
        break;
    }
  }

  // Settings

  #changesIn(input: WeaInput): Partial<WeaSettings> | undefined {
    if (input.type === 'choose') return menuChanges(this.#settings, input.option, input.value);
    if (input.type !== 'settings') return undefined;
    const changes = checkSettings(input.settings);
    checkOptions(changes.profile ?? this.#settings.profile, changes.options);
    return changes;
  }

  #change(changes: Partial<WeaSettings>): void {
    const before = this.#settings;
    this.#state.changes = overlay(this.#state.changes, changes);
    this.#settings = withDefaults(overlay(this.#configured, this.#state.changes));
    if ((before.sound && changes.sound === false) || (before.vibration && changes.vibration === false)) {
      this.#events.push(...this.#attention.stop());
    }
    for (const entry of this.#having('locating')) this.#locate(entry);
  }

  // Broadcasts

  #takePdu(pdu: Uint8Array | string, carrier: string, nowMs: number): void {
    let message: DecodedWea | undefined;
    try {
      message = collect(this.#state.pageSets, pdu, carrier, nowMs);
    } catch (error) {
      if (!(error instanceof TocsinError)) throw error;
      this.#events.push({ type: 'malformed', reason: error.message });
    }
    if (message) this.#takeMessage(message, carrier, nowMs, message.areaError);
  }

  #takeMessage(message: WeaMessage, carrier: string, nowMs: number, areaError?: string): void {
    const { messageId, serial, language = null, text = '', geometries = [], waitS = null, wham } = message;
    const decide = (decision: 'discarded' | 'duplicate', reason: string): void =>
      this.#decide(message, carrier, { decision }, reason);
    if (messageId === WHAM_ID && wham) {
      if (!this.#retest(wham, carrier, nowMs)) decide('discarded', 'the WHAM lists no held alert (RQMT-0790)');
      return;
    }
    if (!classifyWea(messageId)) {
      decide('discarded', 'not a WEA alert, whose identifiers are 4370 to 4399');
      return;
    }
    const copy = copyOf(carrier, serial, text);
    const entry: Entry = {
      id: this.#state.nextId,
      messageId,
      serial,
      language,
      text,
      geometries,
      waitS,
      copies: [copy],
      places: [],
      receivedAtMs: nowMs,
      lastHeardMs: nowMs,
      status: { is: 'held' },
    };
    // RQMT-0680: the settings come before the geofence.
    const refusal = refusalOf(classOf(entry, this.#settings.profile), entry.language, this.#settings);
    if (refusal) {
      decide('discarded', refusal);
      return;
    }
    // An entry far in the future dates from before the clock went wrong, and its serial number may be in use again.
    const recent = this.#state.entries.filter((each) => keptFromMs(each) - nowMs <= KEEP_MS);
    const original = findOriginal(recent, entry, copy, this.#settings.mergeCarriers);
    if (!original) {
      this.#state.nextId++;
      this.#state.entries.push(entry);
      if (areaError) this.#admit(entry, `the warning area is malformed, so it is ignored. ${areaError}`);
      else this.#geofence(entry, geometries, [entry], nowMs);
      return;
    }
    const reason = hasSerial(original, serial)
      ? 'same identifier and serial number as an earlier alert (RQMT-0610)'
      : 'same text and area as an alert from another carrier';
    const known = original.copies.some((other) => JSON.stringify(other) === JSON.stringify(copy));
    // Each carrier has a short and a long text.
    if (!known && original.copies.filter((other) => other.carrier === carrier).length < 2) original.copies.push(copy);
    original.lastHeardMs = nowMs;
    if (original.status.is === 'stale' && !this.#isSuperseded(original))
      this.#admit(original, 'it is being broadcast again');
    else decide('duplicate', reason);
  }

  /** RQMT-0790. Returns whether any held alert was listed. */
  #retest({ type, ids }: Wham, carrier: string, nowMs: number): boolean {
    const from = this.#settings.mergeCarriers ? carrier : undefined;
    const listed = this.#state.entries.filter((entry) =>
      ids.some(({ messageId, serial }) => entry.messageId === messageId && hasSerial(entry, serial, from)),
    );
    for (const entry of listed) entry.lastHeardMs = nowMs;
    const held = listed.filter((entry) => entry.status.is === 'held');
    const shared = type === WHAM_SHARED_AREA ? listed.flatMap((entry) => entry.geometries) : undefined;
    for (const entry of held) {
      // Annex B.3: the settings may have changed since. The alert stays held in case they change back.
      const refusal = refusalOf(classOf(entry, this.#settings.profile), entry.language, this.#settings);
      if (refusal) this.#decideOn(entry, 'discarded', refusal);
      else this.#geofence(entry, shared ?? entry.geometries, held, nowMs);
    }
    return held.length > 0;
  }

  // Geofencing

  /** Alerts tested `together` wait as long as the most patient of them. */
  #geofence(entry: Entry, area: Geometry[], together: readonly Entry[], nowMs: number): void {
    const { places, followUpdates, waitS } = this.#settings;
    const unusable = whyUnusable(area);
    entry.places = unusable ? [] : placesWithin(area, places);
    const updates =
      followUpdates && this.#state.entries.some((earlier) => wasShown(earlier) && mayUpdate(entry, earlier));
    const bypass = [
      unusable,
      entry.waitS === 0 && 'a wait time of 0 turns geofencing off',
      entry.places.length > 0 && `the warning area holds a place of interest: ${entry.places.join(', ')}`,
      updates && 'it updates an alert that reached this device',
    ].find(Boolean);
    if (bypass) {
      this.#admit(entry, bypass);
      return;
    }
    const waitMs =
      1000 *
      Math.max(...together.map((each) => (each.waitS === null || each.waitS >= DEVICE_WAIT ? waitS : each.waitS)));
    const locating = { is: 'locating', untilMs: nowMs + waitMs, waitMs, area, doubt: null } as const;
    entry.status = locating;
    this.#locate(entry);
    if (entry.status === locating) this.#events.push({ type: 'locate', untilMs: locating.untilMs });
  }

  /** Settles an alert if what is known of the position now allows. */
  #locate(entry: Entry): void {
    const { status } = entry;
    const { location, position, positionAccuracyM } = this.#settings;
    if (status.is !== 'locating') return;
    if (location === 'off') {
      this.#admit(entry, 'location is off (RQMT-0735)');
      return;
    }
    const fresh = this.#fix && Math.abs((this.#nowMs ?? 0) - this.#fix.atMs) <= FIX_FRESH_MS ? this.#fix : undefined;
    const fix = position ? { position, accuracyM: positionAccuracyM } : fresh;
    if (!fix) return;
    const { action, reason } = judgeFix(status.area, fix);
    if (action === 'hold') {
      entry.status = { is: 'held' };
      this.#decideOn(entry, 'held', reason);
    } else if (action === 'present' || position) {
      // A fixed position will get no better for waiting.
      this.#admit(entry, reason);
    } else {
      status.doubt = reason;
    }
  }

  // Do-not-disturb, and presenting

  #isQuiet(nowMs: number): boolean {
    const { quietHours } = this.#settings;
    return this.#state.doNotDisturb || (quietHours !== null && inQuietHours(quietHours, nowMs));
  }

  #isAwake(nowMs: number): boolean {
    const untilMs = this.#state.awakeUntilMs;
    return untilMs !== null && nowMs < untilMs;
  }

  #wouldDefer(entry: Entry, nowMs: number): boolean {
    const { options, idleS } = this.#settings;
    if (
      choiceFor(classOf(entry, this.#settings.profile), options).choice !== 'dnd' ||
      this.#isAwake(nowMs) ||
      this.#attention.busy
    )
      return false;
    return this.#isQuiet(nowMs) || (idleS !== null && nowMs - (this.#state.idleSinceMs ?? nowMs) > idleS * 1000);
  }

  #isSuperseded(entry: Entry): boolean {
    // An update that is held back for this place replaces nothing here.
    return this.#state.entries.some((later) => wasShown(later) && supersedes(later, entry));
  }

  /** The alert is for this device: presents it, or defers it. */
  #admit(entry: Entry, reason: string): void {
    const nowMs = this.#nowMs ?? entry.receivedAtMs;
    if (!this.#wouldDefer(entry, nowMs)) {
      this.#present(entry, reason, nowMs);
      return;
    }
    const quiet = this.#isQuiet(nowMs);
    entry.status = { is: 'deferred', quiet };
    this.#decideOn(entry, 'deferred', `${quiet ? 'do-not-disturb is on' : 'the device is idle'}; ${reason}`);
  }

  #present(entry: Entry, reason: string, nowMs: number): void {
    entry.status = { is: 'presented', atMs: nowMs, acknowledged: false, signals: 0, signalDueMs: nowMs };
    this.#decide(entry, entry.copies[0]?.carrier, { decision: 'presented', alert: this.#alertOf(entry) }, reason);
  }

  /** Proposed 10.500(i): deferred alerts that are still active come out at the first touch or when the hours end. */
  #release(nowMs: number): void {
    for (const entry of this.#having('deferred')) {
      const quiet = this.#isQuiet(nowMs);
      const ended = entry.status.is === 'deferred' && entry.status.quiet && !quiet;
      const refusal = refusalOf(classOf(entry, this.#settings.profile), entry.language, this.#settings);
      entry.status = { is: 'deferred', quiet };
      if (refusal) {
        this.#state.entries.splice(this.#state.entries.indexOf(entry), 1);
        this.#decideOn(entry, 'discarded', refusal);
      } else if (this.#isSuperseded(entry)) {
        this.#markStale(entry, 'a later version came while it was deferred');
      } else if (ended || !this.#wouldDefer(entry, nowMs)) {
        this.#present(
          entry,
          `it was deferred, and ${ended ? 'do-not-disturb has ended' : 'the device is in use'}`,
          nowMs,
        );
      }
    }
  }

  #markStale(entry: Entry, why: string): void {
    entry.status = { is: 'stale' };
    this.#decideOn(entry, 'discarded', `stale: ${why}`);
  }

  // Time

  #passTime(nowMs: number): void {
    const state = this.#state;
    for (const entry of state.entries) {
      const { status } = entry;
      if (status.is === 'locating') {
        // A clock that went back must not stretch the wait.
        status.untilMs = Math.min(status.untilMs, nowMs + status.waitMs);
        const timeUp = `no usable position within ${status.waitMs / 1000} s (RQMT-0740)`;
        if (nowMs >= status.untilMs) this.#admit(entry, status.doubt ? `${timeUp}: ${status.doubt}` : timeUp);
      } else if (
        status.is === 'deferred' &&
        nowMs - Math.min(entry.lastHeardMs, entry.receivedAtMs + KEEP_MS - STALE_MS) > STALE_MS
      ) {
        this.#markStale(entry, 'it ceased to be broadcast while it was deferred');
      }
    }
    state.entries = state.entries.filter(
      (entry) => entry.status.is === 'locating' || nowMs - keptFromMs(entry) <= KEEP_MS,
    );
    this.#abandonPages(nowMs - PAGE_WAIT_MS);
  }

  #abandonPages(beforeMs: number): void {
    this.#events.push(...abandon(this.#state.pageSets, beforeMs).map(incompleteDecision));
  }

  #stepClock(byMs: number): void {
    shiftTimes(this.#state, byMs);
    this.#attention.shift(byMs);
    if (this.#fix) this.#fix.atMs += byMs;
  }

  #forgetExcess(): void {
    const { entries } = this.#state;
    this.#abandonPages(-Infinity);
    if (entries.length <= MAX_ENTRIES) return;
    const waiting = (entry: Entry): boolean =>
      ['locating', 'deferred'].includes(entry.status.is) || isUnacknowledged(entry);
    const [entry] = entries.splice(
      Math.max(
        entries.slice(0, -1).findIndex((each) => !waiting(each)),
        0,
      ),
      1,
    );
    if (entry && ['locating', 'deferred'].includes(entry.status.is)) {
      this.#decideOn(entry, 'discarded', `over ${MAX_ENTRIES} later alerts are waiting`);
    }
  }

  // Views

  #having(is: Entry['status']['is']): Entry[] {
    return this.#state.entries.filter((entry) => entry.status.is === is);
  }

  #unacknowledged(): Unacknowledged[] {
    return this.#state.entries.filter(isUnacknowledged);
  }

  #alertOf(entry: Entry): WeaAlert {
    const { id, messageId, serial, language, text, receivedAtMs, status } = entry;
    return {
      id,
      messageId,
      serial,
      language,
      text,
      links: findLinks(text),
      ...classOf(entry, this.#settings.profile),
      geometries: structuredClone(entry.geometries),
      places: [...entry.places],
      receivedAtMs,
      presentedAtMs: status.is === 'presented' ? status.atMs : null,
      acknowledged: status.is === 'presented' && status.acknowledged,
    };
  }

  #decideOn(entry: Entry, decision: Exclude<WeaDecision['decision'], 'presented'>, reason: string): void {
    this.#decide(entry, entry.copies[0]?.carrier, { decision }, reason);
  }

  #decide(
    { messageId, serial }: WeaMessage,
    carrier: string | undefined,
    outcome: { decision: 'presented'; alert: WeaAlert } | { decision: Exclude<WeaDecision['decision'], 'presented'> },
    reason: string,
  ): void {
    this.#events.push({ type: 'decision', messageId, serial, ...outcome, reason, ...(carrier && { carrier }) });
  }
}
