import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { modulateBurst } from '../../dist/core/modulator.js';
import { readAudioBytes, readAudioFile } from '../../dist/devices/read-audio-file.js';
import { TocsinError } from '../../dist/errors.js';
import { ffmpeg, toPcm, wav } from '../support/audio-files.js';
import { scratch, tocsin } from '../support/cli.js';
import { hear, texts } from '../support/hear.js';
import { needs } from '../support/needs.js';
import { serve } from '../support/web-server.js';

const HEADER = 'ZCZC-EAS-DMO-039173+0015-1591829-WXYZ/FM -';
const burst = toPcm(modulateBurst(HEADER, { sampleRateHz: 22_050 }));
const gap = Buffer.alloc(44_100);
const PCM = Buffer.concat([gap, burst, gap, burst, gap, burst, gap]);
const folder = scratch();
const at = (name) => join(folder, name);

const FILES = {
  'video.mp4': '-map 1 -map 0 -shortest -c:v mpeg4 -q:v 1',
  'fast.m4a': '-movflags faststart',
  'live.mp4': '-map 0 -movflags empty_moov -frag_duration 1000000',
  'silent.mp4': '-map 1 -t 1 -c:v mpeg4',
  'a.mov': '-map 0 -c:a pcm_s16be',
  'a.webm': '-map 0 -compression_level 0',
  'a.aac': '',
  'a.ts': '-map 0',
  'a.wma': '-map 0',
  'adpcm.wav': '-c:a adpcm_ms',
  'a.gsm': '-ar 8000',
  'a.ul': '-ar 8000',
  'a.al': '-ar 8000',
};
let isMade = false;

function made(name) {
  if (!isMade) {
    const outputs = Object.entries(FILES).map(([file, options]) => `${options} ${at(file)}`.trim());
    ffmpeg(`-i - -f lavfi -i testsrc=s=160x120:r=5:d=8 ${outputs.join(' ')}`, wav(PCM));
    isMade = true;
  }
  return at(name);
}

const headers = ({ samples, sampleRateHz }) => texts(hear(samples, sampleRateHz));

async function refusal(reading) {
  const error = await reading.catch((thrown) => thrown);
  assert.instance(error, TocsinError);
  return error.message;
}

const withFfmpeg = needs(test, 'ffmpeg');

withFfmpeg('other formats decode from a file, and from a pipe', async () => {
  for (const name of ['video.mp4', 'a.mov', 'a.wma', 'adpcm.wav', 'a.gsm', 'a.ul', 'a.al']) {
    assert.equal(headers(await readAudioFile(made(name))), [HEADER], name);
  }
  for (const name of ['fast.m4a', 'live.mp4', 'a.webm']) {
    assert.equal(headers(await readAudioBytes(readFileSync(made(name)))), [HEADER], name);
  }
  assert.equal(tocsin(['decode'], { input: readFileSync(made('video.mp4')) }).lines, [HEADER]);
});

withFfmpeg('a stream that starts in the middle of a packet is not taken for raw audio', async () => {
  for (const name of ['a.aac', 'a.ts']) {
    const bytes = readFileSync(made(name)).subarray(1001);
    assert.equal(headers(await readAudioBytes(bytes, { rawRateHz: 22_050 })), [HEADER], name);
  }
});

withFfmpeg('an odd name is only a name', () => {
  const name = 'concat:-a|b %d #?.mp3';
  copyFileSync(made('fast.m4a'), at(name));
  assert.equal(tocsin(['decode', name], { cwd: folder }).lines, [HEADER]);
});

withFfmpeg('a playlist is not followed, whatever it is called', async () => {
  const server = await serve(() => readFileSync(made('a.ts')));
  const list = (entry) => `#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\n${entry}\n#EXT-X-ENDLIST\n`;
  const lists = [list(`${server.url}/a.ts`), list(made('a.ts')), 'ffconcat version 1.0\nfile a.ts\n'];
  try {
    for (const text of lists) {
      writeFileSync(at('list.mp4'), text);
      assert.match(await refusal(readAudioFile(at('list.mp4'))), 'a playlist');
    }
    // Not text, so that it gets as far as ffmpeg.
    writeFileSync(at('list.mp4'), `x\0\n${lists[0]}`);
    assert.match(await refusal(readAudioFile(at('list.mp4'))), 'could not read it as MP4');
    assert.equal(server.requests, []);
  } finally {
    await server.stop();
  }
});

withFfmpeg('a file that is cut short, or has no sound, says so', async () => {
  writeFileSync(at('cut.mp4'), readFileSync(made('video.mp4')).subarray(0, 30_000));
  assert.match(await refusal(readAudioFile(at('cut.mp4'))), 'its index is missing');
  assert.match(await refusal(readAudioFile(made('silent.mp4'))), 'no sound track');
});

withFfmpeg('without ffmpeg the format is named, with how to install it', () => {
  writeFileSync(at('plain.raw'), PCM);
  const files = [made('video.mp4'), made('adpcm.wav'), made('a.gsm'), made('a.ul'), at('plain.raw')];
  const { status, stdout, stderr } = tocsin(['decode', ...files], { env: { PATH: folder } });
  assert.is(status, 1);
  assert.is(stdout.split(HEADER).length - 1, 2);
  for (const name of ['MP4', 'ADPCM', 'GSM']) assert.match(stderr, new RegExp(`${name}.*needs ffmpeg.*apt install`));
});

test.run();
