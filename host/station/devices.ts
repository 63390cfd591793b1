// Everything outside that a station touches. A replay, the demonstration and the tests put their own in its place.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SinkConfig } from '../config/output.js';
import type { Running, StatusListener } from '../devices/device.js';
import type { StartFeed } from '../devices/feeds/feed.js';
import type { startPosition } from '../devices/gnss/position.js';
import type { GpioInputOptions, GpioOutputOptions, OutputLine } from '../devices/gpio/gpio.js';
import type { RunHook } from '../devices/hooks/hook.js';
import type { StartAudioInput } from '../devices/input/input.js';
import type { startModem } from '../devices/modem/modem.js';
import type { SendNotice } from '../devices/notices/notice.js';
import type { openIcecast } from '../devices/output/icecast.js';
import type { AudioSink } from '../devices/output/output.js';
import type { startSdrInput } from '../devices/sdr/start.js';
import type { startUdpAudio } from '../devices/sdr/udp.js';
import type { startSerialInput } from '../devices/serial/input.js';
import type { openSerialLine } from '../devices/serial/line.js';
import type { openSerialOutput } from '../devices/serial/output.js';
import { followText, type TextOptions } from '../devices/text-input.js';
import type { VerifyInstall } from '../unit/background.js';
import { type Clock, systemClock } from './time/clock.js';
import type { ClockFacts } from './time/timekeeper.js';

export interface Devices {
  clock: Clock;
  clockFacts: ClockFacts;
  /** The caller turns the clock and calls `tick`, and an input that ends is no fault. */
  isReplay: boolean;
  /** Lets so much of the clock's time go by. */
  pause(ms: number): Promise<void>;
  startAudioInput: StartAudioInput;
  startSdrInput: typeof startSdrInput;
  followText(path: string, options: TextOptions): Running;
  startFeed: StartFeed;
  openSink(config: SinkConfig, onStatus: StatusListener): AudioSink;
  /** Without these, relays are only logged and switches do nothing. */
  openGpioOutput?(options: GpioOutputOptions): OutputLine;
  watchGpioInput?(options: GpioInputOptions): Running;
  /** Without these, no serial or network port is opened. */
  openIcecast?: typeof openIcecast;
  startUdpAudio?: typeof startUdpAudio;
  startSerialInput?: typeof startSerialInput;
  openSerialOutput?: typeof openSerialOutput;
  openSerialLine?: typeof openSerialLine;
  startModem?: typeof startModem;
  startPosition?: typeof startPosition;
  runHook: RunHook;
  /** In place of the real services, which a replay uses too. */
  sendNotice?: SendNotice;
  /** Without this, the installed files are not checked. */
  verifyInstall?: VerifyInstall;
}

const BOOT_ID = '/proc/sys/kernel/random/boot_id';
const TIMESYNC = '/run/systemd/timesync';

const clockFacts: ClockFacts = {
  earliestMs: Date.UTC(2026, 0, 1),
  // systemd-timesyncd, which Raspberry Pi OS uses, touches this file each time that it sets the clock.
  synchronizedMs() {
    try {
      return statSync(`${TIMESYNC}/synchronized`).mtimeMs;
    } catch {
      return existsSync(TIMESYNC) ? null : undefined;
    }
  },
};

export async function realDevices(): Promise<Devices> {
  const { openFileSink } = await import('../devices/output/file-sink.js');
  const { openDeviceSink } = await import('../devices/output/device-sink.js');
  return {
    clock: systemClock,
    clockFacts: { ...clockFacts, bootId: existsSync(BOOT_ID) ? readFileSync(BOOT_ID, 'utf8').trim() : undefined },
    isReplay: false,
    pause: sleep,
    startAudioInput: (await import('../devices/input/start.js')).startAudioInput,
    startSdrInput: (await import('../devices/sdr/start.js')).startSdrInput,
    followText,
    startFeed: (await import('../devices/feeds/start.js')).startFeed,
    openSink: ({ device = 'default', file, rate_hz: sampleRateHz, channels: channelCount }, onStatus) =>
      file
        ? openFileSink({ path: file, paced: true, existing: 'append', sampleRateHz, channelCount, onStatus })
        : openDeviceSink({ device, sampleRateHz, channelCount, onStatus }),
    openGpioOutput: (await import('../devices/gpio/output.js')).openGpioOutput,
    watchGpioInput: (await import('../devices/gpio/input.js')).watchGpioInput,
    openIcecast: (await import('../devices/output/icecast.js')).openIcecast,
    startUdpAudio: (await import('../devices/sdr/udp.js')).startUdpAudio,
    startSerialInput: (await import('../devices/serial/input.js')).startSerialInput,
    openSerialOutput: (await import('../devices/serial/output.js')).openSerialOutput,
    openSerialLine: (await import('../devices/serial/line.js')).openSerialLine,
    startModem: (await import('../devices/modem/modem.js')).startModem,
    startPosition: (await import('../devices/gnss/position.js')).startPosition,
    runHook: (await import('../devices/hooks/run.js')).runHook,
    verifyInstall: (await import('../unit/background.js')).verifyInBackground,
  };
}
