// What a running station tells whoever listens.

import type { Samples } from '../audio/stream.js';
import type { Config } from '../config/schema.js';
import type { BurstEvent } from '../core/events.js';
import type { LatLon } from '../core/geofence.js';
import type { Entry } from '../store/entry.js';
import type { WeaEvent } from '../wea/events.js';
import type { AirStatus } from './on-air.js';

export interface StationEvents {
  /** Every line of the journal, in order, once it has been written or the disk has refused it. */
  entry: Entry;
  /** Each burst as it is heard, errors included. These are not journaled. */
  burst: BurstEvent & { source: string };
  /** Each block of a monitor's audio, under its name in the status. The samples are the input's, so copy them. */
  audio: { name: string; samples: Samples; sampleRateHz: number };
  /** Each phase of what is on air, and null at its end. */
  air: AirStatus | null;
  /** The WEA receiver's own events. Only a `presented` decision has the alert's text. */
  wea: WeaEvent;
  /** Each fix that the WEA receiver has taken. */
  position: LatLon;
  /** New settings are in effect. */
  config: Config;
}

type Listeners = { [Name in keyof StationEvents]?: ((event: StationEvents[Name]) => void)[] };

export class Bus {
  readonly #listeners: Listeners = {};

  /** A listener that throws must not stop an alert, so its error goes here. */
  constructor(private readonly onError: (error: unknown) => void) {}

  /** Returns a function that ends the subscription. */
  on<Name extends keyof StationEvents>(name: Name, listener: (event: StationEvents[Name]) => void): () => void {
    const all: { [Key in Name]?: ((event: StationEvents[Key]) => void)[] } = this.#listeners;
    all[name] = [...(all[name] ?? []), listener];
    return () => {
      all[name] = all[name]?.filter((each) => each !== listener);
    };
  }

  emit<Name extends keyof StationEvents>(name: Name, event: StationEvents[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        listener(event);
      } catch (error) {
        this.onError(error);
      }
    }
  }
}
