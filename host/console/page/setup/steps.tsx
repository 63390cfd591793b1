// The setup's questions, a screen each.

import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Summary } from '../../setup/server.js';
import { EXTRAS, newNotify, SERVICES, TestNotice } from '../forms/notices.js';
import { PlacePicker } from '../forms/places.js';
import { Check, SettingControl } from '../forms/setting.js';
import { api } from '../shared/api.js';
import { Field } from '../shared/controls.js';
import { answersOf, type Draft, type StepProps, sourcesOf } from './draft.js';
import { Option } from './option.js';
import { SourcesStep } from './sources.js';

interface Step {
  name: string;
  question: string;
  View: ComponentType<StepProps>;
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
            change({ role, feeds: [...feeds], notify: role === 'listener' ? newNotify('ntfy') : undefined })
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
    <p class="empty">Alerts are issued by county. The first one sets your time zone.</p>
    <PlacePicker
      chosen={locations}
      onAdd={({ code }) => change({ locations: [...locations, code] })}
      onRemove={(code) => change({ locations: locations.filter((each) => each !== code) })}
    />
  </>
);

function NoticeStep({ draft, change }: StepProps) {
  const { notify } = draft;
  const services = Object.entries(SERVICES).map(([service, { title }]): [string, string] => [service, title]);
  return (
    <div class="settings">
      <SettingControl
        setting={{
          key: 'service',
          label: 'Send notices by',
          type: 'choice',
          options: [...services, ['', 'No notices']],
          isWide: true,
        }}
        value={notify?.service ?? ''}
        onValue={(service) => change({ notify: service ? newNotify(`${service}`) : undefined })}
      />
      {notify &&
        [...(SERVICES[`${notify.service}`]?.settings ?? []), ...EXTRAS].map((setting) => (
          <SettingControl
            key={`${notify.service} ${setting.key}`}
            setting={setting}
            value={notify[setting.key]}
            onValue={(value) => change({ notify: { ...notify, [setting.key]: value } })}
          />
        ))}
      {notify && <TestNotice keys={notify} send={() => api('POST', 'setup/notice', answersOf(draft))} />}
    </div>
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
        : checkOnServer({ ...draft, notify: undefined }),
  },
  { name: 'Notices', question: 'How should it tell you?', View: NoticeStep, check: checkOnServer },
  {
    name: 'Start',
    question: 'Set a password, and start',
    View: FinishStep,
    check: ({ password, repeated }) => password !== repeated && 'The two passwords differ. Type them again.',
  },
];
