// Writes each message to a WAV file as it arrives. A file has its final name only once it is whole.

import fs from 'node:fs';
import { join } from 'node:path';
import WavEncoder from 'wav-encoder';
import { TocsinError } from '../../errors.js';
import type { SameHeader } from '../../same/header.js';
import { fail, tell } from '../tell.js';
import { type Clip, cutClips } from './clips.js';
import type { Output } from './listen.js';

const PART = '.part';
const MAX_SIZE = 0xffff_ffff;

/** Opens `STEM.wav.part`, or `STEM-2.wav.part` and so on, so that no earlier file is ever replaced. */
function reserve(stem: string): { path: string; fd: number } {
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy > 1 ? `-${copy}` : ''}.wav`;
    try {
      if (!fs.existsSync(path)) return { path, fd: fs.openSync(path + PART, 'wx') };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

function wavHeader(sampleRateHz: number, dataBytes: number): Buffer {
  const header = Buffer.from(WavEncoder.encode.sync({ sampleRate: sampleRateHz, channelData: [new Float32Array(0)] }));
  header.writeUInt32LE(Math.min(MAX_SIZE, header.length - 8 + dataBytes), 4);
  header.writeUInt32LE(Math.min(MAX_SIZE, dataBytes), header.length - 4);
  return header;
}

function openClip(folder: string, { issued, event, station }: SameHeader, sampleRateHz: number): Clip {
  const stem = join(folder, [issued, event, station.trim().replace(/[^A-Za-z\d]+/g, '_')].filter(Boolean).join('-'));
  let file: { path: string; fd: number } | undefined;
  let writable = true;
  const attempt = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      const cause = (error as Error).message;
      if (writable)
        fail(
          `${file ? file.path + PART : stem}: It could not be saved whole (${cause}). Check the folder and its disk.`,
        );
      writable = false;
    }
  };
  const close = (frames: number): void => {
    process.off('exit', onExit);
    if (!file) return;
    const { path, fd } = file;
    attempt(() => {
      const dataBytes =
        2 * Math.min(frames, Math.floor((fs.fstatSync(fd).size - wavHeader(sampleRateHz, 0).length) / 2));
      const header = wavHeader(sampleRateHz, dataBytes);
      fs.ftruncateSync(fd, header.length + dataBytes);
      fs.writeSync(fd, header, 0, header.length, 0);
      fs.fsyncSync(fd);
    });
    attempt(() => {
      fs.closeSync(fd);
      if (!writable) return;
      fs.renameSync(path + PART, path);
      tell(`Saved ${path}`);
    });
  };
  // The process also ends when the reader of its output has gone.
  const onExit = () => close(Infinity);
  process.on('exit', onExit);
  attempt(() => {
    fs.mkdirSync(folder, { recursive: true });
    file = reserve(stem);
    // With no length stated, what a power cut leaves behind still plays.
    fs.writeFileSync(file.fd, wavHeader(sampleRateHz, MAX_SIZE));
  });
  return {
    write(samples) {
      attempt(() => {
        if (file && writable) fs.writeFileSync(file.fd, samples);
      });
    },
    close,
  };
}

export function saver(folder: string): Output {
  // Better to learn of a bad folder now than at the first alert.
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw new TocsinError(`Cannot save to ${folder} (${(error as Error).message}). Name a folder that can be written.`);
  }
  return {
    open: (source) => cutClips(source, 'activation', (header) => openClip(folder, header, source.sampleRateHz)),
  };
}
