// The weather service's messages, for a station's folder. Times are seconds from the start of a replay.

import { alert, area, info, parameter } from './cap.js';
import { header, replay, START_MS } from './station.js';

export const timeAt = (seconds) => new Date(START_MS + seconds * 1000).toISOString().replace('.000Z', '-00:00');
export const NO_VOICE = '[speech]\nenabled = false\n';
export const rule = (keys, action = 'relay') => `[[rule]]\n${keys}\naction = "${action}"\n`;
/** What a transmitter sends for a message of the replay's first minute. */
export const onAir = (event, places = '039173', from = undefined) =>
  header(event, { places, period: '0030-1591830', from });

/**
 * `vtec` is such as `NEW.TO.W.0007`, or a list of them, and `begins` and `ends` are its times: null is until further
 * notice. `until` is the message's expiry, and `after` are the options of the messages that it names.
 */
export function message({
  at = 1,
  id = `m${at}`,
  until = 1800,
  begins,
  ends = until,
  event = 'TOR',
  vtec = [],
  places = ['039173'],
  ...rest
}) {
  const { after = [], type = after.length ? 'Update' : 'Alert', more = '', productClass = 'O', ...fields } = rest;
  const stamp = (seconds) => (seconds ? `${timeAt(seconds).slice(2, 16).replace(/[-:]/g, '')}Z` : '000000T0000Z');
  const codes = [vtec]
    .flat()
    .map((each) => `/${productClass}.${each.replace('.', '.KCLE.')}.${stamp(begins)}-${stamp(ends)}/`);
  const references =
    after.map(({ at = 1, id = `m${at}` }) => `office@example.org,${id},${timeAt(at)}`).join(' ') || null;
  const parameters = codes.map((code) => parameter('VTEC', code)).join('') + more;
  const infos = info({ event, expires: timeAt(until), areas: area(places), more: parameters, ...fields });
  return alert({ identifier: id, sent: timeAt(at), msgType: type, references, infos });
}

/** Replays messages with no voice. `sent` lists what aired. */
export async function outbreak(messages, { more = '', settings, ...options } = {}) {
  const run = await replay({ cap: { alerts: messages.map(message), settings }, more: NO_VOICE + more, ...options });
  return { ...run, sent: run.codes('sent').join(' ') };
}
