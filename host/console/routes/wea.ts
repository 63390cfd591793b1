// The WEA display. Everything here is reached through the history, in which a held alert never is (RQMT-0780).

import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { encodeWav } from '../../audio/encode-wav.js';
import { choice, flag, list, table, text } from '../../config/fields.js';
import { speechOf } from '../../station/message/alert-audio.js';
import { zoneOf } from '../../station/time/wall-clock.js';
import type { WeaView } from '../../station/wea/wea.js';
import { readAttachment, readExtras } from '../../store/attachments.js';
import type { WeaAlert, WeaInput } from '../../wea/events.js';
import type { WeaMenuItem, WeaOption } from '../../wea/options.js';
import type { WeaSettings } from '../../wea/settings.js';
import { needs } from '../guard.js';
import { type AreaMap, areaMap } from '../map.js';
import { checked, Refusal } from '../refusal.js';
import { sendMedia } from '../send-media.js';
import type { StationLink } from '../station-link.js';
import { identifier, WITH_ID } from './query.js';

export interface ShownAlert extends WeaAlert {
  hasMap: boolean;
  attachments: { type: string; description: string; url: string }[];
}

export interface Display {
  time: string;
  timeZone: string;
  /** Ids, in the order to show them. */
  unacknowledged: number[];
  history: ShownAlert[];
  deferredCount: number;
  menu: WeaMenuItem[];
  settings: Pick<WeaSettings, 'profile' | 'languages' | 'sound' | 'vibration' | 'quietHours'> & {
    doNotDisturb: boolean;
  };
  canSpeak: boolean;
  /** An input of the receiver is lost, so a quiet screen may not mean that all is well. */
  inputLost: boolean;
}

const ATTACHMENT = z.object({ id: identifier, number: identifier });
const CHOICE = table({ value: choice('on', 'off', 'dnd') });
/** Not the position or the profile, with which a passer-by could make the unit deaf. */
const PREFERENCES = table({
  languages: list(text('two letters, such as "es"', /^[a-z]{2}$/), '["en", "es"]')
    .max(20, 'at most 20')
    .optional(),
  sound: flag.optional(),
  vibration: flag.optional(),
  doNotDisturb: flag.optional(),
});

/** Keeps the latest result, since every screen asks for the same one. */
function lastOf<Value>(): (alert: WeaAlert, make: () => Promise<Value>) => Promise<Value> {
  let last: { key: string; value: Promise<Value> } | undefined;
  return ({ id, receivedAtMs }, make) => {
    const key = `${id} ${receivedAtMs}`;
    if (last?.key === key) return last.value;
    // One after another, so that a flood starts no crowd of voices.
    const made = { key, value: Promise.resolve(last?.value).then(make, make) };
    made.value.catch(() => (made.key = ''));
    last = made;
    return made.value;
  };
}

