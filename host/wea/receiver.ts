// The WEA 3.0 receiver (ATIS-0700036): a state machine with no I/O and no clock. Its stages are in receiver/.
//
//   intake.ts                                   geofencing.ts   deferral.ts                 history.ts
//   broadcast ─ opt-outs, language ─ duplicates ─ geofence ─ do-not-disturb ─ presented ─ history
//                     │                  │          │  ▲            │             ▲
//                 discarded          duplicate    held ┘ WHAM    deferred ────────┘ or stale

import { Attention, isUnacknowledged, type Unacknowledged } from './attention.js';
import type { WeaAlert, WeaEvent, WeaInput } from './events.js';
import { checkInput } from './inputs.js';
import { menuFor, type WeaMenuItem } from './options.js';
import { deferralWakeMs, endIfStale, release, setDoNotDisturb, touch, wouldDefer } from './receiver/deferral.js';
import { endWaitIfOver, locateAll, retestUnexpired } from './receiver/geofencing.js';
import { alertOf, deleteAlert, forgetExcess, forgetOld, historyOf, KEEP_MS, keptFromMs } from './receiver/history.js';
import { abandonPages, PAGE_WAIT_MS, takeMessage, takePdu, withdraw } from './receiver/intake.js';
import { having, type Turn } from './receiver/turn.js';
import { checkOptions, checkSettings, menuChanges, overlay, type WeaSettings, withDefaults } from './settings.js';
import { type Entry, emptyState, restoreState, shiftTimes, type WeaState } from './state.js';
import type { Fix } from './targeting.js';

/** At highway speed a device moves 0.1 mile in this time. */
const FIX_FRESH_MS = 5000;

export class WeaReceiver {
  readonly #configured: Partial<WeaSettings>;
  readonly #state: WeaState;
  readonly #attention = new Attention();
  #settings: WeaSettings;
  #fix: (Fix & { atMs: number }) | undefined;
  #nowMs: number | undefined;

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
    this.#nowMs = nowMs;
    if (input.type === 'clockStep') this.#stepClock(input.byMs);
    const fix = this.#fix && Math.abs(nowMs - this.#fix.atMs) <= FIX_FRESH_MS ? this.#fix : undefined;
    const { busy } = this.#attention;
    const turn: Turn = { state: this.#state, settings: this.#settings, nowMs, fix, busy, events: [] };
    this.#passTime(turn);
    this.#take(turn, input);
    if (changes) this.#change(turn, changes);
    retestUnexpired(turn);
    release(turn);
    abandonPages(turn, -Infinity);
    forgetExcess(turn);
    const mayRemind = (entry: Entry): boolean => !wouldDefer(turn, entry);
    return [...turn.events, ...this.#attention.advance(this.#unacknowledged(), this.#settings, nowMs, mayRemind)];
  }

  /** When to send a `tick` if nothing else has happened by then; null if there is nothing to wait for. */
  nextWakeMs(): number | null {
    const state = this.#state;
    const hasQuietHours = this.#settings.quietHours !== null;
    const soonestMs = Math.min(
      ...state.entries.map((entry) =>
        entry.status.is === 'locating' ? entry.status.untilMs : keptFromMs(entry) + KEEP_MS + 1,
      ),
      ...state.pageSets.map((set) => set.lastHeardMs + PAGE_WAIT_MS + 1),
      ...having(state, 'deferred').map((entry) => deferralWakeMs(entry, hasQuietHours, this.#nowMs)),
      this.#attention.nextWakeMs(this.#unacknowledged()),
    );
    return soonestMs === Infinity ? null : soonestMs;
  }

  /** The alerts to keep on screen: National ones first (RQMT-1000), then the latest first. */
  unacknowledged(): WeaAlert[] {
    const alerts = this.history().filter((alert) => !alert.acknowledged && alert.presentedAtMs !== null);
    return alerts.sort((a, b) => Number(b.category === 'national') - Number(a.category === 'national'));
  }

  /** The last 24 hours, the latest first. Held alerts are never here (RQMT-0780). */
  history(): WeaAlert[] {
    return historyOf(this.#state).map((entry) => alertOf(entry, this.#settings.profile));
  }

  /** How many alerts wait for do-not-disturb to end, for an unobtrusive light or badge. */
  deferredCount(): number {
    return having(this.#state, 'deferred').length;
  }

  /** The switch, whatever the hour. */
  doNotDisturb(): boolean {
    return this.#state.doNotDisturb;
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

  #passTime(turn: Turn): void {
    const { state, nowMs } = turn;
    state.idleSinceMs = Math.min(state.idleSinceMs ?? nowMs, nowMs);
    for (const entry of state.entries) {
      if (entry.status.is === 'locating') endWaitIfOver(turn, entry);
      else endIfStale(turn, entry);
    }
    forgetOld(turn);
    abandonPages(turn, nowMs - PAGE_WAIT_MS);
  }

  #take(turn: Turn, input: WeaInput): void {
    if (['acknowledge', 'delete', 'interact', 'choose'].includes(input.type)) touch(turn);
    switch (input.type) {
      case 'pdu':
        takePdu(turn, input.pdu, input.carrier ?? '');
        break;
      case 'message':
        takeMessage(turn, structuredClone(input.message), { carrier: input.carrier ?? '', expiresMs: input.expiresMs });
        break;
      case 'withdraw':
        withdraw(turn, input.serial, input.carrier ?? '');
        break;
      case 'fix':
        this.#fix = { position: [input.position[0], input.position[1]], accuracyM: input.accuracyM, atMs: turn.nowMs };
        turn.fix = this.#fix;
        locateAll(turn);
        break;
      case 'acknowledge':
        for (const { id, status } of this.#unacknowledged()) {
          if (input.id === undefined || input.id === id)
            Object.assign(status, { acknowledged: true, signalDueMs: null });
        }
        break;
      case 'delete':
        deleteAlert(turn.state, input.id);
        break;
      case 'busy':
        this.#attention.busy = input.on;
        turn.busy = input.on;
        break;
      case 'doNotDisturb':
        setDoNotDisturb(turn, input.on);
        break;
    }
  }

  #changesIn(input: WeaInput): Partial<WeaSettings> | undefined {
    if (input.type === 'choose') return menuChanges(this.#settings, input.option, input.value);
    if (input.type !== 'settings') return undefined;
    const changes = checkSettings(input.settings);
    checkOptions(changes.profile ?? this.#settings.profile, changes.options);
    return changes;
  }

  #change(turn: Turn, changes: Partial<WeaSettings>): void {
    const before = this.#settings;
    this.#state.changes = overlay(this.#state.changes, changes);
    this.#settings = withDefaults(overlay(this.#configured, this.#state.changes));
    turn.settings = this.#settings;
    if ((before.sound && changes.sound === false) || (before.vibration && changes.vibration === false)) {
      turn.events.push(...this.#attention.stop());
    }
    locateAll(turn);
  }

  #stepClock(byMs: number): void {
    shiftTimes(this.#state, byMs);
    this.#attention.shift(byMs);
    if (this.#fix) this.#fix.atMs += byMs;
  }

  #unacknowledged(): Unacknowledged[] {
    return this.#state.entries.filter(isUnacknowledged);
  }
}
