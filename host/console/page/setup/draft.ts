// The answers so far.

import type { Table } from '../../../config/description.js';
import type { ConfigMistake } from '../../../config/load.js';
import type { Answers, Source } from '../../setup/answers.js';

export interface Draft {
  /** The step that is shown, from 0. */
  step: number;
  role: Answers['role'];
  id: string;
  locations: string[];
  /** By number, with the frequency if one was chosen. Undefined until the devices have been looked for. */
  dongles?: Record<string, number | 'nwr' | 'strongest'>;
  /** By number: the best weather channel that each has had. */
  strongestMhz: Record<string, number | undefined>;
  inputs: string[];
  /** The inputs that have a receiver on each of their two channels. */
  split: string[];
  stream: string;
  feeds: Answers['feeds'];
  output: string;
  /** A listener's sound output, or empty. */
  speaker: string;
  /** Empty for no notices. */
  service: string;
  /** By service, so that a topic which has been subscribed to outlives a look at another choice. */
  notices: Record<string, Table>;
  password: string;
  repeated: string;
  isShared: boolean;
  /** A unit is reached only from other machines. */
  isUnit: boolean;
}

export interface StepProps {
  draft: Draft;
  /** What the server found wrong when Next was last pressed. */
  mistakes?: ConfigMistake[];
  change(changes: Partial<Draft>): void;
}

export function sourcesOf({ dongles = {}, strongestMhz, inputs, split, stream }: Draft): Source[] {
  return [
    ...Object.entries(dongles).map(([number, choice]) => ({
      rtl_sdr: Number(number),
      frequency_mhz: choice === 'strongest' ? (strongestMhz[number] ?? ('nwr' as const)) : choice,
    })),
    ...inputs.flatMap((device) =>
      split.includes(device) ? [1, 2].map((channel) => ({ device, channel })) : { device },
    ),
    ...(stream.trim() ? [{ url: stream.trim() }] : []),
  ];
}

export function answersOf(draft: Draft): Answers {
  const { role, id, locations, feeds, output, speaker, service, notices, isShared } = draft;
  return {
    role,
    id: role === 'station' ? id.trim().toUpperCase() : { listener: 'HOME', lab: 'LAB' }[role],
    locations,
    sources: sourcesOf(draft),
    feeds,
    output: (role === 'station' && output) || undefined,
    speaker: (role === 'listener' && speaker) || undefined,
    notify: notices[service] as Answers['notify'],
    isShared,
  };
}
