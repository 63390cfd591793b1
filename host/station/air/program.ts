// The program that passes through the output between alerts.

import { mixdown } from '../../audio/mixdown.js';
import { type AudioBlock, toFloat32 } from '../../audio/stream.js';
import { audioInputOf } from '../../config/audio-input.js';
import type { ProgramConfig } from '../../config/monitor.js';
import { Resampler } from '../../core/resampler.js';
import type { Running, StatusListener } from '../../devices/device.js';
import type { AudioSink } from '../../devices/output/output.js';
import type { Devices } from '../devices.js';
import type { Alarms } from '../services.js';
import { type Hearing, tapMonitor } from './monitor-tap.js';

export interface ProgramSettings extends ProgramConfig {
  isStereo: boolean;
  wantsTitles: boolean;
}

export interface ProgramUse {
  hearing: Hearing;
  /** The output, unless an alert has it. */
  freeSink(): AudioSink | undefined;
  /** What a stream says that it is playing. Empty if it no longer says. */
  onTitle(title: string): void;
}

/**
 * Two sound cards drift apart, so program beyond `most` seconds is dropped. A `cushion` of silence goes ahead of a
 * program that starts, against the jitter between its blocks. A stream comes in lumps, and needs more of both.
 */
const QUEUES = {
  device: { most: 0.6, cushion: 0.1 },
  file: { most: 2, cushion: 0.1 },
  serial: { most: 2, cushion: 0.1 },
  monitor: { most: 5, cushion: 0.5 },
  url: { most: 10, cushion: 1 },
};

/** Empty if the input lacks the channel. Of surround sound every channel is kept, since the words are in the third. */
function chosen({ channels }: AudioBlock, { channel, isStereo }: ProgramSettings): Float32Array[] {
  if (channel) return channels.slice(channel - 1, channel).map(toFloat32);
  const all = channels.map(toFloat32);
  return isStereo && all.length <= 2 ? all : [mixdown(all)];
}

export function startProgram(
  settings: ProgramSettings,
  devices: Devices,
  alarms: Alarms,
  { hearing, freeSink, onTitle }: ProgramUse,
): Running {
  const { monitor, channel, channels, isStereo } = settings;
  const input = monitor
    ? ({ kind: 'monitor', monitor } as const)
    : audioInputOf([{ ...settings, channels: channels ?? (isStereo && !channel ? 2 : undefined) }]);
  const { most, cushion } = QUEUES[input.kind];
  const onStatus: StatusListener = (status) => {
    if (status.state !== 'up') onTitle('');
    alarms.follow('programme')(status);
  };
  let chain: { fromHz: number; sink: AudioSink; resamplers: Resampler[] } | undefined;
  const onAudio = (block: AudioBlock) => {
    const sink = freeSink();
    if (!sink || sink.queuedFrames() > most * sink.sampleRateHz) return;
    const sides = chosen(block, settings);
    if (!sides.length) return onStatus({ state: 'lost', reason: `its input has no channel ${channel}. Set another` });
    const fromHz = block.sampleRateHz;
    if (chain?.fromHz !== fromHz || chain.sink !== sink || chain.resamplers.length !== sides.length)
      chain = { fromHz, sink, resamplers: sides.map(() => new Resampler(fromHz, sink.sampleRateHz)) };
    if (!sink.queuedFrames()) sink.write(new Float32Array(Math.round(cushion * sink.sampleRateHz)));
    const [left, ...right] = chain.resamplers.map((resampler, side) => resampler.push(sides[side] as Float32Array));
    if (left) sink.write(left, ...right);
  };
  // A monitor raises its own alarm when it is lost.
  if (input.kind === 'monitor') return tapMonitor(input.monitor, hearing, onAudio);
  const running = devices.startAudioInput(input, {
    onAudio,
    onStatus,
    steady: true,
    ...(settings.wantsTitles && { onTitle }),
  });
  return {
    stop() {
      alarms.drop('programme');
      onTitle('');
      return running.stop();
    },
  };
}
