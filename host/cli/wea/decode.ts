// `tocsin wea decode`: the messages in cell-broadcast PDUs.

import type { Command } from 'commander';
import { TocsinError } from '../../errors.js';
import { classifyWea, type WeaProfile } from '../../wea/classes.js';
import { type DecodedWea, WeaDecoder } from '../../wea/codec.js';
import { print } from '../print.js';
import { inputFiles, readPduLines } from './pdu-input.js';
import { describeShapes } from './shapes.js';

interface Flags {
  json?: true;
  profile?: WeaProfile;
}

function describe(message: DecodedWea, name: string): string {
  const { messageId, serial, wham } = message;
  const listed = wham?.ids.map((id) => `${id.messageId}/${id.serial}`).join(' ');
  if (wham) return `${messageId}/${serial} WHAM (type ${wham.type}): test again ${listed}`;
  const notes = [
    message.language,
    describeShapes(message.geometries),
    message.areaError && 'warning area malformed',
    !message.complete && `incomplete: no page ${message.missingPages.join(', ')} of ${message.pages}`,
  ].filter(Boolean);
  return `${messageId}/${serial} ${name}${notes.length ? ` (${notes.join('; ')})` : ''}: ${message.text}`;
}

export async function run(files: string[], { json, profile }: Flags, command: Command): Promise<void> {
  const decoder = new WeaDecoder();
  const show = (message: DecodedWea): void => {
    const kind = classifyWea(message.messageId, profile);
    print(json, { ...message, ...kind }, describe(message, kind?.name.en ?? 'Other broadcast'));
  };
  for (const file of inputFiles(files, command)) {
    await readPduLines(file, (line) => {
      if ('error' in line) return line.error;
      try {
        decoder.push(line.pdu).forEach(show);
        return undefined;
      } catch (error) {
        if (!(error instanceof TocsinError)) throw error;
        return error.message;
      }
    });
  }
  decoder.flush().forEach(show);
}
