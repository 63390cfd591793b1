// What an operator can do, from the console or with a button. In each control, `by` says who acted, for the journal.
// One that cannot be carried out throws a TocsinError.

import type { Config } from '../config/schema.js';
import { TocsinError } from '../errors.js';
import type { Playout } from './air/playout.js';
import { type Alert, isWaiting } from './alert.js';
import { describeHeader } from './decide/intake.js';
import type { Dispatcher } from './dispatcher.js';
import type { Button } from './hear/switches.js';
import { type Draft, draftAlert, draftHeader, type Origination } from './originate.js';
import type { Services } from './services.js';
import type { SpeakerAction } from './tell/speaker/actions.js';
import type { Speaker } from './tell/speaker/speaker.js';
import type { Timekeeper } from './time/timekeeper.js';
import type { Wea } from './wea/wea.js';

export interface ControlsContext extends Services {
  dispatcher: Dispatcher;
  playout: Playout;
  timekeeper: Timekeeper;
  wea: Wea;
  speaker: Speaker;
  config(): Config;
  isRunning(): boolean;
}

export class Controls {
  constructor(private readonly context: ControlsContext) {}

  /** Lets a held or delayed alert go. */
  forward(alertId: number, by: string): void {
    this.context.dispatcher.submit({ type: 'forward', alertId, by });
  }

  hold(alertId: number, by: string): void {
    this.context.dispatcher.submit({ type: 'hold', alertId, by });
  }

  /** Drops a waiting alert, or ends the one on air with an EOM. */
  abort(alertId: number, by: string): void {
    const { dispatcher, playout } = this.context;
    if (playout.air()?.alertId === alertId && playout.abort(by)) return;
    dispatcher.submit({ type: 'abort', alertId, by });
  }

  /** For a unit's one button: the alarms, the speaker, and every WEA alert too. */
  acknowledge(by: string): void {
    this.acknowledgeAlarms(by);
    this.context.speaker.silence();
    this.context.wea.offer({ type: 'acknowledge' });
  }

  speaker(action: SpeakerAction, by: string): void {
    this.context.speaker.act(action, by);
  }

  /** Takes the clock to be right, and clears the alarms about past events. */
  acknowledgeAlarms(by: string): void {
    const { log, timekeeper, dispatcher, alarms } = this.context;
    log({ event: 'operator', reason: `acknowledged by ${by}` });
    timekeeper.confirm();
    dispatcher.submit({ type: 'acknowledge' });
    for (const { name } of alarms.list())
      if (/^(internal$|damage$|level:|notify:)/.test(name)) alarms.set(name, undefined);
  }

  /** What `originate` would send now. Nothing airs. */
  preview(request: Origination): Promise<Draft> {
    return draftAlert(request, this.context.config(), this.#originationTime());
  }

  async originate(request: Origination, by: string): Promise<{ alertId: number; header: string }> {
    const { header, text, audio } = await this.preview(request);
    if (!this.context.isRunning()) throw new TocsinError('The station is not running. Start it, and send again.');
    const decisions = this.context.dispatcher.submit({ type: 'originate', header, text, audio, by });
    const alert = decisions.find((each) => each.type === 'supply')?.alert as Alert;
    return { alertId: alert.id, header: alert.copies[0].header.text };
  }

  sendTest(by: string): void {
    this.#attempt(by, () => {
      const [config, nowMs] = [this.context.config(), this.#originationTime()];
      const header = draftHeader({ event: 'RWT' }, config, nowMs);
      this.context.dispatcher.submit({ type: 'originate', header, text: describeHeader(header, nowMs, config), by });
    });
  }

  press(button: Button, by: string): void {
    const { dispatcher, playout, timekeeper } = this.context;
    const { nowMs } = timekeeper.moment();
    if (button === 'test') this.sendTest(by);
    else if (button === 'acknowledge') this.acknowledge(by);
    else if (button === 'speaker') this.#attempt(by, () => this.speaker('press', by));
    else {
      const waiting = dispatcher.decider.queue.open.filter(isWaiting);
      const stopped = waiting.find(({ state, notBeforeMs }) => state === 'held' || nowMs < notBeforeMs);
      const id = button === 'abort' ? (playout.air()?.alertId ?? waiting[0]?.id) : stopped?.id;
      if (id !== undefined) this.#attempt(by, () => this[button](id, by));
    }
  }

  #originationTime(): number {
    const { nowMs, isUnset } = this.context.timekeeper.moment();
    if (!isUnset) return nowMs;
    throw new TocsinError('The clock is not set, so the alert would carry a wrong time. Set the clock first.');
  }

  /** Logs an error in place of throwing it, for a control such as a button, which has no screen. */
  #attempt(by: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.context.log({ event: 'notice', reason: `${by} had no effect: ${(error as Error).message}` });
    }
  }
}
