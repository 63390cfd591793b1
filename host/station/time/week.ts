// Weeks as a station keeps them: Sunday to Saturday, in its own time zone.

export const MINUTE_MS = 60_000;
export const DAY_MS = 24 * 60 * MINUTE_MS;

export interface Week {
  /** Its Sunday, such as `2026-06-07`. */
  date: string;
  startMs: number;
  endMs: number;
}

let lastFormat: { zone: string | undefined; format: Intl.DateTimeFormat } | undefined;

/** Local time less UTC. With no zone, the computer's own applies. */
function offsetMs(timeMs: number, zone: string | undefined): number {
  if (zone === undefined) return -new Date(timeMs).getTimezoneOffset() * MINUTE_MS;
  let text = zone;
  if (!/^[+-]/.test(zone)) {
    if (lastFormat?.zone !== zone) {
      lastFormat = { zone, format: new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' }) };
    }
    text = lastFormat.format.format(timeMs);
  }
  const [, sign = '+', hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)/.exec(text) ?? [];
  return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
}

/** The moment at which local clocks show so many minutes after the start of `date`. */
export function localMoment(date: string, minutes: number, zone: string | undefined): number {
  const shown = Date.parse(date) + minutes * MINUTE_MS;
  return shown - offsetMs(shown - offsetMs(shown, zone), zone);
}

export function weekOf(timeMs: number, zone: string | undefined): Week {
  const local = new Date(timeMs + offsetMs(timeMs, zone));
  const date = new Date(local.getTime() - local.getUTCDay() * DAY_MS).toISOString().slice(0, 10);
  return { date, startMs: localMoment(date, 0, zone), endMs: localMoment(date, 7 * 24 * 60, zone) };
}
