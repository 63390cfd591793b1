// Connects the monitors to their inputs. Another kind of input is another case in `startGroup`.

import type { Running } from '../devices/device.js';
import { audioInputOf, pickChannel } from './audio-input.js';
import type { MonitorConfig } from './config/monitor.js';
import type { Config } from './config/schema.js';
import type { Devices } from './devices.js';
import { Monitor, type MonitorContext } from './monitor.js';
import { RunningSet } from './running-set.js';

/** Monitors that share one input, such as the two channels of a card. */
interface Group extends Running {
  monitors: Monitor[];
}

const inputKey = ({ device, file, url }: MonitorConfig): string => JSON.stringify([device, file, url]);

function startGroup(configs: MonitorConfig[], devices: Devices, context: MonitorContext): Group {
  const taps = configs.map((config) => ({ monitor: new Monitor(config, context), channel: config.channel }));
  const input = devices.startAudioInput(audioInputOf(configs), {
    onAudio(block) {
      for (const { monitor, channel } of taps) {
        try {
          const samples = pickChannel(block, channel);
          if (!samples)
            throw new Error(`its input has no channel ${channel}. Set channel to ${block.channels.length} or less`);
          monitor.setStatus({ state: 'up' });
          monitor.audio(samples, block.sampleRateHz);
        } catch (error) {
          monitor.setStatus({ state: 'lost', reason: (error as Error).message });
        }
      }
    },
    onStatus(status) {
      if (status.state !== 'up') for (const { monitor } of taps) monitor.setStatus(status);
    },
  });
  return {
    monitors: taps.map(({ monitor }) => monitor),
    async stop() {
      const stopped = input.stop();
      for (const { monitor } of taps) monitor.close();
      await stopped;
    },
  };
}

export class Monitors {
  readonly #groups: RunningSet<MonitorConfig[], Group>;

  constructor(devices: Devices, context: MonitorContext) {
    this.#groups = new RunningSet((configs) => startGroup(configs, devices, context));
  }

  get all(): Monitor[] {
    return this.#groups.items.flatMap(({ monitors }) => monitors);
  }

  configure({ monitor }: Config): Promise<void> {
    const keys = [...new Set(monitor.map(inputKey))];
    return this.#groups.update(keys.map((key) => monitor.filter((config) => inputKey(config) === key)));
  }

  stop(): Promise<void> {
    return this.#groups.stop();
  }
}