export function weaRoutes(app: FastifyInstance, link: StationLink): void {
  const stateDir = link.config.station.state_dir;
  const [lastMap, lastSpeech] = [lastOf<AreaMap | undefined>(), lastOf<Uint8Array>()];

  async function view(): Promise<WeaView> {
    const found = await link.weaView();
    if (!found) throw new Refusal(404, 'This station has no WEA receiver. Add a [wea] table to its config.');
    return found;
  }

  async function alertAt(params: unknown): Promise<WeaAlert> {
    const { id } = checked(WITH_ID, params);
    const alert = (await view()).history.find((each) => each.id === id);
    if (!alert) throw new Refusal(404, `There is no WEA alert ${id} in the last 24 hours.`);
    return alert;
  }

  async function shown(alert: WeaAlert): Promise<ShownAlert> {
    const { locations, attachments } = await readExtras(stateDir, alert);
    return {
      ...alert,
      hasMap: alert.geometries.length + locations.length > 0,
      attachments: attachments.map((each, index) => ({
        ...each,
        url: `/api/wea/alerts/${alert.id}/attachments/${index + 1}`,
      })),
    };
  }

  async function change(reply: FastifyReply, input: WeaInput, what: string): Promise<FastifyReply> {
    await link.call('weaInput', input, `${what} by ${reply.request.caller.by}`);
    return reply.code(204).send();
  }

  app.get('/api/wea', needs('viewWea'), async (): Promise<Display> => {
    const { unacknowledged, history, deferredCount, doNotDisturb, menu, settings } = await view();
    const { profile, languages, sound, vibration, quietHours } = settings;
    const { time, alarms } = (await link.snapshot()).status;
    const isInput = (name: string) =>
      /^(wea$|modem:)/.test(name) || (link.config.wea?.from_cap && name.startsWith('feed:'));
    return {
      time,
      timeZone: zoneOf(link.config),
      unacknowledged: unacknowledged.map(({ id }) => id),
      history: await Promise.all(history.map(shown)),
      deferredCount,
      menu,
      settings: { profile, languages, sound, vibration, quietHours, doNotDisturb },
      canSpeak: link.config.speech.enabled,
      inputLost: alarms.some(({ name }) => isInput(name)),
    };
  });

  app.get('/api/wea/alerts/:id/map', needs('viewWea'), async ({ params }) => {
    const alert = await alertAt(params);
    const [{ locations }, { settings }] = [await readExtras(stateDir, alert), await view()];
    const map = await lastMap(alert, async () => areaMap(alert.geometries, locations, settings.position));
    if (!map) throw new Refusal(404, 'That alert came with no area.');
    return map;
  });

  app.get('/api/wea/alerts/:id/attachments/:number', needs('viewWea'), async ({ params }, reply) => {
    const attachment = await readAttachment(stateDir, await alertAt(params), checked(ATTACHMENT, params).number - 1);
    if (!attachment) throw new Refusal(404, 'That alert has no such attachment.');
    return sendMedia(reply, attachment.type, attachment.bytes);
  });

  // RQMT-1370. The voice is the station's own, since a browser's may send the text to a server.
  app.get('/api/wea/alerts/:id/speech', needs('viewWea'), async ({ params }, reply) => {
    const alert = await alertAt(params);
    const speech = await speechOf(link.config);
    if (!speech) throw new Refusal(404, 'Speech is turned off. Set enabled = true under [speech].');
    const wav = await lastSpeech(alert, async () => {
      const name = alert.name[alert.language === 'es' ? 'es' : 'en'];
      const { samples, sampleRateHz } = await speech.speak(`${name}. ${alert.text}`, alert.language ?? 'en');
      return encodeWav(samples, sampleRateHz);
    });
    return sendMedia(reply, 'audio/wav', wav);
  });

  app.post('/api/wea/alerts/:id/acknowledge', needs('workWea'), async ({ params }, reply) => {
    const { id } = await alertAt(params);
    return change(reply, { type: 'acknowledge', id }, 'a WEA alert was acknowledged');
  });

  app.delete('/api/wea/alerts/:id', needs('workWea'), async ({ params }, reply) => {
    const { id } = await alertAt(params);
    return change(reply, { type: 'delete', id }, 'a WEA alert was deleted');
  });

  app.post('/api/wea/interact', needs('workWea'), (_, reply) =>
    change(reply, { type: 'interact' }, 'the WEA display was touched'),
  );

  app.put<{ Params: { option: WeaOption } }>(
    '/api/wea/options/:option',
    needs('workWea'),
    ({ params: { option }, body }, reply) => {
      const { value } = checked(CHOICE, body);
      return change(reply, { type: 'choose', option, value }, `the WEA option ${option} was set to ${value}`);
    },
  );

  app.patch('/api/wea/settings', needs('workWea'), async ({ body, caller }, reply) => {
    const { doNotDisturb: on, ...settings } = checked(PREFERENCES, body);
    if (on !== undefined) {
      const what = `WEA do-not-disturb was turned ${on ? 'on' : 'off'}`;
      await link.call('weaInput', { type: 'doNotDisturb', on }, `${what} by ${caller.by}`);
      if (!Object.keys(settings).length) return reply.code(204).send();
    }
    return change(reply, { type: 'settings', settings }, `the WEA settings ${JSON.stringify(settings)} were chosen`);
  });
}
