// Polls a CAP source forever, moving to a backup address when one fails.

import { reasonOf } from '../device.js';
import { parseWebAddress } from '../http.js';
import { changesOnly } from '../input/keep-open.js';
import type { FeedSource, StartFeed } from './feed.js';
import { folderPoller } from './folder.js';
import { IPAWS_KEEPS_MS, ipawsPoller } from './ipaws.js';
import { nwsPoller } from './nws.js';
import { Listed, type PollContext, type Poller } from './poller.js';
import { unitPoller } from './unit.js';

/** The public servers, and the shortest period at which each is polled. */
const SERVICES = {
  ipaws: { url: 'https://apps.fema.gov/IPAWSOPEN_EAS_SERVICE/rest', minPollMs: 15_000 },
  nws: { url: 'https://api.weather.gov', minPollMs: 30_000 },
};
/** An address that failed is tried last for this many polls, so that its time-outs do not delay every alert. */
const POLLS_IN_DISGRACE = 5;

interface Place extends Poller {
  minPollMs: number;
  lastUntilPoll: number;
}

function placesOf(source: FeedSource, context: PollContext, inForceSinceMs?: number): Place[] {
  if (source.kind === 'folder') return [{ ...folderPoller(source.path, context), minPollMs: 0, lastUntilPoll: 0 }];
  if (source.kind === 'tocsin') {
    const pollers = (source.urls ?? []).map((address) => unitPoller(parseWebAddress(address), source, context));
    return pollers.map((poller) => ({ ...poller, minPollMs: 0, lastUntilPoll: 0 }));
  }
  const service = SERVICES[source.kind];
  const delivered = new Listed<true>();
  const memory = { delivered, caughtUpMs: inForceSinceMs };
  return (source.urls?.length ? source.urls : [service.url]).map((address, at) => {
    try {
      const base = parseWebAddress(address);
      const poller =
        source.kind === 'nws'
          ? nwsPoller(base, source, memory, context)
          : ipawsPoller(base, source, delivered, context);
      const minPollMs = base.host === new URL(service.url).host ? service.minPollMs : 0;
      return { ...poller, minPollMs, lastUntilPoll: 0 };
    } catch (error) {
      return { name: `Address ${at + 1}`, poll: () => Promise.reject(error), minPollMs: 0, lastUntilPoll: 0 };
    }
  });
}

export const startFeed: StartFeed = (source, options) => {
  const { pollMs = source.kind in SERVICES ? 30_000 : 1000, timeoutMs = 10_000, trustAnchors } = options;
  const stopping = new AbortController();
  const { signal } = stopping;
  // An error page may echo the request, and reasons quote what they could not read.
  const pin = source.kind === 'ipaws' ? source.pin : undefined;
  const hidePin = (text: string) => (pin ? text.replace(/pin=[^\s&"]*/gi, 'pin=...').replaceAll(pin, '...') : text);
  const onStatus = changesOnly((status) => signal.aborted || options.onStatus(status));
  const onNotice = (text: string) => void (signal.aborted || options.onNotice?.(hidePin(text)));
  const onEntry: PollContext['onEntry'] = (entry, origin) => signal.aborted || options.onEntry(entry, origin);
  const places = placesOf(source, { trustAnchors, timeoutMs, signal, onEntry, onNotice }, options.inForceSinceMs);
  let inUse = places[0];
  let polls = 0;
  let timer: NodeJS.Timeout | undefined;
  let latest = Promise.resolve();
  /** A poll that has been asked for and has not begun, which later askers share. */
  let waiting: { urgent: boolean } | undefined;

  /** In steady time, which a clock that is being set cannot stretch. */
  let readMs = performance.now() - (options.lastPollMs === undefined ? 0 : Date.now() - options.lastPollMs);

  function noteGap(): void {
    const gapMs = performance.now() - readMs;
    readMs = performance.now();
    if (source.kind !== 'ipaws' || gapMs < IPAWS_KEEPS_MS) return;
    const [gap, kept] = [gapMs, IPAWS_KEEPS_MS].map((ms) => Math.round(ms / 60_000));
    onNotice(
      `It was not read for ${gap} minutes, and IPAWS keeps only the last ${kept}, so alerts may have been missed.`,
    );
  }

  /** Resolves with the time until the next poll. */
  async function pollPlaces(urgent: boolean): Promise<number> {
    polls++;
    const failures: string[] = [];
    const rank = (place: Place) => Number(place.lastUntilPoll >= polls);
    for (const place of places.toSorted((a, b) => rank(a) - rank(b))) {
      try {
        const freshMs = await place.poll(urgent);
        if (place !== inUse) onNotice([...failures, `Now using ${place.name}.`].join(' '));
        inUse = place;
        place.lastUntilPoll = 0;
        noteGap();
        options.onPoll?.();
        onStatus({ state: 'up' });
        return Math.max(pollMs, place.minPollMs, freshMs);
      } catch (error) {
        place.lastUntilPoll = polls + POLLS_IN_DISGRACE;
        failures.push(`${place.name}: ${reasonOf(error)}.`);
      }
    }
    onStatus({ state: 'lost', reason: hidePin(failures.join(' ')) });
    return Math.max(pollMs, ...places.map(({ minPollMs }) => minPollMs));
  }

  function ask(urgent: boolean): Promise<void> {
    if (waiting) waiting.urgent ||= urgent;
    else {
      const request = { urgent };
      waiting = request;
      latest = latest.then(async () => {
        waiting = undefined;
        clearTimeout(timer);
        const waitMs = signal.aborted ? 0 : await pollPlaces(request.urgent);
        if (!signal.aborted) timer = setTimeout(ask, waitMs, false);
      });
    }
    return latest;
  }

  ask(false);
  return {
    pollNow: () => ask(true),
    stop() {
      stopping.abort();
      clearTimeout(timer);
      return latest;
    },
  };
};
