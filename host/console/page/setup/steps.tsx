// The setup's questions, a screen each.

import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Described, isOfKinds } from '../../../config/description.js';
import type { Summary } from '../../setup/server.js';
import { newNotify, TestNotice } from '../forms/notices.js';
import { PlacePicker } from '../forms/places.js';
import { Check, SettingControl } from '../forms/setting.js';
import { type Form, TableFields } from '../forms/table-form.js';
import { api } from '../shared/api.js';
import { Field } from '../shared/controls.js';
import { useApi } from '../shared/hooks.js';
import { answersOf, type Draft, type StepProps, sourcesOf } from './draft.js';
import { Option } from './option.js';
import { SourcesStep } from './sources.js';
import { SpeakerChoice } from './speaker.js';

interface Step {
  name: string;
  question: string;
  View: ComponentType<StepProps>;
  /** The section whose mistakes it marks at their fields. */
  marks?: string;
  /** Says what stands in the way of the next step, if anything does. */
  check?(draft: Draft): unknown;
}

const MIN_PASSWORD_LENGTH = 15;
const ROLES = [
  ['listener', 'A listener', 'Tell me when a warning covers my county. Nothing goes on air.', ['nws']],
  ['station', 'A station', 'Relay alerts on air, and keep the record for an inspector.', ['ipaws']],
  ['lab', 'A lab', 'Try recordings and CAP files. Every alert airs into a file.', []],
] as const;

function RoleStep({ draft, change }: StepProps) {
  return (
    <div class="stack" role="radiogroup" aria-labelledby="question">
      {ROLES.map(([role, title, about, feeds]) => (
        <Option
          key={role}
          group="role"
          title={title}
          about={about}
          isOn={draft.role === role}
          onChange={() =>
            change({ role, feeds: [...feeds], service: role === 'listener' ? draft.service || 'ntfy' : '' })
          }
        >
          {role === 'station' && (
            <Field label="Call sign" hint="Up to 8 characters, such as WXYZ/FM. Tocsin is not FCC-certified.">
              {(link) => (
                <input
                  {...link}
                  required
                  maxLength={8}
                  pattern="[ -~]+"
                  value={draft.id}
                  onInput={({ currentTarget }) => change({ id: currentTarget.value })}
                />
              )}
            </Field>
          )}
        </Option>
      ))}
    </div>
  );
}

const PlaceStep = ({ draft: { locations }, change }: StepProps) => (
  <>
    <p class="empty">Alerts are issued by county. Your first county sets the time zone.</p>
    <PlacePicker
      chosen={locations}
      onAdd={({ code }) => change({ locations: [...locations, code] })}
      onRemove={(code) => change({ locations: locations.filter((each) => each !== code) })}
    />
  </>
);

function NoticeStep({ draft, change, mistakes = [] }: StepProps) {
  const { service, notices } = draft;
  const { value: schema, error } = useApi<Described>('forms');
  const section = schema?.keys?.find(({ key }) => key === 'notify');
  if (!section) return <p class="problem">{error?.message}</p>;
  const services = Object.entries(section.kinds ?? {})
    .filter(([, { keys }]) => !keys?.command)
    .map(([name, { title }]) => [name, title]);
  const notify = notices[service];
  const choose = (name: string) =>
    change({ service: name, notices: name ? { [name]: newNotify(name), ...notices } : notices });
  const form: Form = {
    values: { notify: notify ? [notify] : [] },
    mistakes,
    isGuarded: true,
    suggestions: {},
    change: ([, , key = ''], value) => change({ notices: { ...notices, [service]: { ...notify, [key]: value } } }),
    extra: () => <TestNotice keys={notify} send={() => api('POST', 'setup/notice', answersOf(draft))} />,
  };
  // The rest wait for the Settings tab.
  const keys = section.keys?.filter(
    ({ key, control, isCommon }) => isOfKinds(section, key) || (control === 'flag' && isCommon),
  );
  return (
    <>
      <SettingControl
        setting={{
          key: 'service',
          label: 'Send notices by',
          control: 'choice',
          options: Object.fromEntries(services),
          unset: 'No notices',
        }}
        value={service || undefined}
        onValue={(name) => choose(`${name ?? ''}`)}
      />
      {notify && <TableFields key={service} section={{ ...section, keys }} path={['notify', 0]} form={form} />}
      {draft.role === 'listener' && <SpeakerChoice draft={draft} change={change} />}
    </>
  );
}

function FinishStep({ draft, change }: StepProps) {
  const [summary, setSummary] = useState<Summary>();
  const answers = JSON.stringify(answersOf(draft));
  useEffect(() => {
    // Starting will say what is wrong.
    api<Summary>('POST', 'setup/check', JSON.parse(answers)).then(setSummary, () => {});
  }, [answers]);
  const field = (key: 'password' | 'repeated', label: string, hint?: string) => (
    <Field label={label} hint={hint}>
      {(link) => (
        <input
          {...link}
          type="password"
          autocomplete="new-password"
          value={draft[key]}
          onInput={({ currentTarget }) => change({ [key]: currentTarget.value })}
        />
      )}
    </Field>
  );
  return (
    <>
      <p class="empty">
        {draft.isUnit
          ? "From now on, this password opens the unit's console, at this same address."
          : 'With no password, you sign in on this machine by a link that the station prints.'}
      </p>
      {field(
        'password',
        'Password',
        `${MIN_PASSWORD_LENGTH} characters or more, with no dictionary words, and used nowhere else.`,
      )}
      {field('repeated', 'The same again')}
      {!draft.isUnit && (
        <Check
          label="Let my other devices open the console"
          isOn={draft.isShared}
          onChange={(isShared) => change({ isShared })}
        />
      )}
      {draft.isShared && (
        <p class="caution">
          The password then crosses your network in the clear, until you add a certificate. Never open the port to the
          internet.
        </p>
      )}
      {summary && (
        <details>
          <summary>See what will be written to {summary.file}</summary>
          <pre>{summary.text}</pre>
        </details>
      )}
    </>
  );
}

const checkOnServer = (draft: Draft) => api('POST', 'setup/check', answersOf(draft)).then(() => undefined);

export const STEPS: Step[] = [
  { name: 'You', question: 'Who is this for?', View: RoleStep },
  {
    name: 'Place',
    question: 'Where are you?',
    View: PlaceStep,
    check: ({ locations }) => !locations.length && 'Choose a county from the search.',
  },
  {
    name: 'Sources',
    question: 'Where do alerts come from?',
    View: SourcesStep,
    check: (draft) =>
      draft.role !== 'lab' && !sourcesOf(draft).length && !draft.feeds.length
        ? 'Choose at least one source, or the station will hear nothing.'
        : checkOnServer({ ...draft, service: '' }),
  },
  { name: 'Notices', question: 'How should it tell you?', View: NoticeStep, marks: 'notify', check: checkOnServer },
  {
    name: 'Start',
    question: 'Set a password, and start',
    View: FinishStep,
    check: ({ password, repeated }) => password !== repeated && 'The two passwords differ. Type them again.',
  },
];
