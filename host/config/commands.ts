// Finds the commands in the settings that could not be run. They may be installed later, so this is only a warning.

import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Config } from './schema.js';

function faultOf(command: string, folder: string): string | undefined {
  const folders = /[/\\]/.test(command) ? [folder] : (process.env.PATH ?? '').split(delimiter);
  const files = folders
    .map((each) => resolve(folder, each, command))
    .filter((path) => attempt(() => statSync(path).isFile()));
  if (!files.length) return 'was not found. Check its name and its path';
  const isRunnable = (path: string) => attempt(() => accessSync(path, constants.X_OK) ?? true);
  return files.some(isRunnable) ? undefined : 'may not be run. Use chmod +x';
}

function attempt(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}

export function commandWarnings({ hook, notify, speech, folder }: Config): string[] {
  const uses = [
    ...hook.map(({ command }, index) => ({ user: `hook ${index + 1}`, command, cwd: folder })),
    ...notify.map(({ service, url, command }, index) => ({
      user: `notify ${index + 1}`,
      command: service === 'apprise' && !/^https?:/i.test(url) ? ['apprise'] : command,
      cwd: folder,
    })),
    { user: '[speech]', command: speech.enabled ? speech.command : undefined, cwd: process.cwd() },
  ];
  const faults = uses.flatMap(({ user, command: [name] = [], cwd }) => {
    const fault = name !== undefined && faultOf(name, cwd);
    return fault ? [`the command of ${user}, ${JSON.stringify(name)}, ${fault}`] : [];
  });
  const isMute = !speech.enabled && notify.some((each) => each.speech);
  return isMute ? [...faults, 'a [[notify]] table asks for speech, which [speech] turns off'] : faults;
}
