// The things that the speaker can play, each with its words, its volume and its steps.

import { redacted } from '../../../config/redact.js';
import type { Config } from '../../../config/schema.js';
import { monitorToPlay, type SpeakerConfig } from '../../../config/speaker.js';
import { TocsinError } from '../../../errors.js';
import type { Steps } from '../../air/activation.js';
import { type Hearing, tapMonitor } from '../../air/monitor-tap.js';
import type { Owed } from '../../decide/owed.js';
import type { Levels } from '../../message/level.js';
import type { Moment } from '../../time/clock.js';
import { zoneOf } from '../../time/wall-clock.js';
import { alarmNotice, allClearNotice, hazardHeading } from '../notice-text.js';
import type { Announcer } from './announcer.js';
import type { HeardMessages } from './heard.js';
import { Broadcast, type Playing } from './radio.js';
import { type HazardOwed, isNews, isSameHazard, isWarning } from './turns.js';

export interface Item {
  is: 'owed' | 'repeat' | 'replay' | 'listen' | 'test';
  title: string;
  owed?: Owed;
  steps(announcer: Announcer): Steps;
  /** The steady time at which it stops, if it has no end of its own. */
  untilMs?: number;
  onEnd?(): void;
}

/** What an item is made from. */
export interface Scene extends Omit<Playing, 'levels'> {
  config: Config;
  own: SpeakerConfig;
  hearing: Hearing;
  heard: HeardMessages;
  hasFault: boolean;
  moment(): Moment;
  /** Those that the speaker chooses, the gravest first. */
  inForce(): HazardOwed[];
}

const TEST_WORDS = 'This is a test of the speaker. A warning will sound like this. There is no emergency.';

const levelsOf = ({ rate_hz, level_dbfs, lesser_db }: SpeakerConfig, isLoud: boolean): Levels => ({
  rate_hz,
  level_dbfs: level_dbfs + (isLoud ? 0 : lesser_db),
  level_messages: true,
});

/** A title for the journal, and what is said after the signal. */
function wordsOf(owed: Owed, { config, moment }: Scene): { title: string; heading: string } {
  if (owed.is === 'hazard') {
    const { prefix, title, ending, extra } = hazardHeading(owed, moment(), zoneOf(config));
    return { title: prefix + title, heading: `${prefix}${title}${ending} ${extra}`.trim() };
  }
  if (owed.is === 'all-clear') {
    const { title, body } = allClearNotice(owed, moment(), zoneOf(config));
    return { title, heading: body };
  }
  if (owed.is !== 'alarm') throw new Error(`the speaker cannot be owed ${owed.is}`);
  const { title, body } = alarmNotice(redacted(owed, config), 'This station');
  return { title, heading: `${title}. ${body}` };
}

export function repeatItem(owed: Owed, scene: Scene): Item {
  const { title, heading } = wordsOf(owed, scene);
  const steps = (announcer: Announcer) => announcer.opening('alarm', heading, levelsOf(scene.own, true));
  return { is: 'repeat', title, owed, steps };
}

export function owedItem(owed: Owed, scene: Scene): Item {
  const { title, heading } = wordsOf(owed, scene);
  const levels = levelsOf(scene.own, isWarning(owed));
  const news = isNews(owed) && { owed, copies: scene.heard.copiesOf(owed.standing.message) };
  return {
    ...{ is: 'owed', title, owed },
    *steps(announcer) {
      yield* announcer.opening(isWarning(owed) ? 'alarm' : 'chime', heading, levels);
      if (news && isWarning(owed)) yield* announcer.alarmThroughTone(news.copies, levels);
      if (news) yield* announcer.details(news.owed, heading, news.copies, levels);
    },
  };
}

export function replayItem(scene: Scene): Item {
  const { own, heard, hasFault, inForce } = scene;
  // Two transmitters may have given one warning.
  const all = new Map(inForce().map((owed) => [wordsOf(owed, scene).heading, owed]));
  const doubt = hasFault ? ' It has a fault, so check another source.' : '';
  return {
    is: 'replay',
    title: 'What is in force',
    *steps(announcer) {
      if (!all.size)
        yield* announcer.opening('chime', `This speaker has no alert to repeat.${doubt}`, levelsOf(own, false));
      for (const [heading, owed] of all) {
        if (!inForce().some((each) => isSameHazard(owed, each))) continue;
        const levels = levelsOf(own, isWarning(owed));
        yield* announcer.opening('chime', heading, levels);
        yield* announcer.details(owed, heading, heard.copiesOf(owed.standing.message), levels);
      }
    },
  };
}

export function listenItem(scene: Scene): Item {
  const { config, own, hearing, steadyMs } = scene;
  const monitor = monitorToPlay(config);
  if (monitor === undefined) throw new TocsinError('There is no radio to listen to. Add a [[monitor]].');
  const broadcast = new Broadcast();
  const tap = tapMonitor(monitor, hearing, (block) => broadcast.take(block));
  return {
    is: 'listen',
    title: `The broadcast on ${monitor}`,
    untilMs: steadyMs() + 1000 * own.listen_s,
    onEnd: () => void tap.stop(),
    *steps() {
      yield* broadcast.play({ ...scene, levels: levelsOf(own, false) });
    },
  };
}

export const testItem = ({ own }: Pick<Scene, 'own'>): Item => ({
  is: 'test',
  title: 'A test',
  steps: (announcer) => announcer.opening('alarm', TEST_WORDS, levelsOf(own, true)),
});
