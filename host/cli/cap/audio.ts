// `-o`: the activations of the accepted alerts, one after another in one file.

import { capKey, easKey } from '../../cap/duplicates.js';
import type { AcceptedTranslation } from '../../cap/translate.js';
import { joinSamples } from '../../core/samples.js';
import { capActivation, gatherCapAudio } from '../../devices/cap-audio/gather.js';
import type { CapAudioOptions } from '../../devices/cap-audio/options.js';
import { commandSpeech } from '../../devices/speech.js';
import { writeWav } from '../../devices/write-wav.js';
import { TocsinError } from '../../errors.js';
import type { Dictionary } from '../../spoken/dictionary.js';
import { tell } from '../tell.js';
import type { Flags } from './flags.js';
import type { CapResult } from './report.js';

/** The file is built in memory, and each activation may run to minutes. */
const MAX_ACTIVATIONS = 25;

const times = (value: number | undefined, factor: number): number | undefined => value && Math.round(value * factor);

function audioOptions(flags: Flags, dictionary?: Dictionary): CapAudioOptions {
  const maxBytes = times(flags.maxDownloadMb, 1024 * 1024);
  return {
    sampleRateHz: flags.rate,
    speech: flags.speech && commandSpeech({ command: flags.speechCommand }),
    dictionary,
    download: flags.download && { allowPrivate: flags.allowPrivate, maxBytes },
    audioFolder: flags.audioFolder,
    downloadTimeoutMs: times(flags.downloadTimeout, 1000),
    streamTimeoutMs: times(flags.streamTimeout, 1000),
  };
}

/** The library's notes name causes. These are the remedies that this command has for them. */
function withRemedy(note: string): string {
  if (note.endsWith('not turned on')) return `${note}; add --download`;
  if (note.includes('private address')) return `${note}; see --allow-private`;
  return note.includes('no audio folder') ? `${note}; see --audio-folder` : note;
}

/** The `capKey` of each alert that another of these cancels or updates. */
function withdrawnBy(outcomes: CapResult[]): Set<string> {
  return new Set(
    outcomes.flatMap(({ translation: { id, supersedes } }) =>
      supersedes.map(capKey).filter((key) => !id || key !== capKey(id)),
    ),
  );
}

/** Fills in `audio` for each outcome that it renders. */
export async function writeActivations(
  path: string,
  outcomes: CapResult[],
  flags: Flags,
  dictionary?: Dictionary,
): Promise<void> {
  const distinct = new Map<string, [CapResult, AcceptedTranslation]>();
  const withdrawn = withdrawnBy(outcomes);
  for (const outcome of outcomes) {
    const { file, translation } = outcome;
    if (translation.result !== 'accepted') continue;
    const key = easKey(translation.header);
    if (withdrawn.has(capKey(translation.id)))
      tell(`${file}: ${key} was cancelled or updated, and is not written (ECIG 3.8).`);
    else if (distinct.has(key)) tell(`${file}: ${key} is a duplicate, and is written once (ECIG 3.11).`);
    else distinct.set(key, [outcome, translation]);
  }
  if (!distinct.size) {
    const some = outcomes.some(({ translation }) => translation.result === 'accepted');
    return tell(`no alert ${some ? 'is left' : 'was accepted'}, so ${path} was not written.`);
  }
  if (distinct.size > MAX_ACTIVATIONS) {
    throw new TocsinError(
      `${distinct.size} alerts were accepted, and -o takes ${MAX_ACTIVATIONS}: give fewer at a time.`,
    );
  }
  const activations: Float32Array[] = [];
  for (const [outcome, translation] of distinct.values()) {
    const audio = await gatherCapAudio(translation, audioOptions(flags, dictionary));
    for (const note of audio.notes) tell(`warning: ${outcome.file}: ${withRemedy(note)}`);
    outcome.audio = audio.parts;
    activations.push(capActivation(translation, audio).samples);
  }
  await writeWav(path, joinSamples(activations), flags.rate);
}
