// The speaker's device and its health. The WEA receiver may sound on it too, by turns.

import type { SinkConfig } from '../../../config/output.js';
import { resample } from '../../../core/resampler.js';
import type { DeviceStatus, Running } from '../../../devices/device.js';
import { FrameQueue } from '../../../devices/output/frame-queue.js';
import type { AudioSink } from '../../../devices/output/output.js';
import type { Devices } from '../../devices.js';
import type { Alarms } from '../../services.js';

/** So little of the guest's audio is in the device that a warning still begins within a second. */
const GUEST_AHEAD_SECONDS = 0.4;

export class Outlet implements Running {
  readonly sink: AudioSink;
  status: DeviceStatus | undefined;
  /** The WEA receiver's audio, which waits for its turn. */
  readonly guest = new FrameQueue();

  constructor(
    config: SinkConfig,
    devices: Devices,
    private readonly alarms: Alarms,
    onLost: () => void,
  ) {
    this.sink = devices.openSink(config, (status) => {
      this.status = status;
      if (status.state === 'lost') onLost();
      alarms.follow('speaker')(status);
    });
  }

  playGuest(): void {
    const { sink, guest } = this;
    const roomFrames = Math.round(GUEST_AHEAD_SECONDS * sink.sampleRateHz) - sink.queuedFrames();
    if (this.status?.state === 'lost') guest.clear();
    else if (roomFrames > 0) sink.write(guest.take(roomFrames)[0] as Float32Array);
  }

  stop(): Promise<void> {
    this.alarms.drop('speaker');
    return this.sink.stop();
  }
}

/** An output for the WEA receiver, which outlasts a change of the speaker's settings. */
export function guestSink(sampleRateHz: number, outlet: () => Outlet | undefined): AudioSink {
  const drop = () => outlet()?.guest.clear();
  return {
    sampleRateHz,
    write(samples) {
      const open = outlet();
      open?.guest.push([resample(samples, sampleRateHz, open.sink.sampleRateHz).slice()]);
    },
    queuedFrames() {
      const open = outlet();
      return open ? Math.ceil((open.guest.frames * sampleRateHz) / open.sink.sampleRateHz) : 0;
    },
    drop,
    stop: async () => drop(),
  };
}
