// Stands in for a carrier: gives the WEA receiver those CAP alerts that would be broadcast in the station's counties,
// at its places of interest or where it has moved to, and tells it when they are withdrawn.

import type { CapAlert, CapId } from '../../cap/alert.js';
import type { CapEntry } from '../../cap/read.js';
import { withheld } from '../../cap/verdict.js';
import type { FeedConfig } from '../../config/feed.js';
import type { Config } from '../../config/schema.js';
import type { LatLon } from '../../core/geofence.js';
import { locationsTouch, sharedPlaces } from '../../same/match.js';
import type { Journal } from '../../store/journal.js';
import type { WeaInput } from '../../wea/events.js';
import { capToWea } from '../../wea/gateway.js';
import type { CountyOutline } from '../../wea/preview/counties.js';
import { areaHolds } from '../../wea/targeting.js';
import { signatureFault } from '../decide/feed-policy.js';
import type { Services } from '../services.js';
import { saveAttachments } from './attachments.js';
import { covering, isWithdrawn, type Reach, reachOf, type Withdrawal, withdrawalsIn } from './reach.js';

/** In the journal, so that a restart neither shows an alert again under a new serial number nor revives one. */
interface Memory {
  version: 1;
  issued: [key: string, serial: number][];
  withdrawn: Withdrawal[];
}

/** An alert that has not ended. A feed lists these again after a restart, so they need no storing. */
interface Current {
  alert: CapAlert;
  feed: FeedConfig;
  reach: Reach;
  /** It has not been given to the receiver. */
  isDistant: boolean;
}

const CARRIER = 'cap';
const MAX_REMEMBERED = 600;
const MAX_CURRENT = 500;
/** About 500 m. County outlines are no finer, and finding a county costs too much to do every second. */
const COUNTY_STEP_DEG = 0.005;

/** As in the gateway's record of serial numbers. */
const keyOf = ({ sender, identifier }: CapId): string => `${sender},${identifier}`;

/** Such a message has no part in EAS: it starts no hazard, and neither airs nor cancels anything. */
export const isOnlyForWea = (entry: CapEntry, feed: FeedConfig): boolean =>
  feed.channel === 'wea' || (entry.kind === 'alert' && entry.alert.fromCmac === true);

export class WeaFromCap {
  #config: Config | undefined;
  #outlines: CountyOutline[] = [];
  #coversPlace = covering([], []);
  #county: { position: LatLon; covers: (reach: Reach) => boolean } | undefined;
  readonly #current = new Map<string, Current>();
  readonly #stopping = new AbortController();
  #saving: Promise<void> = Promise.resolve();

  constructor(
    private readonly services: Services,
    private readonly journal: Journal,
    private readonly offer: (input: WeaInput) => void,
  ) {}

