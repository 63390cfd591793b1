// The step that finds the machine's radios and sound inputs, and shows what they hear.

import { useEffect, useState } from 'preact/hooks';
import type { MonitorStatus } from '../../../station/hear/monitor.js';
import type { FoundDevices } from '../../routes/choosing.js';
import { Check, SettingControl } from '../forms/setting.js';
import { api } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { useApi, usePoll } from '../shared/hooks.js';
import { Meter } from '../shared/meter.js';
import { type Draft, type StepProps, sourcesOf } from './draft.js';
import { Option } from './option.js';

const LEVELS_MS = 400;
/** Below this, few headers decode. */
const CARRIER_DB = 0;
/** So that two equal channels do not take turns. */
const STRONGER_DB = 2;
const FEEDS = [
  ['nws', 'National Weather Service', 'Its alerts for your places, from api.weather.gov.'],
  ['ipaws', 'IPAWS', "FEMA's alerts from civil authorities. A broadcaster must poll it."],
] as const;

const megahertzOf = ({ radio }: MonitorStatus): number => (radio?.frequencyHz ?? 0) / 1e6;
const toggled = <Item,>(items: Item[], item: Item, isOn: boolean): Item[] => [
  ...items.filter((each) => each !== item),
  ...(isOn ? [item] : []),
];
/** ALSA lists each card under many names, and plughw converts to any rate. */
const isUsual = ({ name }: { name: string }): boolean =>
  !/^(hw|dsnoop|dmix|front|surround\d+|iec958|sysdefault|usbstream)(:|$)/.test(name);

export const outputOptions = ({ outputs }: FoundDevices): Record<string, string> =>
  Object.fromEntries(
    outputs.devices.filter(isUsual).map(({ name, description }) => [name, `${name} (${description})`]),
  );

function strongestOf(channels: MonitorStatus[], beforeMhz: number | undefined): number | undefined {
  const score = (each: MonitorStatus) => (each.radio?.cnrDb ?? 0) + (megahertzOf(each) === beforeMhz ? STRONGER_DB : 0);
  const [best] = channels.filter(({ radio }) => radio && radio.cnrDb > CARRIER_DB).sort((a, b) => score(b) - score(a));
  return best && megahertzOf(best);
}

function Level({ name, status }: { name: string; status?: MonitorStatus }) {
  if (status?.reason) return <p class="problem">{status.reason}</p>;
  return status && status.levelDbfs !== null ? <Meter {...status} name={name} /> : <small>Opening it…</small>;
}

function Channels({
  number,
  channels = [],
  draft,
  change,
}: StepProps & { number: string; channels?: MonitorStatus[] }) {
  const [choice, strongestMhz] = [draft.dongles?.[number], draft.strongestMhz[number]];
  const foundMhz = channels[0]?.radio ? strongestOf(channels, strongestMhz) : strongestMhz;
  useEffect(() => {
    if (foundMhz !== strongestMhz) change({ strongestMhz: { ...draft.strongestMhz, [number]: foundMhz } });
  });
  if (!channels[0]?.radio) return <Level name="Dongle" status={channels[0]} />;
  const choose = (value: string) =>
    change({ dongles: { ...draft.dongles, [number]: Number(value) || (value as 'nwr' | 'strongest') } });
  const hint = strongestMhz
    ? 'The strongest transmitter may not be the one for your county. All seven misses none, and takes more processor time.'
    : 'No weather channel has a signal. Check the antenna, and try it near a window.';
  return (
    <>
      <ul class="channels">
        {channels.map((channel) => (
          <li key={channel.name} class={megahertzOf(channel) === strongestMhz ? 'strongest' : undefined}>
            <span>{megahertzOf(channel).toFixed(3)}</span>
            <Meter {...channel} name={`${megahertzOf(channel).toFixed(3)} MHz`} />
          </li>
        ))}
      </ul>
      <Field label="Listen to" hint={hint}>
        {(link) => (
          <select {...link} value={`${choice}`} onChange={({ currentTarget }) => choose(currentTarget.value)}>
            <option value="strongest">
              {strongestMhz ? `The strongest: ${strongestMhz.toFixed(3)} MHz` : 'All seven, as none has a signal'}
            </option>
            <option value="nwr">All seven weather channels</option>
            {channels.map(megahertzOf).map((mhz) => (
              <option key={mhz} value={mhz}>
                {mhz.toFixed(3)} MHz
              </option>
            ))}
          </select>
        )}
      </Field>
    </>
  );
}

