// CAP's date and time format.

export interface CapTime {
  /** Milliseconds since 1970. */
  ms: number;
  /** The sender's offset from UTC: -420 for `-07:00`. */
  offsetMinutes: number;
}

// CAP asks for ±hh:mm. The guide's own examples write -6:00, and Z and ±hhmm leave no doubt either.
const FORMAT = /^(\d{4})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d{1,9})?(?:Z|([+-])(?:(\d\d?):(\d\d)|(\d\d)(\d\d)))$/;
const MAX_OFFSET_MINUTES = 14 * 60;

/** Undefined for a time with no zone, a syntax error or a day that does not exist. */
export function parseCapTime(text: string): CapTime | undefined {
  const match = FORMAT.exec(text);
  if (!match) return undefined;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match.slice(1, 7).map(Number);
  const zoneMinute = Number(match[10] ?? match[12] ?? 0);
  const zone = Number(match[9] ?? match[11] ?? 0) * 60 + zoneMinute;
  const midnight = new Date(Date.UTC(year, month - 1, day));
  const seconds = (hour * 60 + minute) * 60 + second + Number(match[7] ?? 0);
  if (midnight.getUTCFullYear() !== year || midnight.getUTCMonth() !== month - 1) return undefined;
  // XML Schema allows 24:00:00 for the end of a day.
  if (seconds > 86_400 || minute > 59 || second > 59 || zoneMinute > 59 || zone > MAX_OFFSET_MINUTES) return undefined;
  const offsetMinutes = match[8] === '-' && zone ? -zone : zone;
  return { ms: midnight.getTime() + Math.round(seconds * 1000) - offsetMinutes * 60_000, offsetMinutes };
}

/** CAP 1.2 forbids `Z`, and writes UTC as `-00:00`. */
export function formatCapTime(ms: number): string {
  return `${new Date(ms).toISOString().slice(0, 19)}-00:00`;
}
