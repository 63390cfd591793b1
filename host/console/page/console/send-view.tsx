// Sends a test or an alert. Nothing goes out until its preview has been confirmed.

import { useState } from 'preact/hooks';
import type { Preview } from '../../routes/alerts.js';
import type { Choices } from '../../routes/station.js';
import { api } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { confirmed, toast } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { act } from '../shared/sign-in.js';
import { Card, HeaderCode, minutes, Problem } from './parts.js';

const DURATIONS_MINUTES = [15, 30, 45, 60, 90, 120, 180, 240, 360];
/** A name has a comma of its own, so it runs to a semicolon. */
const CODE_OR_NAME = /\d+|[^\s\d,;][^\d;]*/g;

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ''));
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Choose it again.`));
    reader.readAsDataURL(file);
  });
}

async function send(request: object): Promise<void> {
  const { header, name, text, audio, audioSeconds, audioCut } = await api<Preview>('POST', 'alerts/preview', request);
  const bytes = Uint8Array.from(atob(audio ?? ''), (character) => character.charCodeAt(0));
  const src = URL.createObjectURL(new Blob([bytes], { type: 'audio/wav' }));
  const preview = (
    <>
      <HeaderCode header={header} />
      <p>{text}</p>
      {audio && <audio controls src={src} aria-label="The message" />}
      <small>
        {audio
          ? `The message lasts ${minutes(audioSeconds)}. The codes and the attention signal are added on air.`
          : 'Codes only, with no attention signal or message.'}
      </small>
      {audioCut && <p class="problem">The message is over the time limit, and loses its end.</p>}
      <p class="caution">
        This puts EAS codes on air. Sending them outside an alert or a test is illegal (47 CFR 11.45).
      </p>
    </>
  );
  const isWanted = await confirmed(`Send ${name}?`, preview, 'Send on air');
  URL.revokeObjectURL(src);
  if (!isWanted) return;
  await api('POST', 'alerts', request);
  toast(`${name} is queued.`);
  location.hash = '#station';
}

async function requestIn(data: FormData): Promise<object> {
  const file = data.get('audio') as File;
  return {
    event: data.get('event'),
    originator: data.get('originator'),
    durationMinutes: Number(data.get('duration')),
    locations: data.getAll('places').flatMap((places) => String(places).match(CODE_OR_NAME) ?? []),
    text: data.get('text'),
    audio: file.name ? await base64Of(file) : undefined,
  };
}

function Choice({ label, name, options, first }: { label: string; name: string; options: string[][]; first: string }) {
  const [chosen, setChosen] = useState(first);
  return (
    <Field label={label}>
      {(link) => (
        <select {...link} name={name} value={chosen} onChange={({ currentTarget }) => setChosen(currentTarget.value)}>
          {options.map(([value, words = value]) => (
            <option key={value} value={value}>
              {words}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

function AlertForm({ events, originators, originator, locations }: Choices) {
  const [isBusy, setBusy] = useState(false);
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isBusy) return;
    const data = new FormData(event.currentTarget as HTMLFormElement);
    setBusy(true);
    await act(async () => send(await requestIn(data)));
    setBusy(false);
  }
  const names = events
    .toSorted((a, b) => a.name.localeCompare(b.name))
    .map(({ code, name }) => [code, `${name} (${code})`]);
  const durations = DURATIONS_MINUTES.map((each) => [`${each}`, each < 60 ? `${each} minutes` : `${each / 60} h`]);
  return (
    <form onSubmit={submit}>
      <div class="fields">
        <Choice label="Event" name="event" options={names} first="DMO" />
        <Choice label="Originator" name="originator" options={originators.map((code) => [code])} first={originator} />
        <Choice label="Valid for" name="duration" options={durations} first="15" />
      </div>
      <fieldset class="checks">
        <legend>Places</legend>
        {locations.map(({ code, name }) => (
          <label key={code} class="check">
            <input type="checkbox" name="places" value={code} defaultChecked />
            {name}
          </label>
        ))}
      </fieldset>
      <Field label="Other places" hint="Counties or SAME codes, with semicolons between them.">
        {(link) => <input {...link} name="places" placeholder="Lucas County, OH; 039051" />}
      </Field>
      <Field label="Text" hint="Spoken after the alert's own sentence, unless you give a recording.">
        {(link) => <textarea {...link} name="text" rows={4} maxLength={1800} />}
      </Field>
      <Field label="Recording" hint="Up to two minutes, with no codes or tones. M4A needs ffmpeg on the station.">
        {(link) => <input {...link} name="audio" type="file" accept="audio/*,.wav,.mp3,.ogg,.flac,.m4a" />}
      </Field>
      <div class="actions">
        <button type="submit" class="primary" aria-disabled={isBusy}>
          Preview the alert
        </button>
      </div>
    </form>
  );
}

export function SendView({ isShown }: { isShown: boolean }) {
  const { value: choices, error } = useApi<Choices>('choices', isShown);
  return (
    <div class="stack narrow">
      <Card title="Weekly test">
        <div class="row wrap">
          <p>A header and an end of message, for the station's own counties.</p>
          <Button class="primary" onPress={() => act(() => send({ event: 'RWT' }))}>
            Preview a weekly test
          </Button>
        </div>
      </Card>
      <Card title="Alert">
        <Problem error={error} />
        {choices && <AlertForm {...choices} />}
      </Card>
    </div>
  );
}
