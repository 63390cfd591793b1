// Plays a monitor live. An audio element would first gather many seconds of a stream, so the blocks are timed here.

import { useEffect, useState } from 'preact/hooks';
import { queryOf } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { toast } from '../shared/dialogs.js';

/** Room for a block that comes late. */
const LEAD_SECONDS = 0.4;
/** The two clocks drift, and a stall is followed by a burst. Beyond this, blocks are dropped. */
const MAX_LEAD_SECONDS = 2;

async function play(monitor: string, context: AudioContext, signal: AbortSignal): Promise<void> {
  const response = await fetch(`/api/listen?${queryOf({ monitor })}`, { signal });
  if (!response.ok || !response.body) throw new Error((await response.json()).error);
  const sampleRateHz = Number(response.headers.get('x-sample-rate'));
  const reader = response.body.getReader();
  let [endSeconds, oddByte] = [0, new Uint8Array()];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    const bytes = Uint8Array.from([...oddByte, ...next.value]);
    const samples = new Int16Array(bytes.buffer, 0, bytes.length >> 1);
    oddByte = bytes.slice(samples.byteLength);
    if (!samples.length || endSeconds > context.currentTime + MAX_LEAD_SECONDS) continue;
    const buffer = context.createBuffer(1, samples.length, sampleRateHz);
    buffer.getChannelData(0).set(Float32Array.from(samples, (sample) => sample / 32768));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    if (endSeconds <= context.currentTime) endSeconds = context.currentTime + LEAD_SECONDS;
    source.start(endSeconds);
    endSeconds += buffer.duration;
  }
  throw new Error(`The audio of ${monitor} has ended.`);
}

export function Listen({ monitor }: { monitor: string }) {
  // A browser lets sound begin only within a press.
  const [context, setContext] = useState<AudioContext>();
  useEffect(() => {
    if (!context) return;
    const stopping = new AbortController();
    play(monitor, context, stopping.signal).catch(({ message }: Error) => {
      if (stopping.signal.aborted) return;
      toast(message, 'bad');
      setContext(undefined);
    });
    return () => {
      stopping.abort();
      void context.close();
    };
  }, [context, monitor]);
  return (
    <Button
      class={context ? 'small primary' : 'small'}
      aria-label={`${context ? 'Stop listening' : 'Listen'} to ${monitor}`}
      title="Plays all that the monitor hears, alert tones included"
      onPress={() => setContext(context ? undefined : new AudioContext())}
    >
      {context ? 'Stop' : 'Listen'}
    </Button>
  );
}
