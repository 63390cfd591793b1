// Listens to the microphone or line input, and keeps each message's audio for its lab report. Nothing is played.

import { encodeWav } from '../audio/encode-wav.js';
import { toFloat32, toInt16 } from '../audio/stream.js';
import { joinSamples } from '../core/samples.js';
import { TocsinError } from '../errors.js';
import { MultiChannelDecoder } from '../same/channels.js';
import { addEvents, type HeardMessage, spanOf } from './messages.js';

/** It only passes the audio on. Decoding a burst through echoes takes longer than the audio thread can spare. */
const WORKLET = `registerProcessor('tap', class extends AudioWorkletProcessor {
  block = new Float32Array(8192);
  filled = 0;
  process([[samples = []]]) {
    for (const sample of samples) {
      this.block[this.filled++] = sample;
      if (this.filled < this.block.length) continue;
      this.port.postMessage(this.block);
      this.filled = 0;
    }
    return true;
  }
});`;

/** These are made for calls, and treat a steady tone as noise. */
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const REFUSALS: Record<string, string> = {
  NotAllowedError: 'The browser was not allowed to use the microphone. Allow it beside the address, and try again.',
  NotFoundError: 'No microphone was found. Plug one in, and try again.',
  NotReadableError: 'The microphone could not be opened. Close any other program that uses it, and try again.',
};

/** What "Check last minute" looks at. Older audio is kept only while a message that it belongs to goes on. */
export const RECENT_SECONDS = 60;
/** A national message may go on for longer than a page can hold. */
const LONGEST_CLIP_SECONDS = 30 * 60;

const decibels = (power: number): number | null => (power > 1e-10 ? 10 * Math.log10(power) : null);

export class Microphone {
  readonly startedAt = new Date();
  readonly messages: HeardMessage[] = [];
  /** The messages whose audio the user has saved. */
  readonly saved = new Set<HeardMessage>();
  /** Null for digital silence, as from a muted input. */
  level: { levelDbfs: number | null; peakDbfs: number | null } = { levelDbfs: null, peakDbfs: null };
  state: 'listening' | 'stopped' | 'lost' = 'listening';
  readonly #context: AudioContext;
  readonly #stream: MediaStream;
  readonly #onChange: () => void;
  readonly #decoder: MultiChannelDecoder;
  /** `start` counts samples from the first that was heard. */
  #blocks: { start: number; samples: Int16Array }[] = [];
  #sampleCount = 0;
  /** As WAV files, which a browser can move to disk. */
  readonly #clips = new Map<HeardMessage, Promise<Blob>>();

  private constructor(context: AudioContext, stream: MediaStream, onChange: () => void) {
    this.#context = context;
    this.#stream = stream;
    this.#onChange = onChange;
    this.#decoder = new MultiChannelDecoder({ sampleRateHz: context.sampleRate, channelCount: 1 });
    const tap = new AudioWorkletNode(context, 'tap', {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: 'explicit',
    });
    tap.port.onmessage = ({ data }) => this.#hear(data);
    context.createMediaStreamSource(stream).connect(tap);
    for (const track of stream.getTracks()) track.onended = () => this.stop('lost');
  }

  static async open(onChange: () => void): Promise<Microphone> {
    if (!navigator.mediaDevices) {
      throw new TocsinError(
        'A browser gives the microphone only to a page on disk or on https. Save this page and open it.',
      );
    }
    // Made first, while the click that allows it is fresh.
    const context = new AudioContext();
    let stream: MediaStream | undefined;
    try {
      stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
      // From disk, Chromium takes a worklet as data but not as a Blob.
      await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(WORKLET)}`);
      return new Microphone(context, stream, onChange);
    } catch (error) {
      for (const track of stream?.getTracks() ?? []) track.stop();
      void context.close();
      const { name, message } = error as Error;
      throw new TocsinError(REFUSALS[name] ?? `The microphone could not be used: ${message}`);
    }
  }

  /** How much has been heard. */
  get seconds(): number {
    return this.#sampleCount / this.#context.sampleRate;
  }

  stop(state: 'stopped' | 'lost' = 'stopped'): void {
    if (this.state !== 'listening') return;
    this.state = state;
    for (const track of this.#stream.getTracks()) track.stop();
    void this.#context.close();
    addEvents(this.messages, this.#decoder.flush());
    this.#onChange();
  }

  /** A message's audio, or as much of it as there is yet. */
  clipOf(message: HeardMessage): Promise<Blob> {
    return this.#clips.get(message) ?? this.cut(this.#spanOf(message));
  }

  async cut({ from, to }: { from: number; to: number }): Promise<Blob> {
    const { sampleRate } = this.#context;
    const parts = this.#blocks.map(({ start, samples }) => {
      const [first, end] = [from, to].map((seconds) => Math.max(0, Math.round(seconds * sampleRate) - start));
      return toFloat32(samples.subarray(first, end));
    });
    const bytes = await encodeWav(joinSamples(parts), sampleRate);
    return new Blob([bytes as Uint8Array<ArrayBuffer>], { type: 'audio/wav' });
  }

  #spanOf(message: HeardMessage): { from: number; to: number } {
    const { from, to } = spanOf(message, this.messages);
    return { from, to: Math.min(to, from + LONGEST_CLIP_SECONDS) };
  }

  #hear(samples: Float32Array): void {
    if (this.state !== 'listening') return;
    this.#blocks.push({ start: this.#sampleCount, samples: toInt16(samples) });
    this.#sampleCount += samples.length;
    addEvents(this.messages, this.#decoder.push([samples]));
    let keepFrom = this.seconds - RECENT_SECONDS;
    for (const message of this.messages.filter((each) => !this.#clips.has(each))) {
      const { from, to } = this.#spanOf(message);
      if (this.seconds > to) this.#clips.set(message, this.clipOf(message));
      else keepFrom = Math.min(keepFrom, from);
    }
    this.#blocks = this.#blocks.filter(({ start }) => start + samples.length > keepFrom * this.#context.sampleRate);
    const powers = samples.map((sample) => sample * sample);
    this.level = {
      levelDbfs: decibels(powers.reduce((sum, power) => sum + power) / powers.length),
      peakDbfs: decibels(powers.reduce((most, power) => Math.max(most, power))),
    };
    this.#onChange();
  }
}
