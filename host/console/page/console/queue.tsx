// What is on air and what waits, with the controls for both.

import type { AirStatus } from '../../../station/on-air.js';
import type { WaitingAlert } from '../../../station/status.js';
import { Badge, Card, HeaderCode, minutes, Player, Rows, useLive, When } from './parts.js';
import { Steer } from './steer.js';

const PHASES: [label: string, phases: AirStatus['phase'][]][] = [
  ['Header', ['lead', 'header']],
  ['Attention', ['attention']],
  ['Message', ['message']],
  ['End', ['eom', 'after', 'tail']],
];
/** A flood must not bury the page. */
const MAX_SHOWN = 50;

export function OnAir() {
  const { status } = useLive();
  const { onAir, holdOff, nextWeeklyTestAt: next } = status;
  if (!onAir) {
    return (
      <Card title="On air">
        <p class="empty">
          Nothing is on air.{holdOff && ' The hold-off switch is on.'}
          {next && (
            <>
              {' '}
              Next weekly test: <When time={next} />.
            </>
          )}
        </p>
      </Card>
    );
  }
  const { alertId: id, name, header, source, text, phase, messageSeconds, limitSeconds } = onAir;
  return (
    <Card title="On air" class="live">
      <div class="row">
        <h3>{name}</h3>
        <Steer action="abort" alert={{ id, header }} name={name} status={status} />
      </div>
      <p>{text}</p>
      <p class="meta">
        <HeaderCode header={header} />
        <span>from {source}</span>
      </p>
      <ol class="phases">
        {PHASES.map(([label, phases]) => (
          <li key={label} aria-current={phases.includes(phase) ? 'step' : undefined}>
            {label}
          </li>
        ))}
      </ol>
      <div class="row">
        {limitSeconds && (
          <progress max={limitSeconds} value={messageSeconds} aria-label="Message time against its limit" />
        )}
        <span class="elapsed">
          {minutes(messageSeconds)} {limitSeconds ? `of ${minutes(limitSeconds)} allowed` : 'with no limit'}
        </span>
      </div>
    </Card>
  );
}

function Waiting({ alert }: { alert: WaitingAlert }) {
  const { status } = useLive();
  const { time } = status;
  const { name, header, source, state, text, dueAt, expiresAt, audioId } = alert;
  return (
    <li>
      <div class="row">
        <strong>{name}</strong>
        <Badge word={state} />
      </div>
      <p>{text}</p>
      <p class="meta">
        <HeaderCode header={header} />
        <span>from {source}</span>
        <span>
          expires <When time={expiresAt} beside={time} />
        </span>
      </p>
      <div class="row wrap">
        <div class="row wrap">
          {dueAt && <span class="due">Airs in {minutes((Date.parse(dueAt) - Date.parse(time)) / 1000)}</span>}
          {audioId && <Player key={audioId} audioId={audioId} label="Play the message" />}
        </div>
        <div class="actions">
          {(state === 'held' || state === 'delayed') && (
            <Steer action="forward" alert={alert} name={name} status={status} />
          )}
          {state !== 'held' && <Steer action="hold" alert={alert} name={name} status={status} />}
          <Steer action="abort" alert={alert} name={name} status={status} />
        </div>
      </div>
    </li>
  );
}

export function Queue() {
  const { queue } = useLive().status;
  return (
    <Card title="Queue" class={queue.length ? 'waiting' : undefined}>
      <Rows none="Nothing is waiting.">
        {queue.slice(0, MAX_SHOWN).map((alert) => (
          <Waiting key={alert.id} alert={alert} />
        ))}
      </Rows>
      {queue.length > MAX_SHOWN && <p class="empty">And {queue.length - MAX_SHOWN} more behind these.</p>}
    </Card>
  );
}
