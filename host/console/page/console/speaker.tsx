// The home speaker: what it is playing, and its button.

import type { SpeakerAction } from '../../../station/tell/speaker/actions.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { act } from '../shared/sign-in.js';
import { Badge, Card, useLive } from './parts.js';

const LABELS = { silence: 'Silence', replay: 'Replay what is in force', listen: 'Play the broadcast' };

export function SpeakerCard() {
  const { speaker } = useLive().status;
  if (!speaker) return null;
  const { state, reason, sounding, button, canListen } = speaker;
  // It asks for what its label says, since the station may have moved on since the page last heard.
  const ask = (action: SpeakerAction) => () => act(() => api('POST', 'speaker', { action }));
  return (
    <Card title="Speaker" class={button === 'silence' ? 'waiting' : undefined} aside={<Badge word={state} />}>
      <p class={sounding ? undefined : 'empty'} role="status">
        {reason ?? sounding ?? (button === 'silence' ? 'A warning will repeat.' : 'Silent.')}
      </p>
      <div class="actions">
        <Button class="primary" onPress={ask(button)}>
          {LABELS[button]}
        </Button>
        {button === 'replay' && canListen && <Button onPress={ask('listen')}>{LABELS.listen}</Button>}
        {button !== 'silence' && <Button onPress={ask('test')}>Test, loudly</Button>}
      </div>
    </Card>
  );
}
