// Which alerts need their audio now. Speech takes much memory to make and much disk to keep, and in an outbreak most
// warnings are updated or expire before their turn.

import { type Alert, type Copy, isOnAir } from '../alert.js';

export interface Line {
  /** The queue, in the order of its turns. */
  open: readonly Alert[];
  /** Whether an alert waits only for its turn and its audio. */
  mayAir(alert: Alert): boolean;
}

/**
 * `soon`: it is on air, or nearly next. `later`: others will fill the air first, so only a download is worth starting,
 * since a server may be slow. `stopped`: it is held or delayed, and an operator may forward it at any moment.
 */
type Need = 'soon' | 'later' | 'stopped';

/** An alert with a message lasts about half a minute at the least, so two leave a slow board time to speak a third. */
const MESSAGES_AHEAD = 2;
/** Beyond so many alerts that may air, and as many that are stopped, nothing is fetched or spoken. */
const ALERTS_AHEAD = 16;

export const needsDownload = ({ content }: Copy): boolean =>
  content.is === 'preparing' &&
  Boolean(content.translation?.renditions.some(({ audio }) => audio?.uri && !audio.base64));

/** One that waits for a server or a monitor may be passed by those behind it, and one with no message is soon over. */
const willFillAir = ({ copies }: Alert): boolean =>
  copies.every((copy) => copy.content.is !== 'recording' && !needsDownload(copy)) &&
  copies.some(({ content }) => content.is !== 'ready' || content.audioId !== undefined);

/** In the order of their turns. */
export function* upcoming({ open, mayAir }: Line): Generator<[Alert, Need]> {
  let [alerts, messages, stopped] = [0, 0, 0];
  for (const alert of open) {
    if (isOnAir(alert)) yield [alert, 'soon'];
    else if (!mayAir(alert)) {
      if (stopped++ < ALERTS_AHEAD) yield [alert, 'stopped'];
    } else {
      if (alerts++ >= ALERTS_AHEAD) return;
      yield [alert, messages < MESSAGES_AHEAD ? 'soon' : 'later'];
      if (willFillAir(alert)) messages++;
    }
  }
}
