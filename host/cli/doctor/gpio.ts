// Access to the GPIO lines. No line is requested: even reading one makes it an input, which can move a relay.

import { lineName, type RelayConfig } from '../../config/gpio.js';
import type { Config } from '../../config/schema.js';
import { lineCommands, NoGpioError, runTool } from '../../devices/gpio/tools.js';
import { about, type Finding, failed, failedWith, ok, skipped, type Verdict } from './finding.js';
import type { Neighbor } from './station.js';

/** Who holds a line, from what either version of gpioinfo prints. */
export function holderOf(info: string, chip: string, line: number): string | undefined {
  const block = info.split(/^(?=gpiochip)/m).find((text) => text.startsWith(`${chip} `));
  const row = new RegExp(`^\\s*line\\s+${line}:.*`, 'm').exec(block ?? '')?.[0] ?? '';
  const holder =
    /consumer="?([^"]+)/.exec(row) ?? /:\s+(?:"[^"]*"|unnamed)\s+"?([^"]+?)"?\s+(?:in|out)put.*\[used/.exec(row);
  return holder?.[1];
}

async function checkLine(
  { chip, line }: Pick<RelayConfig, 'chip'> & { line: number },
  info: string | undefined,
  station: Neighbor,
): Promise<Verdict> {
  try {
    const name = /gpiochip\d+/.exec((await lineCommands({ chip, line })).get.join(' '))?.[0] ?? '';
    const place = `line ${line} of ${name}`;
    const holder = holderOf(info ?? '', name, line);
    if (!holder) return ok(`${place} ${info === undefined ? 'can be reached' : 'is free'}; it was not driven`);
    if (station.is !== 'stopped' && /^gpio(set|mon)$/.test(holder))
      return ok(`${place} is held by ${holder}, as the station does`);
    return failed(
      `${place} is held by ${holder}`,
      'Stop that program or remove that overlay, or wire to another line.',
    );
  } catch (error) {
    const remedy = 'Run this on the Pi, or remove the line from the config.';
    return error instanceof NoGpioError ? failed('this machine has no GPIO chips', remedy) : failedWith(error, remedy);
  }
}

export async function checkGpio(config: Config, station: Neighbor): Promise<Finding[]> {
  const wired = [...config.relay, ...config.switch].flatMap(({ line, ...rest }) =>
    line === undefined ? [] : { ...rest, line },
  );
  if (!wired.length) return [skipped('no relay or switch has a line')];
  const info = await runTool(['gpioinfo']).catch(() => undefined);
  return Promise.all(wired.map(async (item) => about(lineName(item), await checkLine(item, info, station))));
}
