// A listener's choice of a speaker, and its test.

import type { FoundDevices } from '../../routes/choosing.js';
import { TestButton } from '../forms/notices.js';
import { SettingControl } from '../forms/setting.js';
import { api } from '../shared/api.js';
import { useApi } from '../shared/hooks.js';
import { answersOf, type StepProps } from './draft.js';
import { outputOptions } from './sources.js';

export function SpeakerChoice({ draft, change }: StepProps) {
  const { value: found } = useApi<FoundDevices>('devices');
  return (
    <>
      <SettingControl
        setting={{
          key: 'speaker',
          label: 'Sound alerts on a speaker',
          control: 'choice',
          help: 'An alarm, then the alert in words. It is silent otherwise, and plays no alert codes.',
          options: found ? outputOptions(found) : {},
          unset: found?.outputs.devices.length === 0 ? 'No sound output was found' : 'No speaker',
        }}
        value={draft.speaker || undefined}
        onValue={(speaker) => change({ speaker: `${speaker ?? ''}` })}
      />
      {draft.speaker && (
        <TestButton
          label="Test the speaker, loudly"
          words={['Playing…', 'It was played. Set the volume so that it would wake you.']}
          keys={draft.speaker}
          send={() => api('POST', 'setup/speaker', answersOf({ ...draft, service: '' }))}
        />
      )}
    </>
  );
}
