// The keys of a [[notify]] table, service by service, and the button that tries them.

import { useState } from 'preact/hooks';
import { Button } from '../shared/controls.js';
import type { Setting } from './setting.js';
import type { Table } from './toml-edit.js';

const url = (label: string, placeholder: string, hint: string, type?: 'secret'): Setting => ({
  key: 'url',
  label,
  placeholder,
  hint,
  type,
  isWide: true,
});

/** A webhook's address is its password. */
export const SERVICES: Record<string, { title: string; settings: Setting[] }> = {
  ntfy: {
    title: 'ntfy',
    settings: [
      url(
        'Topic address',
        'https://ntfy.sh/TOPIC',
        'Subscribe to this topic in the ntfy app. Whoever knows its name can read it.',
      ),
      { key: 'token', label: 'Access token, if the server asks for one', type: 'secret', isWide: true },
    ],
  },
  pushover: {
    title: 'Pushover',
    settings: [
      { key: 'user', label: 'User key', type: 'secret' },
      { key: 'token', label: "Application's token", type: 'secret' },
    ],
  },
  discord: {
    title: 'Discord',
    settings: [
      url(
        'Webhook address',
        'https://discord.com/api/webhooks/…',
        "It is in the channel's settings, under Integrations.",
        'secret',
      ),
    ],
  },
  slack: {
    title: 'Slack',
    settings: [
      url('Webhook address', 'https://hooks.slack.com/services/…', 'An incoming webhook of a Slack app.', 'secret'),
    ],
  },
  email: {
    title: 'E-mail',
    settings: [
      url('Mail server', 'smtps://smtp.example.org', 'With a port if it is not the usual one.'),
      { key: 'to', label: 'To', type: 'list', placeholder: 'me@example.org' },
      { key: 'from', label: 'From' },
      { key: 'user', label: 'User name' },
      { key: 'password', label: 'Mail password', type: 'secret' },
    ],
  },
  apprise: {
    title: 'Apprise',
    settings: [url('Apprise URL', 'tgram://…', 'Or the address of an Apprise API.', 'secret')],
  },
};

export const EXTRAS: Setting[] = [
  { key: 'worsening', label: 'Also when a hazard grows worse', type: 'flag' },
  { key: 'all_clear', label: 'Also when it is over', type: 'flag' },
  { key: 'alarms', label: 'Also when the station has a fault', type: 'flag' },
];

export function newNotify(service: string): Table {
  const topic = Array.from(crypto.getRandomValues(new Uint8Array(14)), (byte) => (byte % 36).toString(36)).join('');
  return { service, ...(service === 'ntfy' && { url: `https://ntfy.sh/tocsin-${topic}` }), alarms: true };
}

/** The result is shown only for the `keys` that it was got with. */
export function TestNotice({ keys, send }: { keys: unknown; send(): Promise<unknown> }) {
  const [result, setResult] = useState<{ of: string; words: string; tone: string }>();
  const of = JSON.stringify(keys);
  function test(): Promise<void> {
    setResult({ of, words: 'Sending…', tone: 'empty' });
    return send().then(
      () => setResult({ of, words: 'The service took it. Look for it on your device.', tone: 'fine' }),
      ({ message }: Error) => setResult({ of, words: message, tone: 'problem' }),
    );
  }
  return (
    <div class="wide trial">
      <Button onPress={test}>Send a test notice</Button>
      <p role="status" class={result?.tone}>
        {result?.of === of ? result.words : null}
      </p>
    </div>
  );
}
