// The home speaker: it sounds what the decider says it is owed, and answers its one button. A hazard counts as told
// once its name and places have been heard. A warning that repeats stays owed until someone silences it, so that it
// goes on after a restart.

import type { SinkConfig } from '../../../config/output.js';
import type { Config } from '../../../config/schema.js';
import { monitorToPlay, type SpeakerConfig } from '../../../config/speaker.js';
import type { DeviceStatus } from '../../../devices/device.js';
import type { AudioSink } from '../../../devices/output/output.js';
import { TocsinError } from '../../../errors.js';
import type { Journal } from '../../../store/journal.js';
import type { Hearing } from '../../air/monitor-tap.js';
import { Player } from '../../air/player.js';
import { SPEAKER, SPEAKER_IN_FORCE } from '../../audience.js';
import type { Owed } from '../../decide/owed.js';
import type { Devices } from '../../devices.js';
import type { Heard } from '../../hear/monitor.js';
import { RunningSet } from '../../running-set.js';
import type { Services } from '../../services.js';
import type { Moment } from '../../time/clock.js';
import type { DebtBook } from '../debt-book.js';
import type { SpeakerAction } from './actions.js';
import { Announcer } from './announcer.js';
import { HeardMessages } from './heard.js';
import { type Item, listenItem, owedItem, repeatItem, replayItem, type Scene, testItem } from './items.js';
import { guestSink, Outlet } from './outlet.js';
import { covers, cutsIn, gravestFirst, type HazardOwed, isNews, isSameHazard, isWarning } from './turns.js';

export interface SpeakerStatus {
  state: 'starting' | DeviceStatus['state'];
  reason: string | null;
  /** Such as `Tornado Warning for Wood County, OH`. */
  sounding: string | null;
  /** What its button would do now. */
  button: 'silence' | 'replay' | 'listen';
  /** It has a monitor to play. */
  canListen: boolean;
}

export interface SpeakerContext extends Services {
  journal: Journal;
  debts: Pick<DebtBook, 'of' | 'settle'>;
  hearing: Hearing;
  moment(): Moment;
}

/** Times are steady. */
interface Sound extends Omit<Item, 'steps'> {
  announcer: Announcer;
  player: Player;
  /** It has said what and where. */
  isTold?: boolean;
  /** Since when, after that, a warning has waited for it. */
  keptMs?: number;
  /** Its hazard was on the list of those in force when it began. */
  wasListed: boolean;
}

/** A press this soon after a replay turns the broadcast on. */
const SECOND_PRESS_MS = 10_000;
/** With the speaker lost, its relay alone gives a warning for this long. */
const MUTE_WARNING_MS = 60_000;

export class Speaker {
  #settings: { config: Config; own: SpeakerConfig } | undefined;
  readonly #outlets: RunningSet<SinkConfig, Outlet>;
  readonly #heard: HeardMessages;
  #sound: Sound | undefined;
  /** The warnings that no one has silenced, and when each is next due. */
  #repeats: { owed: HazardOwed; dueMs: number }[] = [];
  /** The warnings that only the relay could give, and until when it does. */
  #unheard: { owed: HazardOwed; untilMs: number }[] = [];
  #replayedMs = -Infinity;

  constructor(
    devices: Devices,
    private readonly context: SpeakerContext,
  ) {
    this.#outlets = new RunningSet((config) => new Outlet(config, devices, context.alarms, () => this.#end()));
    this.#heard = new HeardMessages(context.journal);
  }

