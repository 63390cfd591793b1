// The station's WEA receiver: its input, its memory, its speaker and its vibration line.

import type { Config } from '../../config/schema.js';
import { sharesSpeaker } from '../../config/speaker.js';
import { type WeaConfig, weaSettings } from '../../config/wea.js';
import type { Running } from '../../devices/device.js';
import type { AudioSink } from '../../devices/output/output.js';
import { TocsinError } from '../../errors.js';
import type { Journal } from '../../store/journal.js';
import type { WeaAlert, WeaEvent, WeaInput } from '../../wea/events.js';
import { type PduLine, PduReader } from '../../wea/lines.js';
import type { WeaMenuItem } from '../../wea/options.js';
import { WeaReceiver } from '../../wea/receiver.js';
import type { WeaSettings } from '../../wea/settings.js';
import type { WeaPulse } from '../../wea/signals.js';
import type { Bus } from '../bus.js';
import type { Devices } from '../devices.js';
import { speechOf } from '../message/alert-audio.js';
import { RunningSet } from '../running-set.js';
import type { Services } from '../services.js';
import { zoneOf } from '../time/wall-clock.js';
import { WeaSpeaker } from './speaker.js';

/** All that the user may see. Held alerts are nowhere in it (RQMT-0780). */
export interface WeaView {
  unacknowledged: WeaAlert[];
  history: WeaAlert[];
  deferredCount: number;
  doNotDisturb: boolean;
  menu: WeaMenuItem[];
  settings: WeaSettings;
}

/** A tower repeats each alert, and a broken modem its rubbish, far more often than a journal needs. */
const REPEAT_LOG_MS = 3_600_000;
const MAX_REPEATS = 500;

