// Relay and switch lines: `openGpioOutput` (output.ts) and `watchGpioInput` (input.ts).
// Both return at once. `active` is the logical state, whatever the polarity, and inactive is safe.

import type { Running, StatusListener } from '../device.js';

/**
 * Inactive from the start, after `stop`, while lost, and when this process dies in any way. A line that comes back
 * takes the state that was last set.
 */
export interface OutputLine extends Running {
  /** Changes take effect in order. Resolves once this one has been made or has failed, and never rejects. */
  set(active: boolean): Promise<void>;
}

export interface GpioLine {
  /** A label such as `pinctrl-bcm2711`, or a name such as `gpiochip0`. The default is a Raspberry Pi's header. */
  chip?: string;
  /** The offset on the chip, which on a Raspberry Pi is the BCM number. */
  line: number;
  activeLow?: boolean;
}

export interface GpioOutputOptions extends GpioLine {
  onStatus: StatusListener;
}

export interface GpioInputOptions extends GpioLine {
  /** The default pulls the line to its inactive level. */
  bias?: 'pull-up' | 'pull-down' | 'none';
  /** How long a level must last to count. The default is 30. */
  debounceMs?: number;
  /** The line is taken as inactive at first and while it is lost, so a switch that is on at the start gives a call. */
  onChange(active: boolean): void;
  onStatus: StatusListener;
}