  /** Before the decider has it. */
  hear(heard: Heard): void {
    if (this.#settings) this.#heard.take(heard);
  }

  get pending(): Promise<void> | undefined {
    return this.#sound?.announcer.pending;
  }

  get isBusy(): boolean {
    const outlet = this.#outlet;
    return Boolean(this.#sound ?? (outlet && outlet.guest.frames + outlet.sink.queuedFrames()));
  }

  /** Whether a strobe or a bed shaker should be on now. A test shows that they work too. */
  get isWarning(): boolean {
    const [owed, nowMs] = [this.#sound?.owed, this.context.clock.steadyMs()];
    if (this.#sound?.is === 'test') return true;
    return (owed !== undefined && isWarning(owed)) || this.#unheard.some(({ untilMs }) => nowMs < untilMs);
  }

  status(): SpeakerStatus | null {
    if (!this.#settings) return null;
    const status = this.#outlet?.status;
    return {
      state: status?.state ?? 'starting',
      reason: status?.state === 'lost' ? status.reason : null,
      sounding: this.#sound?.title ?? null,
      button: this.#button(),
      canListen: this.#monitor !== undefined,
    };
  }

  /** For the WEA receiver, when both name one device. */
  lend(sampleRateHz: number): AudioSink {
    return guestSink(sampleRateHz, () => this.#outlet);
  }

  async configure(config: Config): Promise<void> {
    const own = config.speaker;
    const sinkOf = (each?: SinkConfig) =>
      each ? [{ device: each.device, file: each.file, rate_hz: each.rate_hz }] : [];
    if (JSON.stringify(sinkOf(own)) !== JSON.stringify(sinkOf(this.#settings?.own))) this.#end();
    if (!own?.repeat_s) this.#stopRepeating();
    if (!own) this.#unheard = [];
    this.#settings = own && { config, own };
    await this.#outlets.update(sinkOf(own));
  }

  stop(): Promise<void> {
    this.#end();
    this.#settings = undefined;
    this.#unheard = [];
    return this.#outlets.stop();
  }

  tick(): void {
    this.#heard.tick();
    const outlet = this.#outlet;
    if (!outlet || !this.#settings) return;
    const debts = this.#due();
    if (outlet.status?.state === 'lost') this.#warnByRelay(debts);
    else this.#unheard = [];
    if (outlet.status?.state === 'up') this.#choose(debts, outlet);
    // A warning says what and where before WEA goes on, and all else waits for WEA.
    const sound = this.#sound;
    if (outlet.guest.frames && !(sound?.owed && isWarning(sound.owed) && !sound.isTold)) outlet.playGuest();
    else if (sound) this.#advance(sound);
    // The station must not seem idle between one alert and the next.
    if (sound && !this.#sound) this.tick();
  }

  /** Throws a TocsinError if it cannot be done. */
  act(action: SpeakerAction, by: string): void {
    if (!this.#settings) throw new TocsinError('This station has no speaker. Add a [speaker] table to its config.');
    const chosen = action === 'press' ? this.#button() : action;
    const note = (what: string) => this.context.log({ event: 'operator', source: SPEAKER, reason: `${what} by ${by}` });
    if (chosen === 'silence') {
      if (this.silence()) note('the speaker was silenced');
      return;
    }
    const { state, reason } = this.status() as SpeakerStatus;
    if (state !== 'up') throw new TocsinError(`The speaker is not ready. ${reason ?? 'Try again in a moment.'}`);
    if (this.#sound?.is === 'owed') throw new TocsinError('The speaker is giving an alert. Silence it first.');
    this.#start({ replay: replayItem, listen: listenItem, test: testItem }[chosen](this.#scene()));
    note({ replay: 'a replay was asked for', listen: 'the broadcast was turned on', test: 'it was tested' }[chosen]);
  }

  /** Returns whether there was anything to silence. Other alerts that are waiting still get their turn. */
  silence(): boolean {
    const { debts } = this.context;
    const wasActive = this.#button() === 'silence';
    const sound = this.#sound;
    this.#end();
    this.#outlet?.guest.clear();
    this.#stopRepeating();
    if (sound?.owed && !sound.isTold) debts.settle(SPEAKER, sound.owed);
    for (const each of this.#unheard) each.untilMs = 0;
    return wasActive;
  }

  get #outlet(): Outlet | undefined {
    return this.#outlets.items[0];
  }

  get #monitor(): string | undefined {
    return this.#settings && monitorToPlay(this.#settings.config);
  }

  #button(): SpeakerStatus['button'] {
    if (this.#sound || this.#repeats.length || this.isWarning || this.#outlet?.guest.frames) return 'silence';
    const hasReplayed = this.context.clock.steadyMs() < this.#replayedMs + SECOND_PRESS_MS;
    return this.#monitor !== undefined && (hasReplayed || !this.#inForce().length) ? 'listen' : 'replay';
  }

  #inForce(): HazardOwed[] {
    const { now, later } = this.context.debts.of(SPEAKER_IN_FORCE);
    return gravestFirst([...now, ...later].filter(isNews));
  }

  /** What is owed and has yet to be heard. A repeating warning that has ended was told, and may get its all-clear. */
  #due(): Owed[] {
    const { debts } = this.context;
    const { now, later } = debts.of(SPEAKER);
    const ended = this.#repeats.filter(({ owed }) => ![...now, ...later].some((each) => isSameHazard(owed, each)));
    this.#repeats = this.#repeats.filter((each) => !ended.includes(each));
    for (const { owed } of ended) debts.settle(SPEAKER, owed);
    return gravestFirst(now.filter((each) => !this.#repeats.some(({ owed }) => covers(owed, each))));
  }

  #stopRepeating(): void {
    for (const { owed } of this.#repeats.splice(0)) this.context.debts.settle(SPEAKER, owed);
  }

  #warnByRelay(debts: Owed[]): void {
    const untilMs = this.context.clock.steadyMs() + MUTE_WARNING_MS;
    this.#unheard = this.#unheard.filter(({ owed }) => debts.some((each) => isSameHazard(owed, each)));
    for (const each of debts.filter(isWarning))
      if (!this.#unheard.some(({ owed }) => covers(owed, each))) this.#unheard.push({ owed: each, untilMs });
  }

  #choose(debts: Owed[], { guest }: Outlet): void {
    const nowMs = this.context.clock.steadyMs();
    const sound = this.#sound;
    const waiting = debts.filter((each) => !guest.frames || isWarning(each));
    if (sound?.isTold) sound.keptMs = waiting.some(isWarning) ? (sound.keptMs ?? nowMs) : undefined;
    const next = waiting.find((each) => {
      if (sound?.is === 'owed')
        return cutsIn(each, sound.owed as Owed, sound.isTold ? nowMs - (sound.keptMs ?? nowMs) : undefined);
      return !sound || sound.is === 'listen' || isWarning(each);
    });
    // A repeat is worded afresh, since the warning's end may have moved.
    const isDue = (each: Owed) => this.#repeats.some(({ owed, dueMs }) => nowMs >= dueMs && covers(owed, each));
    const again = !sound && !guest.frames && this.context.debts.of(SPEAKER).now.find(isDue);
    if (next) this.#announce(next);
    else if (again) this.#start(repeatItem(again, this.#scene()));
  }

  #advance(sound: Sound): void {
    const { owed, isTold, wasListed, untilMs = Infinity, player } = sound;
    const isOver = isTold && wasListed && !this.#isListed(owed);
    if (isOver || this.context.clock.steadyMs() > untilMs || player.advance()) this.#end();
  }

  #isListed(owed: Owed | undefined): boolean {
    return owed?.is === 'hazard' && this.#inForce().some((each) => isSameHazard(owed, each));
  }

  #announce(owed: Owed): void {
    const item = owedItem(owed, this.#scene());
    this.#start(item);
    const hazardId = owed.is === 'all-clear' ? owed.last.hazard.id : 'hazard' in owed ? owed.hazard.id : undefined;
    const code = (owed.is === 'hazard' && owed.word.code) || undefined;
    const detail = { urgency: owed.urgency };
    this.context.log({ event: 'sounded', source: SPEAKER, hazardId, code, reason: item.title, detail });
  }

  #onTold(sound: Sound): void {
    const { owed } = sound;
    sound.isTold = true;
    if (!owed) return;
    const isReplaced = (old: HazardOwed) =>
      isSameHazard(old, owed) && old.word.places.some((place) => owed.word.places.includes(place));
    this.#repeats = this.#repeats.filter((each) => !isReplaced(each.owed));
    if (isWarning(owed) && this.#settings?.own.repeat_s) this.#repeats.push({ owed, dueMs: Infinity });
    else this.context.debts.settle(SPEAKER, owed);
  }

  #scene(): Scene {
    const { clock, alarms, hearing, moment } = this.context;
    return {
      ...(this.#settings as Pick<Scene, 'config' | 'own'>),
      ...{ hearing, moment, heard: this.#heard, hasFault: alarms.any },
      inForce: () => this.#inForce(),
      isDry: () => !this.#outlet?.sink.queuedFrames(),
      steadyMs: () => clock.steadyMs(),
    };
  }

  #start({ steps, ...item }: Item): void {
    this.#end();
    const scene = this.#scene();
    const announcer = new Announcer(scene.config, scene, this.context.alarms);
    const player = new Player((this.#outlet as Outlet).sink, steps(announcer), () => this.#onTold(sound));
    const sound: Sound = { ...item, announcer, player, wasListed: this.#isListed(item.owed) };
    this.#sound = sound;
  }

  #end(): void {
    const sound = this.#sound;
    if (!sound) return;
    this.#sound = undefined;
    sound.announcer.stop();
    sound.player.retract();
    sound.onEnd?.();
    const nowMs = this.context.clock.steadyMs();
    if (sound.is === 'replay') this.#replayedMs = nowMs;
    for (const repeat of this.#repeats)
      if (repeat.dueMs === Infinity) repeat.dueMs = nowMs + 1000 * (this.#settings?.own.repeat_s ?? 0);
  }
}
