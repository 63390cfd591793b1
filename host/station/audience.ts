// An audience is a phone, a mailbox or the speaker. This is what each wants, and what it was told, as plain data.

import { createHash } from 'node:crypto';
import { type NotifyConfig, notifyNames } from '../config/notify.js';
import type { Config } from '../config/schema.js';
import { destinationsOf, takesAudio } from '../devices/notices/notice.js';

type Choices = 'events' | 'in_polygon' | 'quiet_hours' | 'audio';
type Extras = 'worsening' | 'confirmation' | 'extension' | 'all_clear' | 'alarms' | 'weekly_report';

/** What an audience wants to be told. */
export interface Audience extends Pick<NotifyConfig, Choices | Extras> {
  /** Names it in the journal, and stays the same across restarts. */
  key: string;
  /** For one of a table's several recipients, the table's key. A recipient starts from what the table was told. */
  tableKey?: string;
  /** The alarm that says that it cannot be reached. */
  alarm: string;
  locations: readonly string[];
}

/** One destination of a [[notify]] table. */
export interface NoticeAudience extends Audience {
  name: string;
  target: NotifyConfig;
}

/** The last hazard to have come into force in the watched places, or the last test. */
export interface LastAlert {
  time: string;
  header: string;
  code: string;
  name: string;
  hazardId?: number;
}

/** An alarm that an audience believes to be raised. */
interface AlarmTold {
  /** The header of the latest alert, for an alarm that names alerts. */
  header?: string;
}

/** What was told of alarms and reports. The journal stores it as JSON, so a change needs a migration. */
export interface StationTold {
  version: 1;
  /** The Sunday of the latest week whose report has fallen due. */
  week?: string;
  lastAlert?: LastAlert;
  audiences: Record<string, { alarms: Record<string, AlarmTold>; week?: string }>;
}

/** Names for destinations that last across restarts, and hold no part of an address. The same twice get a number. */
export function destinationKeys(kind: string, identities: unknown[]): string[] {
  const stems = identities.map(
    (each) => `${kind}:${createHash('sha256').update(JSON.stringify(each)).digest('hex').slice(0, 16)}`,
  );
  return stems.map((stem, index) => {
    const count = stems.slice(0, index).filter((each) => each === stem).length;
    return count ? `${stem}:${count}` : stem;
  });
}

const keysOf = (targets: readonly NotifyConfig[]): string[] =>
  destinationKeys(
    'notify',
    targets.map(({ service, url, user, to, command }) => [service, command ?? url, user, to]),
  );

export function noticeAudiences({ notify, station }: Config): NoticeAudience[] {
  const [names, tableKeys] = [notifyNames(notify), keysOf(notify)];
  const all = notify.flatMap((table, index) =>
    destinationsOf(table).map(({ target, recipient }) => {
      const name = `${names[index]}${recipient ? ` (${recipient})` : ''}`;
      const choices = {
        ...target,
        audio: target.audio && takesAudio(target),
        locations: target.locations ?? station.locations,
      };
      return { ...choices, name, target, alarm: `notify:${name}`, tableKey: recipient && tableKeys[index] };
    }),
  );
  const keys = keysOf(all.map(({ target }) => target));
  return all.map((audience, index) => ({ ...audience, key: keys[index] as string }));
}

export const SPEAKER = 'speaker';
/** An audience with the speaker's choices that is never told anything. What it is owed is thus all that is in force. */
export const SPEAKER_IN_FORCE = 'speaker:in-force';

function speakerAudiences({ speaker, station }: Config): Audience[] {
  if (!speaker) return [];
  const locations = speaker.locations ?? station.locations;
  const own = { ...speaker, key: SPEAKER, alarm: SPEAKER, locations, audio: false, weekly_report: false };
  return [own, { ...own, key: SPEAKER_IN_FORCE, quiet_hours: undefined, alarms: false }];
}

export const audiencesOf = (config: Config): Audience[] => [...noticeAudiences(config), ...speakerAudiences(config)];
