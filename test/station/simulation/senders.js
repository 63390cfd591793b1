// A scenario's messages as the station meets them: CAP documents, and what each monitor's receiver gives.

import { alert, area, info, named, parameter, resource } from '../../support/cap.js';
import { Random } from '../../support/random.js';
import { Scene, wavOf } from '../../support/station.js';
import { headerOf } from './world.js';

export const RATE_HZ = 8000;
/** Each sound has a note of its own, by which the oracle finds it on air. */
export const NOTES_HZ = { words: 500, program: 300, speech: 660 };
const LEVEL = 0.5;

export const wordsSeconds = ({ code, id }, fault) =>
  code === 'RWT' ? 0 : code === 'EAN' ? 40 : fault === 'long' ? 135 : 6 + (id % 9);

/** A note in syllables, the same in every copy of a message. */
function words(seconds, seed) {
  const random = new Random(seed);
  const samples = new Float32Array(seconds * RATE_HZ);
  for (let at = 0; at < samples.length; ) {
    const [length, level] = [Math.round(random.between(0.15, 0.5) * RATE_HZ), random.between(0.15, 0.6)];
    for (const end = Math.min(at + length, samples.length); at < end; at++)
      samples[at] = level * Math.sin((2 * Math.PI * NOTES_HZ.words * at) / RATE_HZ);
  }
  return samples;
}

export const speechWav = () => wavOf(new Scene(RATE_HZ).note(NOTES_HZ.speech, 20));

export function capOf({ startMs, withAudio, stories }, message) {
  const story = stories[message.story];
  const { action, code, counties, isEnd, isTypedAlert, threat, isObserved, name = 'Event', zones = [] } = message;
  const { sentS, untilS, beginS = sentS, endS = untilS } = message;
  const time = (atS) => new Date(startMs + atS * 1000).toISOString().replace('.000Z', '-00:00');
  const idOf = ({ index }) => `m${story.id}x${index}`;
  const earlier = story.messages.filter(
    ({ index, sentS, isEnd }) => index < message.index && sentS < message.sentS && !isEnd,
  );
  const references = earlier.map((each) => `office@example.org,${idOf(each)},${time(each.sentS)}`).join(' ') || null;
  const stamp = (atS) => (atS < Infinity ? `${time(atS).slice(2, 16).replace(/[-:]/g, '')}Z` : '000000T0000Z');
  const recording = () => wavOf(new Scene(RATE_HZ).add(words(4, 1)).silence(25).add(words(4, 2)));
  const more = [
    story.vtec &&
      parameter('VTEC', `/O.${action}.${story.vtec}.${stamp(beginS > sentS ? beginS : Infinity)}-${stamp(endS)}/`),
    isObserved && parameter('tornadoDetection', 'OBSERVED'),
    (story.vtec || story.isBlocked) && parameter('BLOCKCHANNEL', 'EAS'),
    threat && parameter('tornadoDamageThreat', 'CATASTROPHIC'),
    isTypedAlert && references && parameter('expiredReferences', references),
    withAudio && story.hasPause && resource({ derefUri: recording().toString('base64') }),
  ];
  const msgType = !story.vtec
    ? action
    : isTypedAlert || action === 'NEW' || action === 'EXA'
      ? 'Alert'
      : isEnd
        ? 'Cancel'
        : 'Update';
  const fields = {
    event: code,
    org: story.org,
    expires: time(message.untilS),
    description: `Message ${idOf(message)}.`,
  };
  const areas = area(counties, 'SAME', zones.map((zone) => named('geocode', 'UGC', zone)).join(''));
  const infos = info({ ...fields, areas, more: more.filter(Boolean).join('') }).replace('>Event<', `>${name}<`);
  return alert({
    identifier: idOf(message),
    sent: time(message.sentS),
    msgType,
    references: isTypedAlert ? null : references,
    infos,
  });
}

/**
 * One delivery as audio. `headerS` is when its header has surely been decoded, and `eomS` when its EOM begins.
 * A sender that loses its EOM goes back to its program, but for an EAN, which only a person could then end.
 */
export function audioOf({ stories }, { story: id, index, counties, source, fault }, hasOtherEom) {
  const story = stories[id];
  const text = headerOf(story.messages[index], counties, source);
  const swap = (at, digit) => text.slice(0, at) + digit + text.slice(at + 1);
  const other = (at) => swap(at, text[at] === '1' ? '3' : '1');
  // With its first county in Michigan.
  const wrong = `${text.slice(0, 13)}026001${text.slice(19)}`;
  const lastDigit = text.indexOf('+') + 12;
  const bursts = {
    recovered: [other(14), other(17), other(lastDigit)],
    'third burst': [...text].filter((each, at) => each !== wrong[at]).length > 4 ? undefined : [wrong, wrong, text],
  }[fault];
  const scene = new Scene(RATE_HZ).send(bursts ?? [text, text, text], { gapSeconds: 1 });
  const nowS = () => scene.render().length / RATE_HZ;
  const headerS = nowS() + 3;
  const seconds = wordsSeconds(story, fault);
  if (seconds) scene.tones(source === 'nwr' ? [1050] : [853, 960], id % 3 ? 8 : 20).silence(1);
  scene.add(words(seconds, id).subarray(0, fault === 'mutes' ? 3 * RATE_HZ : undefined));
  const hasEom = fault !== 'mutes' && fault !== 'lost EOM';
  const eomS = hasEom ? nowS() + 1 : undefined;
  if (hasEom) scene.eom();
  else if (fault === 'lost EOM' && (story.code !== 'EAN' || hasOtherEom)) scene.silence(4).note(NOTES_HZ.program, 130);
  else scene.silence(story.code === 'EAN' ? 45 : 10);
  const level = fault === 'quiet' ? LEVEL / 20 : LEVEL;
  return { samples: scene.render().map((sample) => sample * level), headerS, eomS };
}
