// What the doctor does only when asked: pulse a relay, play a note, test the speaker, set the mixer.

import { setTimeout as sleep } from 'node:timers/promises';
import { lineName } from '../../config/gpio.js';
import { boardsOf } from '../../config/hardware.js';
import type { Config } from '../../config/schema.js';
import type { SpeakerConfig } from '../../config/speaker.js';
import type { DeviceStatus, StatusListener } from '../../devices/device.js';
import { openGpioOutput } from '../../devices/gpio/output.js';
import { openDeviceSink } from '../../devices/output/device-sink.js';
import { openSerialLine } from '../../devices/serial/line.js';
import { TocsinError } from '../../errors.js';
import { realDevices } from '../../station/devices.js';
import { trySpeaker } from '../../station/tell/speaker/trial.js';
import { setMixer } from '../../unit/mixer.js';
import { about, type Finding, failed, failedWith, ok, type Verdict, warning } from './finding.js';
import type { Neighbor } from './station.js';

const PULSE_MS = 1000;
/** Far from every alert tone, so that no decoder downstream can mistake it. */
const NOTE_HZ = 440;
const NOTE_SECONDS = 2;
const FADE_SECONDS = 0.02;
const POLL_MS = 20;

const BUSY = failed('not while a station may be running', 'Stop it first: sudo systemctl stop tocsin.');

/** A device's adapter tries again forever, and a trial ends at its first loss. */
function watchDevice(): { onStatus: StatusListener; until(isDone?: () => boolean): Promise<void> } {
  let seen: DeviceStatus | undefined;
  return {
    onStatus(status) {
      if (seen?.state !== 'lost') seen = status;
    },
    async until(isDone = () => true) {
      while (!seen || (seen.state !== 'lost' && !isDone())) await sleep(POLL_MS);
      if (seen.state === 'lost') throw new TocsinError(seen.reason);
    },
  };
}

/** `wanted` is a relay's name, or a role that only one has. */
export async function pulseRelay(config: Config, station: Neighbor, wanted: string): Promise<Finding> {
  const wired = config.relay.filter(({ line, serial }) => line !== undefined || serial);
  const [relay, ...others] = wired.filter((each) => lineName(each) === wanted || each.role === wanted);
  if (!relay || others.length) {
    const remedy = wired.length
      ? `Name one of: ${wired.map(lineName).join(', ')}.`
      : 'Add a [[relay]] with a line, a channel or a serial port.';
    return about(wanted, failed(relay ? 'several relays have that role' : 'no wired relay has that name', remedy));
  }
  if (station.is !== 'stopped') return about(wanted, BUSY);
  const { onStatus, until } = watchDevice();
  const { chip, line: offset = 0, active_low: activeLow, serial: path, signal = 'rts' } = relay;
  const line = path
    ? openSerialLine({ path, line: signal, onStatus })
    : openGpioOutput({ chip, line: offset, activeLow, onStatus });
  try {
    await until();
    await line.set(true);
    await sleep(PULSE_MS);
    await line.set(false);
    await until();
    return about(lineName(relay), ok('it was keyed for 1 s, and should have clicked in and out'));
  } catch (error) {
    return about(lineName(relay), failedWith(error, 'Check the line in tocsin devices.'));
  } finally {
    await line.stop();
  }
}

export async function playNote({ output }: Config, station: Neighbor): Promise<Verdict> {
  if (!output?.device) return failed('there is no output device to play on', 'Set device under [output] or [speaker].');
  if (station.is !== 'stopped') return BUSY;
  const { device, rate_hz: sampleRateHz, level_dbfs } = output;
  const note = Float32Array.from({ length: NOTE_SECONDS * sampleRateHz }, (_, index) => {
    const seconds = index / sampleRateHz;
    const fade = Math.min(1, seconds / FADE_SECONDS, (NOTE_SECONDS - seconds) / FADE_SECONDS);
    return fade * 10 ** (level_dbfs / 20) * Math.sin(2 * Math.PI * NOTE_HZ * seconds);
  });
  const { onStatus, until } = watchDevice();
  const sink = openDeviceSink({ device, sampleRateHz, onStatus });
  try {
    sink.write(note);
    await until(() => !sink.queuedFrames());
    return ok(
      `${NOTE_HZ} Hz was played on ${device} for ${NOTE_SECONDS} s, with peaks of ${level_dbfs} dBFS as in an alert`,
    );
  } catch (error) {
    return failedWith(error, 'Check its name in tocsin devices.');
  } finally {
    await sink.stop();
  }
}

export async function playSpeaker(config: Config, speaker: SpeakerConfig, station: Neighbor): Promise<Finding> {
  const remedy = 'Press Test on the Speaker card of its console, or stop it first.';
  if (station.is !== 'stopped') return about('speaker', failed('not while a station may be running', remedy));
  const verdict = await trySpeaker(config, speaker, await realDevices()).then(
    () => ok(`its alarm and test were played on ${speaker.device ?? speaker.file}, as loudly as a warning`),
    (error) => failedWith(error, 'Check its name in tocsin devices.'),
  );
  return about('speaker', verdict);
}

export async function applyMixer(config: Config): Promise<Finding[]> {
  const { audio } = boardsOf(config.hardware);
  if (!audio) return [failed('no audio board is named', 'Add audio = "NAME" under [hardware].')];
  const refused = await setMixer(audio);
  if (!refused.length) return [about(audio.title, ok(`all ${audio.mixer.length} settings were made`))];
  const remedy = `See its controls with amixer -c ${audio.card} scontrols, and give your own in hardware.mixer.`;
  if (refused.length === audio.mixer.length)
    return [about(audio.title, failed(`every setting was refused, from ${refused[0]}`, remedy))];
  return refused.map((setting) => about(audio.title, warning(`it refused ${setting}`, remedy)));
}
