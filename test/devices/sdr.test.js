import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { joinSamples } from '../../dist/core/samples.js';
import { parseAddress } from '../../dist/devices/sdr/address.js';
import { openSdrInput } from '../../dist/devices/sdr/open.js';
import { startSdrInput } from '../../dist/devices/sdr/start.js';
import { chooseBand, NWR_CHANNELS_HZ } from '../../dist/devices/sdr/tuning.js';
import { openUdpAudio, startUdpAudio } from '../../dist/devices/sdr/udp.js';
import { until } from '../support/alerts.js';
import { chunk, formatChunk, riff, sox, wav } from '../support/audio-files.js';
import { scratch } from '../support/cli.js';
import { near } from '../support/hear.js';
import { AUDIO_HZ, digitize, transmit } from '../support/iq.js';
import { needs } from '../support/needs.js';
import { Random } from '../support/random.js';
import { startRtlTcp } from '../support/rtl-tcp.js';
import { component, sine } from '../support/spectrum.js';

const RATE_HZ = 250_000;
const CENTER_HZ = 162_450_000;
const folder = scratch();
const never = () => new AbortController().signal;
const stations = [{ offsetHz: 100_000, deviationHz: 2500, audio: sine(1000, AUDIO_HZ, 0.3 * AUDIO_HZ) }];
const iq = transmit({ rateHz: RATE_HZ, stations, cnrDb: 40 }, new Random(1));
const RAW = { format: 'u8', sampleRateHz: RATE_HZ, centerHz: CENTER_HZ };