/** By a dongle's number, an input's name or a stream's address. A dongle is heard on every channel. */
async function levelsOf(draft: Draft): Promise<Record<string, MonitorStatus[] | undefined>> {
  const sources = sourcesOf(draft).map((each) => ('rtl_sdr' in each ? { ...each, frequency_mhz: 'nwr' } : each));
  const { levels } = await api<{ levels: MonitorStatus[][] }>('POST', 'setup/levels', { sources });
  const names = sources.map((each) => Object.values(each)[0]);
  return Object.fromEntries(names.map((name) => [name, levels.filter((_, index) => names[index] === name).flat()]));
}

export function SourcesStep({ draft, change }: StepProps) {
  const [looks, setLooks] = useState(0);
  const { value: found, error } = useApi<FoundDevices>('devices', looks);
  /** An address is tried only when asked, since half of one names some other server. */
  const [stream, setStream] = useState('');
  const { value: levels = {}, error: fault } = usePoll(() => levelsOf({ ...draft, stream }), LEVELS_MS);
  const first = found?.dongles.devices[0]?.name;
  useEffect(() => {
    if (first && !draft.dongles) change({ dongles: { [first]: 'strongest' } });
  });
  if (!found)
    return <p class={error ? 'problem' : 'empty'}>{error?.message ?? 'Looking for radios and sound inputs…'}</p>;
  function toggleDongle(number: string, isOn: boolean): void {
    const { [number]: _, ...others } = draft.dongles ?? {};
    change({ dongles: isOn ? { ...others, [number]: 'strongest' } : others });
  }
  return (
    <>
      <fieldset class="stack">
        <legend>On this machine</legend>
        {found.dongles.devices.map(({ name, description }) => (
          <Option
            key={name}
            title={`Dongle ${name}`}
            about={description}
            isOn={Boolean(draft.dongles?.[name])}
            onChange={(isOn) => toggleDongle(name, isOn)}
          >
            <Channels number={name} channels={levels[name]} draft={draft} change={change} />
          </Option>
        ))}
        {found.inputs.devices.filter(isUsual).map(({ name, description }) => (
          <Option
            key={name}
            title={`Sound input ${name}`}
            about={description}
            isOn={draft.inputs.includes(name)}
            onChange={(isOn) => change({ inputs: toggled(draft.inputs, name, isOn) })}
          >
            <Check
              label="Two receivers are wired to it, one on the left and one on the right"
              isOn={draft.split.includes(name)}
              onChange={(isOn) => change({ split: toggled(draft.split, name, isOn) })}
            />
            {draft.split.includes(name) ? (
              <ul class="channels">
                {['Left', 'Right'].map((side, index) => (
                  <li key={side}>
                    <span>{side}</span>
                    <Level name={`${name}, ${side.toLowerCase()}`} status={levels[name]?.[index]} />
                  </li>
                ))}
              </ul>
            ) : (
              <Level name={name} status={levels[name]?.[0]} />
            )}
          </Option>
        ))}
        <div class="row wrap">
          <small>
            {[!first && (found.dongles.problem ?? 'No RTL-SDR dongle is plugged in.'), found.inputs.problem]
              .filter(Boolean)
              .join(' ')}
          </small>
          <Button class="small" onPress={() => setLooks(looks + 1)}>
            Look again
          </Button>
        </div>
      </fieldset>
      <fieldset class="stack">
        <legend>Over the internet</legend>
        {FEEDS.map(([kind, title, about]) => (
          <Option
            key={kind}
            title={title}
            about={about}
            isOn={draft.feeds.includes(kind)}
            onChange={(isOn) => change({ feeds: toggled(draft.feeds, kind, isOn) })}
          />
        ))}
        <Field label="A radio's stream, if you have one" problem={stream ? fault?.message : undefined}>
          {(link) => (
            <div class="row">
              <input
                {...link}
                type="url"
                pattern="https?://.+"
                placeholder="http://"
                value={draft.stream}
                onInput={({ currentTarget }) => change({ stream: currentTarget.value })}
              />
              <Button isOff={!draft.stream} onPress={() => setStream(draft.stream.trim())}>
                Try it
              </Button>
            </div>
          )}
        </Field>
        {stream && stream === draft.stream.trim() && !fault && <Level name="Stream" status={levels[stream]?.[0]} />}
      </fieldset>
      {draft.role === 'station' && (
        <SettingControl
          setting={{
            key: 'output',
            label: 'Where alerts air',
            control: 'choice',
            help: 'A sound output plays real codes and tones from the moment that the station starts.',
            options: outputOptions(found),
            unset: 'Into a file, for now',
          }}
          value={draft.output || undefined}
          onValue={(output) => change({ output: `${output ?? ''}` })}
        />
      )}
    </>
  );
}