  async configure(config: Config): Promise<void> {
    const { wea, feed } = config;
    const places = wea?.place.map(({ position }) => position) ?? [];
    if (wea?.from_cap && feed.length && (places.length || wea.gnss) && !this.#outlines.length)
      this.#outlines = (await import('../../devices/county-outlines.js')).loadCountyOutlines();
    this.#config = config;
    this.#coversPlace = covering(places, this.#outlines);
    this.#county = undefined;
    if (!wea?.from_cap) this.#current.clear();
    this.#offerDistant((current) => this.#isForHere(current, config));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#saving;
  }

  /** For a message that the dispatcher has logged. */
  take(entry: CapEntry, feed: FeedConfig): void {
    if (entry.kind === 'alert' && !signatureFault(entry, feed)) this.#take(entry.alert, feed);
  }

  /** For a message that is only for WEA. Returns why it was rejected, if it was. */
  takeAndLog(entry: CapEntry, feed: FeedConfig, origin: string): string | undefined {
    const { log } = this.services;
    const source = feed.name;
    const fault = entry.kind === 'fault' ? `${entry.reason} (${entry.clause})` : signatureFault(entry, feed);
    const alert = entry.kind === 'alert' ? entry.alert : undefined;
    // The text is not logged, since the receiver may yet hold the alert back (RQMT-0780).
    log({
      event: 'received',
      source,
      reason: `WEA ${alert ? `${alert.msgType} ${alert.identifier.slice(0, 200)}` : 'message'}`,
      detail: { via: 'cap', signature: entry.signature, origin, ...(fault && { rejected: true }) },
    });
    const passedOver = alert && !fault && this.#take(alert, feed);
    if (fault) log({ event: 'rejected', source, reason: fault });
    else if (passedOver) log({ event: 'ignored', source, reason: `not shown as WEA: ${passedOver}` });
    return fault;
  }

  /** The unit may have come into an alert's area. */
  moveTo(position: LatLon): void {
    if (!this.#config?.wea?.gnss) return;
    const covers = covering([position], this.#outlines);
    const last = this.#county;
    const isNear = last?.position.every((deg, axis) => Math.abs(deg - (position[axis] ?? 0)) < COUNTY_STEP_DEG);
    const county = last && isNear ? last : { position, covers };
    this.#county = county;
    this.#offerDistant(({ reach }) => (reach.shapes.length ? covers : county.covers)(reach));
  }

  /** Returns why the gateway was not asked about it, if it was not. */
  #take(alert: CapAlert, feed: FeedConfig): string | undefined {
    const config = this.#config;
    if (!config?.wea?.from_cap) return 'the station takes no WEA from feeds. Add a [wea] table with from_cap = true';
    if (alert.msgType === 'Cancel' && !withheld(alert)) {
      this.#withdraw(alert, config);
      return 'a Cancel only withdraws the alerts that it names';
    }
    const reach = reachOf(alert);
    if (!reach) return 'it has no text for phones';
    if (this.services.clock.nowMs() >= reach.expiresMs) return 'it has expired';
    if (this.#isWithdrawn(alert, reach, this.#memory().withdrawn, config)) return 'it has been cancelled or replaced';
    const current = { alert, feed, reach, isDistant: true };
    this.#keep(current);
    if (this.#isForHere(current, config)) {
      this.#broadcast(current, config);
      return undefined;
    }
    const replaced = alert.msgType === 'Update' && !withheld(alert) ? alert.references.map(keyOf) : [];
    for (const key of replaced)
      if (key !== keyOf(alert) && this.#current.get(key)?.isDistant) this.#current.delete(key);
    return 'it is for other places';
  }

  #keep(current: Current): void {
    const nowMs = this.services.clock.nowMs();
    const all = this.#current.set(keyOf(current.alert), current);
    for (const [key, { reach }] of all) if (nowMs >= reach.expiresMs || all.size > MAX_CURRENT) all.delete(key);
  }

  #isForHere({ alert, reach }: Current, { station, wea }: Config): boolean {
    if (locationsTouch(reach.locations, station.locations) || this.#coversPlace(reach)) return true;
    if (wea?.position && areaHolds(reach.shapes, wea.position)) return true;
    if (!wea?.follow_updates || alert.msgType !== 'Update') return false;
    const issued = new Map(this.#memory().issued);
    return alert.references.some((id) => issued.has(keyOf(id)));
  }

  #offerDistant(isForHere: (current: Current) => boolean): void {
    const nowMs = this.services.clock.nowMs();
    for (const current of this.#current.values()) {
      if (this.#config && current.isDistant && nowMs < current.reach.expiresMs && isForHere(current))
        this.#broadcast(current, this.#config);
    }
  }

  #broadcast(current: Current, config: Config): void {
    const { alert, feed, reach } = current;
    const { log } = this.services;
    current.isDistant = false;
    const issued = new Map(this.#memory().issued);
    // The gateway knows an alert by its identifier, which a sender may use again. A new time makes it a new alert.
    const [key, datedKey] = [keyOf(alert), `${keyOf(alert)},${alert.sentMs}`];
    const known = issued.get(datedKey);
    if (known !== undefined) issued.set(key, known);
    else if ([...issued.keys()].some((each) => each.startsWith(`${key},`))) issued.delete(key);
    const outcome = capToWea(alert, { profile: config.wea?.profile, longText: true, issued });
    if (outcome.result !== 'accepted') {
      log({ event: outcome.result, source: feed.name, reason: `not shown as WEA: ${outcome.reason}` });
      return;
    }
    issued.set(datedKey, issued.get(key) as number);
    this.#remember({ issued: [...issued].slice(-MAX_REMEMBERED) });
    const broadcasts = outcome.broadcasts.filter(({ format }) => format === 'lte');
    for (const { messageId, serial, language, text, geometries } of broadcasts) {
      const message = { messageId, serial, language, text, geometries };
      this.offer({ type: 'message', carrier: CARRIER, message, expiresMs: reach.expiresMs });
    }
    // The old alert is withdrawn after the new one is offered, so that the receiver can tell that one updates the
    // other.
    if (alert.msgType === 'Update') this.#withdraw(alert, config);
    // The text is on the screen already: no download delays it.
    const context = { feed, stateDir: config.station.state_dir, log, signal: this.#stopping.signal };
    this.#saving = this.#saving.then(() => saveAttachments(alert, broadcasts, context));
  }

  #withdraw(alert: CapAlert, config: Config): void {
    const memory = this.#memory();
    const named = withdrawalsIn(alert);
    const known = new Set(memory.withdrawn.map((each) => JSON.stringify(each)));
    const withdrawn = [...memory.withdrawn, ...named.filter((each) => !known.has(JSON.stringify(each)))];
    this.#remember({ withdrawn: withdrawn.slice(-MAX_REMEMBERED) });
    const issued = new Map(memory.issued);
    for (const id of named) {
      const key = keyOf(id);
      const current = this.#current.get(key);
      if (!this.#isWithdrawn(current?.alert ?? id, current?.reach, withdrawn, config)) continue;
      this.#current.delete(key);
      const serial = issued.get(key);
      if (serial !== undefined) this.offer({ type: 'withdraw', carrier: CARRIER, serial });
    }
  }

  /** A unit that stays in its counties and watches no other place need not care where an alert goes on. */
  #isWithdrawn(id: CapId, reach: Reach | undefined, all: Withdrawal[], { station, wea }: Config): boolean {
    const locations = reach?.locations ?? station.locations;
    const ours = sharedPlaces(locations, station.locations);
    return isWithdrawn(id, ours.length && !wea?.gnss && !wea?.place.length ? ours : locations, all);
  }

  #memory(): Memory {
    return { version: 1, issued: [], withdrawn: [], ...this.journal.setting<Memory>('weaFromCap') };
  }

  #remember(changes: Partial<Memory>): void {
    const before = this.#memory();
    const after = { ...before, ...changes };
    if (JSON.stringify(after) !== JSON.stringify(before)) this.journal.setSetting('weaFromCap', after);
  }
}
