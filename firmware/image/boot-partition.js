// The FAT partition inside an image file, through mtools: no mount and no root.

import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { TocsinError } from '../../dist/errors.js';
import { tryTool } from '../tools.js';

export class BootPartition {
  #cwd;
  #drive;

  /**
   * @param {string} image in a scratch folder. Tools are run there, because they read marks such as @@ in a path.
   * @param {number} offset
   */
  constructor(image, offset) {
    this.#cwd = dirname(image);
    this.#drive = ['-i', `${basename(image)}@@${offset}`];
  }

  /** @type {(program: string, ...args: string[]) => ReturnType<typeof tryTool>} */
  #run(program, ...args) {
    return tryTool(program, [...this.#drive, ...args], { cwd: this.#cwd });
  }

  /** @param {string} path */
  read(path) {
    const { ok, stdout } = this.#run('mcopy', `::/${path}`, '-');
    return ok ? stdout : undefined;
  }

  /**
   * @param {string} path at most one folder deep
   * @param {string | Buffer} content
   */
  write(path, content) {
    if (path.includes('/')) this.#run('mmd', '-D', 's', `::/${dirname(path)}`);
    writeFileSync(join(this.#cwd, 'content'), content);
    const { complaint } = this.#run('mcopy', '-D', 'o', 'content', `::/${path}`);
    if (!this.read(path)?.equals(Buffer.from(content))) {
      throw new TocsinError(`Cannot write ${path} to the boot partition (${complaint}). Is there room on it?`);
    }
  }
}