function save(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** The file must give the tone on 162.550 MHz. */
async function hearsTone(path, settings) {
  const stream = await openSdrInput({ kind: 'iq-file', path, ...settings }, never());
  const parts = [];
  let rateHz;
  for await (const block of stream.blocks) {
    parts.push(block.channels[stream.frequenciesHz.indexOf(162_550_000)].slice());
    rateHz = block.sampleRateHz;
  }
  stream.close();
  const sound = joinSamples(parts);
  near(sound.length / rateHz, 0.3, 0.01);
  near(component(sound, rateHz, 1000, Math.round(0.1 * rateHz), Math.round(0.28 * rateHz)).amplitude, 0.25, 0.01);
}

async function refuses(opening, pattern) {
  const error = await opening.then(
    () => undefined,
    (failure) => failure,
  );
  assert.is(error?.name, 'TocsinError');
  assert.match(error.message, pattern);
}
const refusesFile = (path, settings, pattern) => refuses(hearsTone(path, settings), pattern);

const sigmf = (datatype, more = {}, captures = [{ 'core:sample_start': 0, 'core:frequency': CENTER_HZ }]) =>
  JSON.stringify({ global: { 'core:datatype': datatype, 'core:sample_rate': RATE_HZ, ...more }, captures });

test('raw IQ is described by the settings, or by the name that its recorder gave it', async () => {
  await hearsTone(save('a.bin', digitize(iq, 's16')), { ...RAW, format: 's16' });
  await hearsTone(save('a.cs8', digitize(iq, 's8')), { ...RAW, format: undefined });
  await hearsTone(save(`gqrx_20260608_182900_${CENTER_HZ}_${RATE_HZ}_fc.raw`, digitize(iq, 'f32')));
  // A tuner 100 ppm fast is at 162.45 MHz when it is told to be 16.2 kHz lower.
  await hearsTone(save('b.bin', digitize(iq, 'u8')), {
    ...RAW,
    centerHz: CENTER_HZ - 16_243,
    ppm: 100,
    channels: [162_550_000],
  });
});

test('a WAV file gives its rate, and its center in a chunk or in its name', async () => {
  const format = { channels: 2, rateHz: RATE_HZ };
  await hearsTone(save('a.wav', wav(digitize(iq, 'u8'), { ...format, bits: 8 })), { centerHz: CENTER_HZ });
  await hearsTone(save('baseband_162450000Hz_18-29-00.wav', wav(digitize(iq, 'f32'), { ...format, tag: 3, bits: 32 })));
  const auxi = Buffer.alloc(68);
  auxi.writeUInt16LE(2026);
  auxi.writeUInt32LE(CENTER_HZ, 32);
  await hearsTone(save('b.wav', riff(formatChunk(format), chunk('auxi', auxi), chunk('data', digitize(iq, 's16'), 0))));
});

needs(test, 'sox')("sox's 24-bit, 32-bit and double WAV files are read", async () => {
  for (const encoding of ['-b 24', '-b 32', '-e float -b 64']) {
    const bytes = sox(`-t s16 -c 2 -r ${RATE_HZ} - ${encoding} -t wav -`, digitize(iq, 's16'));
    await hearsTone(save('HDSDR_20260608_182900Z_162450kHz_RF.wav', bytes));
  }
});

needs(test, 'tar')('SigMF is read by either file, or as an archive', async () => {
  for (const [datatype, format] of [
    ['cu8', 'u8'],
    ['ci8', 's8'],
    ['cf32_le', 'f32'],
    ['ci16_le', 's16'],
  ]) {
    save('r.sigmf-data', digitize(iq, format));
    await hearsTone(save('r.sigmf-meta', `\ufeff${sigmf(datatype)}`));
  }
  await hearsTone(join(folder, 'r.sigmf-data'));
  execFileSync('tar', ['--format=posix', '-cf', 'r.sigmf', 'r.sigmf-data', 'r.sigmf-meta'], { cwd: folder });
  await hearsTone(join(folder, 'r.sigmf'));
  save('other.dat', Buffer.concat([Buffer.from('abc'), digitize(iq, 's16')]));
  const captures = [{ 'core:frequency': CENTER_HZ, 'core:header_bytes': 3 }];
  await hearsTone(save('n.sigmf-meta', sigmf('ci16_le', { 'core:dataset': 'other.dat' }, captures)));
});

test('IQ that cannot be used is refused with the reason', async () => {
  const path = save('c.bin', digitize(iq, 'u8'));
  await refusesFile(path, {}, /give the format/);
  await refusesFile(path, { format: 'u8' }, /sample rate/);
  await refusesFile(path, { ...RAW, centerHz: undefined, channels: 'nwr' }, /center frequency/);
  await refusesFile(
    path,
    { ...RAW, channels: [163e6] },
    /163.000 MHz is outside the band, .* 162.333 MHz to 162.567 MHz/,
  );
  await refusesFile(save('empty.bin', ''), RAW, /no IQ/);
  await refusesFile(save('mono.wav', wav(Buffer.alloc(8))), {}, /two channels/);
  await refusesFile(save('cut.wav', wav(Buffer.alloc(8)).subarray(0, 30)), {}, /damaged/);
  await refusesFile(save('x.sigmf-meta', sigmf('cu8')), {}, /no file .*x\.sigmf-data/);
  await refusesFile(save('x.sigmf-meta', '{'), {}, /not JSON/);
  await refusesFile(save('x.sigmf-meta', '{"global":{}}'), {}, /core:datatype/);
  await refusesFile(save('x.sigmf-meta', sigmf('rf32_le')), {}, /samples are rf32_le/);
  await refusesFile(
    save('x.sigmf-meta', sigmf('cu8', {}, [{ 'core:frequency': 1 }, { 'core:frequency': 2 }])),
    {},
    /differ/,
  );
  await refusesFile(save('x.sigmf', 'not tar'), {}, /not an archive/);
  await refusesFile(join(folder, 'none.sigmf'), {}, /could not be read/);
});

test('a dongle is tuned so that neither its spike nor an image falls on a channel', () => {
  assert.equal(chooseBand({}), { channels: 'nwr', mode: 'narrow', sampleRateHz: 1_024_000, centerHz: 162_362_500 });
  assert.is(chooseBand({ sampleRateHz: 250_000 }).centerHz, NWR_CHANNELS_HZ[3]);
  const { mode, sampleRateHz, centerHz } = chooseBand({ channels: [98_100_000, 99_500_000] });
  assert.equal([mode, sampleRateHz, centerHz], ['broadcast', 2_048_000, 98_800_000]);
  assert.throws(() => chooseBand({ sampleRateHz: 500_000 }), /cannot run at 500000/);
});

test('addresses default to this machine', () => {
  const parsed = ['7355', 'pi.local', '[::1]:9', '0.0.0.0:80'].map((text) =>
    Object.values(parseAddress(text, 1)).join(' '),
  );
  assert.equal(parsed, ['127.0.0.1 7355', 'pi.local 1', '::1 9', '0.0.0.0 80']);
  for (const text of ['', 'a:0', 'a:70000', 'tcp://a', 'a b'])
    assert.throws(() => parseAddress(text, 1), /not an address/);
});

function watch(start, input, stallMs) {
  const seen = { states: [], reasons: [], blocks: [] };
  const onStatus = ({ state, reason }) => seen.states.push(state) && reason && seen.reasons.push(reason);
  const onAudio = ({ channels }) => seen.blocks.push(channels.map((samples) => samples.slice()));
  return Object.assign(seen, start(input, { onAudio, onStatus, stallMs }));
}

test('rtl_tcp is tuned again after it hangs up, and after it stalls', async () => {
  const server = await startRtlTcp((socket) =>
    socket[server.clients.length === 1 ? 'end' : 'write'](digitize(iq, 'u8')),
  );
  const radio = watch(startSdrInput, { kind: 'rtl_tcp', address: server.address, ...RAW, gainDb: 40.2, ppm: -12 }, 400);
  await until(() => radio.states.length >= 5);
  await radio.stop();
  await server.close();
  assert.equal(radio.states.slice(0, 5), ['up', 'lost', 'up', 'lost', 'up']);
  assert.match(radio.reasons.join(), /IQ has ended.*No IQ has come/);
  assert.equal(server.clients[2], { rateHz: RATE_HZ, ppm: -12, centerHz: CENTER_HZ, manualGain: 1, gainTenths: 402 });
  assert.is(radio.blocks[0].length, 7);
});

test('a server that is not rtl_tcp, or has gone, is named', async () => {
  const server = await startRtlTcp(() => {}, 'SSH-2.0-OpenSSH\r\n');
  const input = { kind: 'rtl_tcp', address: server.address };
  await refuses(openSdrInput(input, never()), /did not answer as rtl_tcp/);
  await server.close();
  await refuses(openSdrInput(input, never()), /Nothing is listening/);
});

test('started live, a recording plays once in real time, and a named pipe waits for each writer', async () => {
  const startedMs = performance.now();
  const recording = watch(startSdrInput, { kind: 'iq-file', path: save('d.bin', digitize(iq, 'u8')), ...RAW });
  await until(() => recording.states.includes('ended'));
  assert.ok(performance.now() - startedMs > 280);

  const path = join(folder, 'fifo');
  execFileSync('mkfifo', [path]);
  const pipe = watch(startSdrInput, { kind: 'iq-file', path, ...RAW });
  for (const count of [2, 4]) {
    await writeFile(path, digitize(iq, 'u8'));
    await until(() => pipe.states.length >= count);
  }
  await pipe.stop();
  assert.equal(pipe.states, ['up', 'lost', 'up', 'lost']);
});

test('UDP audio keeps in step past odd datagrams, and is lost while the sender is silent', async () => {
  const holder = createSocket('udp4');
  await once(holder.bind(0, '127.0.0.1'), 'listening');
  const { port } = holder.address();
  await refuses(openUdpAudio({ address: String(port) }, never()), /Another program/);
  holder.close();
  const input = watch(startUdpAudio, { address: String(port), channelCount: 2 }, 200);
  await until(() => input.states.length);
  const sender = createSocket('udp4');
  for (const bytes of [[], [9], [1, 0, 2, 0, 9], [3, 0, 4, 0]]) sender.send(Buffer.from(bytes), port, '127.0.0.1');
  await until(() => input.states.length >= 3);
  sender.close();
  await input.stop();
  assert.equal(input.states, ['lost', 'up', 'lost']);
  assert.equal(
    [0, 1].map((channel) => input.blocks.flatMap((block) => [...block[channel]])),
    [
      [1, 3],
      [2, 4],
    ],
  );
});

const hasIpv6 = Object.values(networkInterfaces()).some((list) => list.some(({ address }) => address === '::1'));

(hasIpv6 ? test : test.skip)(
  'UDP with no host hears both loopback addresses, and a named one only itself',
  async () => {
    const holder = createSocket('udp6');
    await once(holder.bind(0, '::1'), 'listening');
    const { port } = holder.address();
    await refuses(openUdpAudio({ address: String(port) }, never()), /Another program/);
    (await openUdpAudio({ address: `127.0.0.1:${port}` }, never())).close();
    holder.close();
    const stream = await openUdpAudio({ address: String(port) }, never());
    const blocks = stream.blocks[Symbol.asyncIterator]();
    for (const [type, host, sample] of [
      ['udp6', '::1', 6],
      ['udp4', '127.0.0.1', 4],
    ]) {
      const sender = createSocket(type);
      sender.send(Buffer.from([sample, 0]), port, host, () => sender.close());
      assert.equal([...(await blocks.next()).value.channels[0]], [sample]);
    }
    stream.close();
  },
);

test.run();
