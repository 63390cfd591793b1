// The ext4 partition inside an image file, through debugfs: no mount and no root.
// debugfs exits with 0 whatever happens, so each change is read back.

import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { TocsinError } from '#host/errors.js';
import { tryTool } from '../tools.js';

export class RootPartition {
  readonly #cwd: string;
  readonly #device: string;

  /** `image` is in a scratch folder. Tools are run there, because they read marks such as ? in a path. */
  constructor(image: string, offset: number) {
    this.#cwd = dirname(image);
    this.#device = `${basename(image)}?offset=${offset}`;
  }

  #ask(request: string) {
    return tryTool('debugfs', ['-R', request, this.#device], { cwd: this.#cwd }).stdout.toString();
  }

  #change(...requests: string[]) {
    const options = { cwd: this.#cwd, input: `${requests.join('\n')}\n` };
    return tryTool('debugfs', ['-w', '-f', '-', this.#device], options).complaint;
  }

  /** Makes an entry with `request` in place of any that is there, and gives it to root. */
  #make(path: string, request: string, mode: number): string {
    const [folder, name] = [dirname(path), basename(path)];
    if (!this.#ask(`stat ${folder}`)) this.#make(folder, `mkdir ${basename(folder)}`, 0o040755);
    const fields = [`mode 0${mode.toString(8)}`, 'uid 0', 'gid 0'].map((field) => `sif ${name} ${field}`);
    return this.#change(`cd ${folder}`, `rm ${name}`, request, ...fields);
  }

  /** Empty if there is no such file. */
  read(path: string) {
    return this.#ask(`cat ${path}`);
  }

  write(path: string, text: string, mode = 0o644): void {
    writeFileSync(join(this.#cwd, 'content'), text);
    const complaint = this.#make(path, `write content ${basename(path)}`, 0o100000 | mode);
    if (this.read(path) !== text) throw new TocsinError(`Cannot write ${path} in the image: ${complaint}`);
  }

  link(path: string, target: string): void {
    const complaint = this.#make(path, `symlink ${basename(path)} ${target}`, 0o120777);
    if (!/Type: symlink/.test(this.#ask(`stat ${path}`))) {
      throw new TocsinError(`Cannot make the link ${path} in the image: ${complaint}`);
    }
  }

  freeBytes() {
    const summary = this.#ask('stats -h');
    const [blocks, blockBytes] = [/^Free blocks: +(\d+)/m, /^Block size: +(\d+)/m].map((field) => field.exec(summary));
    return Number(blocks?.[1]) * Number(blockBytes?.[1]);
  }

  /** debugfs writes past the journal, so one that waits to be replayed would undo its changes. */
  isSound() {
    const { ok, stdout, complaint } = tryTool('e2fsck', ['-fn', this.#device], { cwd: this.#cwd });
    if (/unsupported feature/.test(stdout + complaint)) {
      throw new TocsinError("This machine's e2fsprogs is too old for the image. Install version 1.47 or later.");
    }
    return ok && !this.#ask('stats -h').includes('needs_recovery');
  }
}
