// The outputs and the voice, with no sound made.

import { sourceOf } from '../../config/monitor-source.js';
import type { Config } from '../../config/schema.js';
import { listSoundDevices } from '../../devices/list.js';
import { runBriefly } from '../../devices/program.js';
import { commandSpeech } from '../../devices/speech.js';
import { about, type Finding, failed, failedWith, ok, type Verdict, warning } from './finding.js';
import type { Neighbor } from './station.js';

const SPEECH_TIMEOUT_MS = 20_000;
const USE_LISTED = 'Check its cable, and give its name exactly as tocsin devices shows it.';

async function isListed(device: string): Promise<Verdict> {
  try {
    const names = (await listSoundDevices('playback')).map(({ name }) => name);
    if (device === 'default' ? names.length : names.includes(device))
      return ok(`${device} is there; nothing was played`);
    return names.length
      ? failed(`${device} is not among the sound outputs`, USE_LISTED)
      : failed('this user can see no sound output', 'Connect the card, and put the user in the audio group.');
  } catch (error) {
    return failedWith(error, USE_LISTED);
  }
}

/** To connect would take the mount from its listeners. */
function canEncode(): Promise<Verdict> {
  return runBriefly('ffmpeg', ['-version'], 'ffmpeg').then(
    () => ok('ffmpeg is there to encode; the server was not contacted'),
    () => failed('ffmpeg is not installed', 'Run sudo apt install ffmpeg.'),
  );
}

export async function checkOutputs({ output, speaker, wea }: Config, station: Neighbor): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [name, device] of [
    ['output', output?.device],
    ['speaker', speaker?.device],
  ] as const) {
    const live = station.is === 'running' ? station.status[name] : undefined;
    if (live?.state === 'lost') findings.push(about(name, failedWith(live.reason, USE_LISTED)));
    else if (live?.state === 'up') findings.push(about(name, ok('the station has it open')));
    else if (device) findings.push(about(name, await isListed(device)));
  }
  if (output?.icecast) findings.push(about('output.icecast', await canEncode()));
  if (wea?.speaker?.device) findings.push(about('wea.speaker', await isListed(wea.speaker.device)));
  return findings;
}

export async function checkSpeech({ speech, feed, speaker, wea, station, monitor }: Config): Promise<Finding[]> {
  const hasBoard = monitor.some((each) => sourceOf([each]).is === 'board');
  if (!speech.enabled || !(feed.length || hasBoard || speaker || wea?.speak)) return [];
  const voice = commandSpeech({ command: speech.command, timeoutMs: SPEECH_TIMEOUT_MS });
  const findings: Finding[] = [];
  for (const language of station.languages) {
    const verdict = await voice.speak('Test.', language).then(
      () => ok('text can be spoken; nothing was played'),
      (error: Error) =>
        warning(
          `${speaker ? 'the speaker could not say what an alarm is for' : 'an alert with no audio would air with no voice'}: ${error.message}`,
          'Run sudo apt install flite espeak-ng (flite speaks only English), or mend speech.command.',
        ),
    );
    findings.push(about(language, verdict));
  }
  return findings;
}
