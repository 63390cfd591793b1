// The FAT partition inside an image file, through mtools: no mount and no root.

import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { tryTool } from '../tools.js';

export class BootPartition {
  readonly #cwd: string;
  readonly #drive: string[];

  /** `image` is in a scratch folder. Tools are run there, because they read marks such as @@ in a path. */
  constructor(image: string, offset: number) {
    this.#cwd = dirname(image);
    this.#drive = ['-i', `${basename(image)}@@${offset}`];
  }

  #run(program: string, ...args: string[]): ReturnType<typeof tryTool> {
    return tryTool(program, [...this.#drive, ...args], { cwd: this.#cwd });
  }

  read(path: string) {
    const { ok, stdout } = this.#run('mcopy', `::/${path}`, '-');
    return ok ? stdout : undefined;
  }

  /** `path` is at most one folder deep */
  write(path: string, content: string | Buffer) {
    if (path.includes('/')) this.#run('mmd', '-D', 's', `::/${dirname(path)}`);
    writeFileSync(join(this.#cwd, 'content'), content);
    const { complaint } = this.#run('mcopy', '-D', 'o', 'content', `::/${path}`);
    if (!this.read(path)?.equals(Buffer.from(content))) {
      throw new TocsinError(`Cannot write ${path} to the boot partition (${complaint}). Is there room on it?`);
    }
  }
}
