// What the settings' forms and the setup page choose from, and their test of a notice.

import type { FastifyInstance } from 'fastify';
import { table, text } from '../../config/fields.js';
import type { NotifyConfig } from '../../config/notify.js';
import { redacted } from '../../config/redact.js';
import { type Config, describeSchema } from '../../config/schema.js';
import { reasonOf } from '../../devices/device.js';
import { type ListedDevice, listSoundDevices } from '../../devices/list.js';
import { listDongles } from '../../devices/sdr/rtl-sdr.js';
import type { FoundPlace } from '../../same/place-search.js';
import { checked, Refusal } from '../refusal.js';

/** With the cause and the remedy, if that kind cannot be listed. */
export interface Found {
  devices: ListedDevice[];
  problem?: string;
}

export type FoundDevices = Record<'dongles' | 'inputs' | 'outputs', Found>;

const SEARCH = table({ search: text('a county, a town or a ZIP code', /^[^\0]{0,100}$/) });
const MAX_PLACES = 12;

async function findDevices(): Promise<FoundDevices> {
  const found = (listing: Promise<ListedDevice[]>): Promise<Found> =>
    listing.then(
      (devices) => ({ devices }),
      (error) => ({ devices: [], problem: reasonOf(error) }),
    );
  const [dongles, inputs, outputs] = await Promise.all([
    found(listDongles()),
    found(listSoundDevices('capture')),
    found(listSoundDevices('playback')),
  ]);
  return { dongles, inputs, outputs };
}

let isTrying = false;

/** Throws a Refusal with the service's own reason. */
export async function tryNotice(target: NotifyConfig, config: Config): Promise<void> {
  if (isTrying) throw new Refusal(429, 'A test notice is on its way. Wait for it.', { retryAfterSeconds: 5 });
  isTrying = true;
  try {
    const result = await (await import('../../station/tell/notices.js')).sendTestNotice(target, config);
    if (!result.ok) throw new Refusal(422, `The notice was not delivered: ${redacted(result, target).reason}`);
  } finally {
    isTrying = false;
  }
}

export function choosingRoutes(app: FastifyInstance): void {
  /** Those who ask meanwhile share it, so that no flood starts a crowd of programs. */
  let finding: Promise<FoundDevices> | undefined;

  app.get('/api/places', async ({ query }): Promise<{ places: FoundPlace[]; total: number }> => {
    const places = (await import('../../same/place-search.js')).searchPlaces(checked(SEARCH, query).search);
    return { places: places.slice(0, MAX_PLACES), total: places.length };
  });

  app.get('/api/forms', describeSchema);

  app.get('/api/devices', () => {
    finding ??= findDevices().finally(() => {
      finding = undefined;
    });
    return finding;
  });
}
