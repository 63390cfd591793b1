// Sends a test or an alert. Nothing goes out until its preview has been confirmed.

import type { Preview } from '../routes/alerts.js';
import type { Choices } from '../routes/station.js';
import { api } from './api.js';
import { button, confirmed, field, fill, h, toast } from './dom.js';
import { act, card, headerCode, minutes, type View } from './parts.js';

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
  const preview = [
    headerCode(header),
    h('p', {}, text),
    audio && h('audio', { controls: true, src, 'aria-label': 'The message' }),
    h(
      'small',
      {},
      audio
        ? `The message lasts ${minutes(audioSeconds)}. The codes and the attention signal are added on air.`
        : 'Codes only, with no attention signal or message.',
    ),
    audioCut && h('p', { class: 'problem' }, 'The message is over the time limit, and loses its end.'),
    h(
      'p',
      { class: 'caution' },
      'This puts EAS codes on air. Sending them outside an alert or a test is illegal (47 CFR 11.45).',
    ),
  ];
  const isWanted = await confirmed(`Send ${name}?`, preview, 'Send on air');
  URL.revokeObjectURL(src);
  if (!isWanted) return;
  await api('POST', 'alerts', request);
  toast(`${name} is queued.`);
  location.hash = '#station';
}

function alertForm({ events, originators, originator, locations }: Choices): HTMLElement {
  const options = events
    .toSorted((a, b) => a.name.localeCompare(b.name))
    .map(({ code, name }) => h('option', { value: code, selected: code === 'DMO' }, `${name} (${code})`));
  const event = h('select', {}, options);
  const sender = h(
    'select',
    {},
    originators.map((code) => h('option', { selected: code === originator }, code)),
  );
  const duration = h(
    'select',
    {},
    DURATIONS_MINUTES.map((value) => h('option', { value }, value < 60 ? `${value} minutes` : `${value / 60} h`)),
  );
  const places = locations.map(({ code, name }) => ({
    name,
    box: h('input', { type: 'checkbox', value: code, checked: true }),
  }));
  const others = h('input', { placeholder: '039095, 039051' });
  const text = h('textarea', { rows: 4, maxlength: 1800 });
  const audio = h('input', { type: 'file', accept: 'audio/*,.wav,.mp3,.ogg,.flac' });
  const submit = h('button', { class: 'primary' }, 'Preview the alert');
  const onsubmit = async (submitted: Event) => {
    submitted.preventDefault();
    const [file] = audio.files ?? [];
    submit.disabled = true;
    await act(async () =>
      send({
        event: event.value,
        originator: sender.value,
        durationMinutes: Number(duration.value),
        locations: [
          ...places.flatMap(({ box }) => (box.checked ? box.value : [])),
          ...others.value.split(/[\s,;]+/).filter(Boolean),
        ],
        text: text.value,
        audio: file && (await base64Of(file)),
      }),
    );
    submit.disabled = false;
  };
  return h(
    'form',
    { onsubmit },
    h('div', { class: 'fields' }, field('Event', event), field('Originator', sender), field('Valid for', duration)),
    h(
      'fieldset',
      {},
      h('legend', {}, 'Places'),
      places.map(({ name, box }) => h('label', { class: 'check' }, box, name)),
    ),
    field('Other places', others, 'SAME codes of six digits.'),
    field('Text', text, "Spoken after the alert's own sentence, unless you give a recording."),
    field('Recording', audio, 'WAV, MP3, Ogg or FLAC, of up to two minutes, with no codes or tones.'),
    h('div', { class: 'actions' }, submit),
  );
}

export function sendView(): View {
  const form = h('div');
  let drawnFrom = '';
  const test = button('Preview a weekly test', () => act(() => send({ event: 'RWT' })), { class: 'primary' });
  return {
    element: h(
      'div',
      { class: 'stack narrow' },
      card(
        'Weekly test',
        h(
          'div',
          { class: 'row wrap' },
          h('p', {}, "A header and an end of message, for the station's own counties."),
          test,
        ),
      ),
      card('Alert', form),
    ),
    async open() {
      const choices = await api<Choices>('GET', 'choices');
      // A half-written alert outlives a look at another tab.
      if (JSON.stringify(choices) !== drawnFrom) fill(form, alertForm(choices));
      drawnFrom = JSON.stringify(choices);
    },
  };
}
