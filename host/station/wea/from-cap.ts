// Gives the WEA receiver those CAP alerts from the feeds that a carrier would broadcast in the station's counties,
// and keeps their pictures and sound for the display (DHS recommendations 2.10).

import { type CapAlert, type CapId, type CapInfo, valuesNamed } from '../../cap/alert.js';
import { isSuperseded } from '../../cap/duplicates.js';
import type { CapEntry } from '../../cap/read.js';
import { parseCapTime } from '../../cap/time.js';
import { withheld } from '../../cap/verdict.js';
import { type FeedConfig, mediaSourcesOf } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import { fetchMedia, isMedia } from '../../devices/cap-media.js';
import { locationsTouch } from '../../same/match.js';
import { type Attachment, writeExtras } from '../../store/attachments.js';
import type { Journal } from '../../store/journal.js';
import type { WeaInput } from '../../wea/events.js';
import { capToWea, isForWea, languageOf, type WeaBroadcast } from '../../wea/gateway.js';
import { signatureFault } from '../decide/feed-policy.js';
import type { Services } from '../services.js';
import { DAY_MS } from '../time/week.js';

/** In the journal, so that a restart neither shows an alert again under a new serial number nor revives one. */
interface Memory {
  version: 1;
  issued: [key: string, serial: number][];
  withdrawn: CapId[];
}

const MAX_REMEMBERED = 300;
const MAX_ATTACHMENTS = 4;

const locationsOf = ({ areas }: CapInfo): string[] =>
  areas.flatMap(({ geocodes }) => valuesNamed(geocodes, 'SAME')).filter((code) => /^\d{6}$/.test(code));

export class WeaFromCap {
  #config: Config | undefined;
  readonly #stopping = new AbortController();
  #saving: Promise<void> = Promise.resolve();

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly offer: (input: WeaInput) => void,
  ) {}

  async configure(config: Config): Promise<void> {
    this.#config = config;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#saving;
  }

  take(entry: CapEntry, feed: FeedConfig): void {
    const config = this.#config;
    if (!config?.wea?.from_cap || entry.kind !== 'alert') return;
    // The dispatcher has logged such a refusal.
    if (entry.signature.status === 'invalid' || signatureFault(entry, feed)) return;
    const { alert } = entry;
    const { issued = [], withdrawn = [] } = this.journal.setting<Memory>('weaFromCap') ?? {};
    const serials = new Map(issued);
    const broadcasts =
      this.#isForHere(alert, config) && !isSuperseded(alert, withdrawn) ? this.#translate(alert, feed, serials) : [];
    const withdraws = broadcasts.length > 0 || (alert.msgType === 'Cancel' && !withheld(alert));
    const named = withdraws ? alert.references.slice(0, 20).filter((id) => !isSuperseded(id, withdrawn)) : [];
    if (named.length || serials.size > issued.length) {
      const memory: Memory = {
        version: 1,
        issued: [...serials].slice(-MAX_REMEMBERED),
        withdrawn: [...withdrawn, ...named].slice(-MAX_REMEMBERED),
      };
      this.journal.setSetting('weaFromCap', memory);
    }
    for (const { messageId, serial, language, text, geometries } of broadcasts)
      this.offer({ type: 'message', carrier: 'cap', message: { messageId, serial, language, text, geometries } });
    // The text is on the screen already: no download delays it.
    if (broadcasts.length) this.#saving = this.#saving.then(() => this.#save(alert, broadcasts, feed, config));
  }

  #isForHere({ infos, sentMs }: CapAlert, { station }: Config): boolean {
    const nowMs = this.services.clock.nowMs();
    return infos.filter(isForWea).some((info) => {
      // The receiver forgets an alert after a day, and would then show it again.
      const endMs = Math.min(parseCapTime(info.expires ?? '')?.ms ?? Infinity, sentMs + DAY_MS);
      return nowMs < endMs && locationsTouch(locationsOf(info), station.locations);
    });
  }

  #translate(alert: CapAlert, feed: FeedConfig, issued: Map<string, number>): WeaBroadcast[] {
    const outcome = capToWea(alert, { profile: this.#config?.wea?.profile, longText: true, issued });
    if (outcome.result === 'accepted') return outcome.broadcasts.filter(({ format }) => format === 'lte');
    this.services.log({ event: outcome.result, source: feed.name, reason: `not shown as WEA: ${outcome.reason}` });
    return [];
  }

  async #save({ infos }: CapAlert, broadcasts: WeaBroadcast[], feed: FeedConfig, { station }: Config): Promise<void> {
    const sources = mediaSourcesOf(feed);
    const note = ({ message }: Error): undefined =>
      void this.services.log({
        event: 'notice',
        source: feed.name,
        reason: `an attachment cannot be shown: ${message}`,
      });
    let pictures: Attachment[] = [];
    let locations: string[] = [];
    for (const broadcast of broadcasts) {
      const own = infos.filter((info) => languageOf(info) === broadcast.language);
      const files: Attachment[] = [];
      for (const resource of own.flatMap(({ resources }) => resources.filter(isMedia)).slice(0, MAX_ATTACHMENTS)) {
        const media = await fetchMedia(resource, sources, this.#stopping.signal).catch(note);
        if (media) files.push({ ...media, description: resource.description?.slice(0, 200) ?? '' });
      }
      // English comes first, and often has the only picture.
      const ownPictures = files.filter(({ type }) => type.startsWith('image/'));
      if (ownPictures.length) pictures = ownPictures;
      else files.unshift(...pictures);
      if (own.flatMap(locationsOf).length) locations = own.flatMap(locationsOf);
      await writeExtras(station.state_dir, broadcast, locations, files).catch(note);
    }
  }
}
