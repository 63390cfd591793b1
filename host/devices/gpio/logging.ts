// A relay line for a station with no hardware: it only reports its changes.

import type { LoggingLine } from './gpio.js';

export const loggingLine: LoggingLine = (onChange) => {
  let current = false;
  let stopped = false;
  const set = async (active: boolean) => {
    if (stopped || active === current) return;
    current = active;
    onChange(active);
  };
  return {
    set,
    stop() {
      const released = set(false);
      stopped = true;
      return released;
    },
  };
};
