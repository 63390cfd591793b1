// Sends a test or an alert. Nothing goes out until its preview has been confirmed.

import { useRef, useState } from 'preact/hooks';
import { originatorName } from '../../../same/events.js';
import type { Preview } from '../../routes/alerts.js';
import type { Choices } from '../../routes/station.js';
import { PlacePicker } from '../forms/places.js';
import { Check } from '../forms/setting.js';
import { api, statusOf } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { confirmed, toast } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { useKept } from '../shared/kept.js';
import { act, signedIn } from '../shared/sign-in.js';
import { Card, HeaderCode, minutes, Problem } from './parts.js';

export const SEND_DRAFT = 'send';
const DURATIONS_MINUTES = [15, 30, 45, 60, 90, 120, 180, 240, 360];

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
  await signedIn(() => api('POST', 'alerts', request));
  toast(`${name} is queued.`);
  location.hash = '#station';
}

interface Draft {
  event: string;
  originator: string;
  duration: string;
  /** Those of the station's own places that are left out. */
  unticked: string[];
  others: string[];
  text: string;
}

interface ChoiceProps {
  label: string;
  options: string[][];
  value: string;
  onValue(value: string): void;
}

const Choice = ({ label, options, value, onValue }: ChoiceProps) => (
  <Field label={label}>
    {(link) => (
      <select {...link} value={value} onChange={({ currentTarget }) => onValue(currentTarget.value)}>
        {options.map(([each, words = each]) => (
          <option key={each} value={each}>
            {words}
          </option>
        ))}
      </select>
    )}
  </Field>
);

function AlertForm({ events, originators, originator, locations }: Choices) {
  const [draft, change] = useKept<Draft>(SEND_DRAFT, () => ({
    event: 'DMO',
    originator,
    duration: '15',
    unticked: [],
    others: [],
    text: '',
  }));
  const [{ isBusy, problem }, setState] = useState({ isBusy: false, problem: '' });
  const recording = useRef<HTMLInputElement>(null);
  const own = locations.map(({ code }) => code);
  const without = (codes: string[], code: string) => codes.filter((each) => each !== code);

  async function preview(form: HTMLFormElement): Promise<void> {
    const places = [...own.filter((code) => !draft.unticked.includes(code)), ...draft.others];
    const unchosen = form.querySelector<HTMLInputElement>('[type=search]')?.value.trim();
    if (unchosen) throw new Error(`"${unchosen}" is not among the places yet. Choose it from the list, or erase it.`);
    if (!places.length) throw new Error('Choose at least one place.');
    const file = recording.current?.files?.[0];
    await send({
      event: draft.event,
      originator: draft.originator,
      durationMinutes: Number(draft.duration),
      locations: places,
      text: draft.text,
      audio: file && (await base64Of(file)),
    });
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (isBusy) return;
    const form = event.currentTarget as HTMLFormElement;
    setState({ isBusy: true, problem: '' });
    signedIn(() => preview(form)).then(
      () => setState({ isBusy: false, problem: '' }),
      (error: Error) => setState({ isBusy: false, problem: statusOf(error) === 401 ? '' : error.message }),
    );
  }

  const choice = (label: string, key: 'event' | 'originator' | 'duration', options: string[][]) => (
    <Choice label={label} options={options} value={draft[key]} onValue={(value) => change({ [key]: value })} />
  );
  const names = events
    .toSorted((a, b) => a.name.localeCompare(b.name))
    .map(({ code, name }) => [code, `${name} (${code})`]);
  const durations = DURATIONS_MINUTES.map((each) => [
    `${each}`,
    each < 60 ? `${each} minutes` : `${each / 60} ${each === 60 ? 'hour' : 'hours'}`,
  ]);
  return (
    <form onSubmit={submit}>
      <div class="fields">
        {choice('Event', 'event', names)}
        {choice(
          'Originator',
          'originator',
          originators.map((code) => [code, `${code}: ${originatorName({ originator: code, station: '' })}`]),
        )}
        {choice('Valid for', 'duration', durations)}
      </div>
      <fieldset class="checks">
        <legend>Places</legend>
        {locations.map(({ code, name }) => (
          <Check
            key={code}
            label={name}
            isOn={!draft.unticked.includes(code)}
            onChange={(isOn) => change({ unticked: isOn ? without(draft.unticked, code) : [...draft.unticked, code] })}
          />
        ))}
      </fieldset>
      <PlacePicker
        label="Other places"
        chosen={draft.others}
        onAdd={({ code }) =>
          change(own.includes(code) ? { unticked: without(draft.unticked, code) } : { others: [...draft.others, code] })
        }
        onRemove={(code) => change({ others: without(draft.others, code) })}
      />
      <Field label="Text" hint="It is read aloud after the opening sentence, unless you give a recording.">
        {(link) => (
          <textarea
            {...link}
            rows={4}
            maxLength={1800}
            value={draft.text}
            onInput={({ currentTarget }) => change({ text: currentTarget.value })}
          />
        )}
      </Field>
      <Field label="Recording" hint="Up to two minutes, with no codes or tones. M4A needs ffmpeg on the station.">
        {(link) => <input {...link} ref={recording} type="file" accept="audio/*,.wav,.mp3,.ogg,.flac,.m4a" />}
      </Field>
      <p class="problem" role="alert">
        {problem || null}
      </p>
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
          <p>It sends only the codes, with no attention signal or message, for the station's own counties.</p>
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
