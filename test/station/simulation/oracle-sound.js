// The oracle's ears: what the output's audio held while the relay was closed. multimon-ng reads the codes.

import { execFileSync } from 'node:child_process';
import { framesOf } from '../../support/station.js';
import { NOTES_HZ, RATE_HZ, wordsSeconds } from './senders.js';

const MAX_SILENCE_S = 10;
const MAX_EAN_SILENCE_S = 620;
const MAX_MESSAGE_S = 120.3;
/** The station's own header and tone, its delay, and an earlier alert's EOM. */
const MAX_EAN_OVERRUN_S = 45;

/** What went out between two times, with silence where the output had nothing. */
function soundOf(audio, fromS, untilS) {
  const out = new Int16Array(Math.max(0, Math.round((untilS - fromS) * RATE_HZ)));
  for (const { atS, samples } of audio) {
    const at = Math.round((atS - fromS) * RATE_HZ);
    for (let i = Math.max(0, -at); i < samples.length && at + i < out.length; i++) out[at + i] = 32767 * samples[i];
  }
  return out;
}

function longestSilenceS(samples) {
  let [run, longest] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    run = Math.abs(samples[i]) < 100 ? run + 1 : 0;
    if (run > longest) longest = run;
  }
  return longest / RATE_HZ;
}

function codesIn(samples) {
  const input = Buffer.from(samples.buffer);
  const command = `sox -V1 -t s16 -r ${RATE_HZ} -c 1 - -t s16 -r 22050 - vol 0.8 pad 0 1 | multimon-ng -q -a EAS -t raw -`;
  return [...execFileSync('sh', ['-c', command], { input, encoding: 'utf8' }).matchAll(/^EAS: (.*)$/gm)].map(
    ([, text]) => text,
  );
}

function judgeAiring(court, airing) {
  const { atS, eomS, header, code, message, isCap, mayBeWhole } = airing;
  const fault = (promise, words) => court.fault(promise, atS, `${header} ${words}`);
  const openedS = court.relay.find((each) => each.atS > atS && !each.isClosed)?.atS ?? Infinity;
  const sound = soundOf(court.audio, atS - 0.3, Math.min(openedS, (eomS ?? court.lengthS) + 5));
  const silenceS = longestSilenceS(sound);
  if (silenceS > (code === 'EAN' ? MAX_EAN_SILENCE_S : MAX_SILENCE_S))
    fault('dead air', `held ${silenceS.toFixed(0)} s of silence`);
  if (!mayBeWhole || !message || openedS < eomS + 4) return;
  const codes = [...new Set(codesIn(sound))];
  if (`${codes}` !== `${[header, 'NNNN']}`) fault('wrong codes', `was heard downstream as [${codes}]`);
  const frames = (hz) => framesOf(sound, hz, 0.3, RATE_HZ);
  const [words, program, speech] = Object.values(NOTES_HZ).map(frames);
  const all = [...words, ...program, ...speech];
  if (code !== 'EAN' && Math.max(...all) - Math.min(...all) > MAX_MESSAGE_S) fault('too long', 'passed 120 s');
  const tone = frames(853);
  if (frames(1050).length > 10 || tone.at(-1) - tone[0] > tone.length / 20 + 1)
    fault('second tone', "carried the sender's tone");
  if (code === 'RWT' && program.length) fault('program', "carried the other station's program");
  const loudest = sound.reduce(
    (peak, sample, i) =>
      words.length && i >= words[0] * RATE_HZ && i < words.at(-1) * RATE_HZ ? Math.max(peak, sample) : peak,
    0,
  );
  if (words.length > 20 && loudest < 3000) fault('level', 'had its words far too low');

  const story = court.stories[message.story];
  const isUndisturbed = (fromS, untilS) =>
    !court.upsets.some((each) => !['reload', 'step'].includes(each.kind) && each.atS <= untilS && each.untilS >= fromS);
  const copies = court.deliveries.filter(
    (each) => each.message === message && each.isSure && each.eomS && isUndisturbed(each.atS, eomS),
  );
  const heard = court.deliveries.filter((each) => each.message === message && !each.isCap);
  const isClean = heard.length > 0 && heard.every((each) => copies.includes(each) && !each.fault);
  if (code !== 'EAN' && !isCap && isClean && !speech.length && words.length / 20 < wordsSeconds(story) - 1.5)
    fault('cut short', `had ${words.length / 20} s of its words`);
  if (code !== 'EAN') return;
  const live = copies.filter((each) => each.doneS < eomS - 10);
  const endS = Math.max(atS + 20 + wordsSeconds(story), Math.min(...live.map((each) => each.eomS)));
  if (eomS > endS + MAX_EAN_OVERRUN_S) fault('relay held', `ran ${(eomS - endS).toFixed(0)} s past a copy's EOM`);
  // Where the only EOM comes long after the words, no station could tell the program from the message.
  const hadTimelyEom = live.some((each) => each.eomS < atS + 20 + wordsSeconds(story));
  if (hadTimelyEom && program.length > 40) fault('program', "carried the other station's program");
  Object.assign(airing, { wordsS: words.length / 20, isOwed: copies.length > 0, isCap });
}

export function judgeSound(court) {
  for (const airing of court.airings) judgeAiring(court, airing);
  for (const story of court.stories.filter(({ code }) => code === 'EAN')) {
    const aired = court.airings.filter(({ message, wordsS }) => message?.story === story.id && wordsS !== undefined);
    const whole = aired.filter(({ wordsS }) => Math.abs(wordsS - wordsSeconds(story)) < 2);
    const last = aired.at(-1);
    if (last?.isOwed && !whole.length)
      court.fault('national', last.atS, `a whole copy came, and ${aired.map(({ wordsS }) => wordsS)} s of it aired`);
    const hadEom = court.deliveries.some(
      (each) => each.story === story.id && each.isSure && each.eomS < whole[0]?.eomS,
    );
    if (whole.length > 1 && hadEom && !court.upsets.some(({ atS }) => atS > whole[0].atS - 60 && atS < whole[1].atS))
      court.fault('repeated', whole[1].atS, 'the whole national message aired twice');
  }
}
