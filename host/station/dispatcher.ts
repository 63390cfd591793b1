// Hands each input to the decider, stores what it decides, and starts the effects. It holds no policy.

import type { Config } from '../config/schema.js';
import { parseHeader } from '../same/header.js';
import type { Entry, EntryDraft } from '../store/entry.js';
import type { Journal } from '../store/journal.js';
import type { Alert } from './alert.js';
import { inWords } from './causes.js';
import { Decider } from './decide/decider.js';
import type { Decision, Input } from './decide/events.js';
import { isSound } from './decide/restore.js';
import type { Hazard } from './hazard.js';
import { AlertAudio } from './message/alert-audio.js';
import type { Services } from './services.js';
import type { Timekeeper } from './time/timekeeper.js';

export interface DispatcherContext extends Services {
  journal: Journal;
  timekeeper: Timekeeper;
  config(): Config;
  isHeldOff(): boolean;
  /** There is work for the next tick. */
  wake(): void;
  askFeeds(alert?: Alert): void;
}

function soundAlerts(journal: Journal): Alert[] {
  return journal.alerts.entries<Alert>().flatMap(([id, alert]) => {
    if (isSound(alert)) return alert;
    journal.alerts.put(id);
    journal.damage.push(`the journal was damaged, and its record of alert ${id} is lost. Check the disk`);
    return [];
  });
}

export class Dispatcher {
  /** For reading. All that changes it goes through `submit`. */
  readonly decider: Omit<Decider, 'handle'>;
  readonly alertAudio: AlertAudio;
  readonly #decider: Decider;

  constructor(private readonly context: DispatcherContext) {
    const { journal, timekeeper, config } = context;
    const memory = {
      hazards: journal.hazards.entries<Hazard>().map(([, hazard]) => hazard),
      alerts: soundAlerts(journal),
      told: journal.setting<never>('told'),
      isSameBoot: timekeeper.bootId !== undefined && journal.setting('bootId') === timekeeper.bootId,
      newHazardId: () => journal.newHazardId(),
      newAlertId: () => journal.newAlertId(),
    };
    this.decider = this.#decider = new Decider(memory, config());
    this.alertAudio = new AlertAudio(context, journal, config, (alert, copy, content) =>
      this.submit({ type: 'content', alert, copy, content }),
    );
  }

  /** Returns what was decided, once that has been carried out. */
  submit(input: Input, moment = this.context.timekeeper.moment()): Decision[] {
    const decisions = this.#decider.handle(input, moment);
    for (const decision of decisions) this.#carryOut(decision);
    if (decisions.length) this.context.wake();
    return decisions;
  }

  tick(): void {
    this.submit({ type: 'tick' });
    const { queue } = this.decider;
    const { nowMs, clockInDoubt } = this.context.timekeeper.moment();
    const gates = { holdOff: this.context.isHeldOff(), clockInDoubt };
    this.alertAudio.tick({ open: queue.open, mayAir: (alert) => queue.mayAir(alert, nowMs, gates) });
  }

  async configure(config: Config): Promise<void> {
    this.submit({ type: 'settings', config });
  }

  notice({ event, header, audioId, source }: Entry): void {
    const fields = event === 'recorded' && parseHeader(header ?? '');
    if (fields && audioId && this.context.config().monitor.some(({ name }) => name === source))
      this.submit({ type: 'recorded', header: fields, audioId });
  }

  #carryOut(decision: Decision): void {
    const { journal, timekeeper, alarms, log, askFeeds } = this.context;
    const { alertAudio } = this;
    if (decision.type === 'entry') log({ ...decision.entry, ...inWords(...decision.causes) } as EntryDraft);
    else if (decision.type === 'alarm') {
      const { cause, reason } = inWords(decision.cause);
      alarms.raise(decision.name, reason, { ...decision.subject, cause });
    } else if (decision.type === 'alarm-over') alarms.set(decision.name, undefined);
    else if (decision.type === 'alert') {
      journal.alerts.put(decision.id, decision.alert);
      alertAudio.reorder();
    } else if (decision.type === 'hazard') journal.hazards.put(decision.id, decision.hazard);
    else if (decision.type === 'told') journal.setSetting('told', decision.told);
    else if (decision.type === 'dated') journal.setSetting('bootId', timekeeper.bootId ?? null);
    else if (decision.type === 'prepare') alertAudio.prepare(decision.alert, decision.copy);
    else if (decision.type === 'record')
      alertAudio.record(decision.copy, decision.recording, decision.hazardId, decision.alert);
    else if (decision.type === 'supply') alertAudio.supply(decision.alert, decision.alert.copies[0], decision.audio);
    else if (decision.type === 'left') alertAudio.abandon(decision.alert);
    else if (decision.type === 'poll') askFeeds(decision.alert);
    else if (decision.agrees) timekeeper.vouch();
    else timekeeper.disagree(decision.source);
  }
}
