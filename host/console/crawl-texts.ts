// The text of what is on air, in each of the station's languages. The queue keeps only the first.

import type { CapEntry } from '../cap/read.js';
import type { FeedConfig } from '../config/feed.js';
import type { Config } from '../config/schema.js';
import { translateForStation } from '../station/decide/feed-policy.js';
import type { AirStatus } from '../station/on-air.js';

export interface CrawlText {
  language: string;
  text: string;
}

const MAX_KEPT = 200;

export class CrawlTexts {
  /** By the feed and the first text. A feed lists its alerts again after a restart, so these need no storing. */
  readonly #kept = new Map<string, CrawlText[]>();

  /** Takes a message that the station has not rejected. */
  take(entry: CapEntry, feed: FeedConfig, config: Config): void {
    const isOnlyEnglish = config.station.languages.every((language) => /^en\b/i.test(language));
    if (isOnlyEnglish || entry.kind !== 'alert') return;
    const { translation } = translateForStation(entry, feed, config);
    if (translation.result !== 'accepted') return;
    const texts = translation.renditions.map(({ language, text }) => ({ language, text }));
    this.#kept.set(`${feed.name},${translation.text}`, texts);
    if (this.#kept.size > MAX_KEPT) this.#kept.delete(this.#kept.keys().next().value as string);
  }

  of({ source, text }: AirStatus): CrawlText[] {
    return this.#kept.get(`${source},${text}`) ?? [{ language: 'en-US', text }];
  }
}
