// The texts that the crawl still has to show. 47 CFR 11.51(d) has each shown in full at least once, so a text may
// outlast its audio, and the next one waits for it.

import type { LanguageText } from '../../station/on-air.js';
import type { Crawl } from '../routes/station.js';

type Alert = NonNullable<Crawl['alert']>;

interface Turn {
  alert: Alert;
  wasSent: boolean;
  lastOnAirMs: number;
  /** The texts that have crossed the screen whole. */
  read: Set<string>;
}

/** A hidden page does not scroll, and must not show a morning's alerts when it is brought up in the evening. */
const MAX_WAIT_MS = 15 * 60_000;

export class CrawlQueue {
  #turns: Turn[] = [];
  #onAirId: number | undefined;

  /** The alert to show now. */
  get current(): Alert | undefined {
    return this.#turns[0]?.alert;
  }

  /** Takes the station's latest answer, or nothing if it cannot be reached. */
  update(crawl: Crawl | undefined, nowMs: number): void {
    this.#onAirId = crawl?.alert?.id;
    if (crawl?.alert) this.#add(crawl.alert, nowMs);
    for (const turn of this.#turns) turn.wasSent ||= turn.alert.id === crawl?.lastSentId;
    this.#turns = this.#turns.filter(({ alert, wasSent, lastOnAirMs }) => {
      // An alert that left the air without being sent was aborted or cut off, and its text goes with it.
      const mayRunOn = wasSent || !crawl;
      return alert.id === this.#onAirId || (mayRunOn && nowMs - lastOnAirMs < MAX_WAIT_MS);
    });
    this.#dropFinished();
  }

  markRead({ text }: LanguageText): void {
    this.#turns[0]?.read.add(text);
    this.#dropFinished();
  }

  #add(given: Alert, nowMs: number): void {
    // An empty line never crosses the screen, and would hold up all that follow.
    const alert = { ...given, texts: given.texts.filter(({ text }) => text.trim()) };
    const known = this.#turns.find((turn) => turn.alert.id === alert.id);
    const turn = Object.assign(known ?? { wasSent: false, read: new Set<string>() }, { alert, lastOnAirMs: nowMs });
    if (known) return;
    // A national message waits for nothing. The text that it interrupts starts again afterward.
    if (alert.isNational) this.#turns.unshift(turn);
    else this.#turns.push(turn);
  }

  #dropFinished(): void {
    this.#turns = this.#turns.filter(
      ({ alert, read }) => alert.id === this.#onAirId || alert.texts.some(({ text }) => !read.has(text)),
    );
  }
}
