// The buttons that forward, hold and abort an alert, and the question that two of them ask first.

import { sentence } from '../../../station/record/words.js';
import type { Status } from '../../routes/station.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { ask } from '../shared/dialogs.js';
import { usePoll } from '../shared/hooks.js';
import { act } from '../shared/sign-in.js';
import { HeaderCode } from './parts.js';

type Stage = 'stopped' | 'queued' | 'airing' | 'gone';

interface Props {
  action: keyof typeof KINDS;
  alert: { id: number; header: string };
  name: string;
  status: Status;
}

const KINDS = { forward: 'primary', hold: '', abort: 'risky' };
const POLL_MS = 300;
/** What an action would do at each stage where it can still be taken. */
const EFFECTS: Record<Props['action'], Partial<Record<Stage, string>>> = {
  forward: { stopped: 'It goes on air as soon as it is ready.' },
  hold: {},
  abort: {
    stopped: 'It will not be aired.',
    queued: 'It will not be aired.',
    airing: 'It is on air now. The message stops, and its end-of-message code is sent.',
  },
};
const TOO_LATE: Partial<Record<Stage, string>> = {
  queued: 'It is already on its way to air.',
  airing: 'It is already on air.',
  gone: 'It is no longer waiting or on air. The Log says what became of it.',
};

function stageOf(id: number, { onAir, queue }: Status): Stage {
  if (onAir?.alertId === id) return 'airing';
  const state = queue.find((each) => each.id === id)?.state;
  if (!state) return 'gone';
  return state === 'held' || state === 'delayed' ? 'stopped' : 'queued';
}

/** The alert moves on while the operator reads, so this keeps asking after it. The focus starts on the safe answer. */
function Question({ action, alert, status, close }: Props & { close(isYes: boolean): void }) {
  const { value: latest = status } = usePoll(() => api<Status>('GET', 'status'), POLL_MS);
  const stage = stageOf(alert.id, latest);
  const effect = EFFECTS[action][stage];
  return (
    <>
      <p role="status">{effect ?? TOO_LATE[stage]}</p>
      <HeaderCode header={alert.header} />
      <div class="actions">
        <Button autofocus onPress={() => close(false)}>
          {effect ? 'Cancel' : 'Close'}
        </Button>
        {effect && (
          <Button class="danger" onPress={() => close(true)}>
            {sentence(action)}
          </Button>
        )}
      </div>
    </>
  );
}

export function Steer(props: Props) {
  const { action, alert, name } = props;
  const label = sentence(action);
  async function press(): Promise<void> {
    if (action === 'hold' || (await ask(`${label} ${name}?`, (close) => <Question {...props} close={close} />)))
      await act(() => api('POST', `alerts/${alert.id}/${action}`));
  }
  // Each alert has an element of its own, so that a press that was meant for one cannot reach the next.
  return (
    <Button key={alert.id} class={KINDS[action]} aria-label={`${label} ${name}`} onPress={press}>
      {label}
    </Button>
  );
}
