// A new [[notify]] table, and the button that tries one.

import { useState } from 'preact/hooks';
import type { Table } from '../../../config/description.js';
import { Button } from '../shared/controls.js';

/** An ntfy topic is its own password, so it is made here, at random. */
export function newNotify(service: string): Table {
  const topic = Array.from(crypto.getRandomValues(new Uint8Array(14)), (byte) => (byte % 36).toString(36)).join('');
  return { service, ...(service === 'ntfy' && { url: `https://ntfy.sh/tocsin-${topic}` }), alarms: true };
}

interface TrialProps {
  keys: unknown;
  send(): Promise<unknown>;
}

export const TestNotice = (props: TrialProps) => (
  <TestButton
    label="Send a test notice"
    words={['Sending…', 'The service took it. Look for it on your device.']}
    {...props}
  />
);

/** The result is shown only for the `keys` that it was got with. */
export function TestButton({
  label,
  words: [busy, done],
  keys,
  send,
}: TrialProps & { label: string; words: [busy: string, done: string] }) {
  const [result, setResult] = useState<{ of: string; words: string; tone: string }>();
  const of = JSON.stringify(keys);
  function test(): Promise<void> {
    setResult({ of, words: busy, tone: 'empty' });
    return send().then(
      () => setResult({ of, words: done, tone: 'fine' }),
      ({ message }: Error) => setResult({ of, words: message, tone: 'problem' }),
    );
  }
  return (
    <div class="wide trial">
      <Button onPress={test}>{label}</Button>
      <p role="status" class={result?.tone}>
        {result?.of === of ? result.words : null}
      </p>
    </div>
  );
}