export class Wea {
  #config: Config | undefined;
  #receiver: WeaReceiver | undefined;
  #wakeMs: number | null = null;
  #saved = '';
  #cadence: { fromMs: number; timeline: WeaPulse[] } | undefined;
  readonly #loggedMs = new Map<string, number>();
  readonly #inputs = new RunningSet((file: string) => this.#follow(file));
  readonly #speakers = new RunningSet(
    ({ isShared, ...config }: NonNullable<WeaConfig['speaker']> & { isShared: boolean }) =>
      new WeaSpeaker(config, isShared ? { openSink: () => this.borrow(config.rate_hz) } : this.devices, this.services),
  );

  constructor(
    private readonly devices: Devices,
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly bus: Bus,
    /** An output on the home speaker's device. */
    private readonly borrow: (sampleRateHz: number) => AudioSink,
  ) {}

  get pending(): Promise<void> | undefined {
    return this.#speakers.items[0]?.pending;
  }

  get isSignaling(): boolean {
    return this.#cadence !== undefined || (this.#speakers.items[0]?.isSounding ?? false);
  }

  /** Whether a motor or strobe should be on now. */
  get pulse(): boolean {
    const sinceMs = this.services.clock.steadyMs() - (this.#cadence?.fromMs ?? 0);
    return (
      this.#cadence?.timeline.some(({ atMs, durationMs }) => sinceMs >= atMs && sinceMs < atMs + durationMs) ?? false
    );
  }

  /** Null when the config has no [wea] table. */
  view(): WeaView | null {
    const receiver = this.#receiver;
    if (!receiver) return null;
    return {
      unacknowledged: receiver.unacknowledged(),
      history: receiver.history(),
      deferredCount: receiver.deferredCount(),
      doNotDisturb: receiver.doNotDisturb(),
      menu: receiver.menu(),
      settings: receiver.settings(),
    };
  }

  /** A PDU, a position fix, or something that the user did. Throws a TocsinError for an input of the wrong shape. */
  handle(input: WeaInput): void {
    const receiver = this.#receiver;
    if (!receiver) throw new TocsinError('This station has no WEA receiver. Add a [wea] table to its config.');
    const events = receiver.handle(input, this.services.clock.nowMs());
    this.#wakeMs = receiver.nextWakeMs();
    // Fixes come every second, and an SD card should not be written for each.
    const state = events.length || input.type !== 'fix' ? receiver.save() : undefined;
    if (state && JSON.stringify(state) !== this.#saved) {
      this.#saved = JSON.stringify(state);
      this.journal.setSetting('wea', state);
    }
    if (input.type === 'acknowledge' && !receiver.unacknowledged().length) this.#speakers.items[0]?.silence();
    for (const event of events) {
      this.#act(event, receiver);
      this.bus.emit('wea', event);
    }
    if (input.type === 'fix') this.bus.emit('position', input.position);
  }

  /** As `handle`, but nothing happens if there is no receiver. */
  offer(input: WeaInput): void {
    if (this.#receiver) this.handle(input);
  }

  tick(nowMs: number): void {
    if (this.#wakeMs !== null && nowMs >= this.#wakeMs) this.offer({ type: 'tick' });
    const { atMs = 0, durationMs = 0 } = this.#cadence?.timeline.at(-1) ?? {};
    if (this.#cadence && this.services.clock.steadyMs() >= this.#cadence.fromMs + atMs + durationMs)
      this.#cadence = undefined;
  }

  async configure(config: Config): Promise<void> {
    const { wea } = config;
    const inputs = (each?: Config): string => JSON.stringify(each && [each.wea, zoneOf(each)]);
    const isChanged = inputs(config) !== inputs(this.#config);
    this.#config = config;
    // A replay gets no fixes, and would end while an alert waited for one.
    const gnss = this.devices.startPosition && wea?.gnss;
    if (isChanged) this.#receiver = wea && this.#restore(weaSettings({ ...wea, gnss }, zoneOf(config)));
    // New settings may free an alert that is held or deferred, so one that has any is woken at once.
    this.#wakeMs = (this.#receiver?.nextWakeMs() ?? null) === null ? null : -Infinity;
    await this.#speakers.update(wea?.speaker ? [{ ...wea.speaker, isShared: sharesSpeaker(config) }] : []);
    await this.#inputs.update(wea?.file ? [wea.file] : []);
  }

  async stop(): Promise<void> {
    this.#cadence = undefined;
    this.#wakeMs = null;
    await Promise.all([this.#inputs.stop(), this.#speakers.stop()]);
  }

  #restore(settings: Partial<WeaSettings>): WeaReceiver {
    try {
      return new WeaReceiver(settings, this.journal.setting('wea'));
    } catch (error) {
      this.services.alarms.raise('damage', `earlier WEA alerts are forgotten: ${(error as Error).message}`);
      return new WeaReceiver(settings);
    }
  }

  #follow(file: string): Running {
    const reader = new PduReader({ wrapped: true });
    const take = (lines: PduLine[]): void => {
      for (const line of lines) {
        if ('pdu' in line) this.offer({ type: 'pdu', pdu: line.pdu });
        else this.#malformed(line.error);
      }
    };
    const onStatus = this.services.alarms.follow('wea');
    const input = this.devices.followText(file, {
      onStatus,
      onText: (text) => take(reader.push(text)),
      onPause: () => take(reader.pause()),
    });
    return {
      stop: () => {
        this.services.alarms.drop('wea');
        return input.stop();
      },
    };
  }

  #act(event: WeaEvent, receiver: WeaReceiver): void {
    const [speaker] = this.#speakers.items;
    if (event.type === 'malformed') this.#malformed(event.reason);
    if (event.type === 'silence') {
      this.#cadence = undefined;
      speaker?.silence();
    }
    if (event.type === 'signal') {
      this.#cadence = { fromMs: this.services.clock.steadyMs(), timeline: event.timeline };
      speaker?.signal(event.sound);
      if (!this.#config?.wea?.speak || event.reminder || event.sound === 'none') return;
      speaker?.speak(
        receiver.unacknowledged().filter(({ id }) => event.ids.includes(id)),
        speechOf(this.#config),
      );
    }
    if (event.type !== 'decision') return;
    const { messageId, serial, decision, reason } = event;
    if (decision !== 'presented' && this.#isRepeat(`${messageId} ${serial} ${decision}`)) return;
    const shown = event.decision === 'presented' && { category: event.alert.category, text: event.alert.text };
    this.services.log({
      event: 'wea',
      source: 'wea',
      reason: `${decision}: ${reason}`,
      detail: { messageId, serial, decision, ...shown },
    });
  }

  #malformed(reason: string): void {
    if (!this.#isRepeat('malformed')) this.services.log({ event: 'rejected', source: 'wea', reason });
  }

  #isRepeat(key: string): boolean {
    const steadyMs = this.services.clock.steadyMs();
    if (steadyMs - (this.#loggedMs.get(key) ?? -Infinity) < REPEAT_LOG_MS) return true;
    if (this.#loggedMs.size >= MAX_REPEATS) this.#loggedMs.clear();
    this.#loggedMs.set(key, steadyMs);
    return false;
  }
}
