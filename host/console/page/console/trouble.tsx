// What must be seen from every tab: alarms, and an alert that is about to air.

import { alarmTitle } from '../../../station/record/alarm-names.js';
import { sentence } from '../../../station/record/words.js';
import type { Status } from '../../routes/station.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { toast } from '../shared/dialogs.js';
import { act } from '../shared/sign-in.js';
import { minutes, When } from './parts.js';
import { Steer } from './steer.js';

const MAX_ALARMS_SHOWN = 3;

/** The alert that will air first with no one's help, or else one that waits for a person. */
function nextAlert({ queue, time }: Status) {
  const dueMs = ({ state, dueAt }: Status['queue'][number]) =>
    dueAt ? Date.parse(dueAt) : state === 'held' ? Number.MAX_SAFE_INTEGER : 0;
  const [alert] = queue.toSorted((a, b) => dueMs(a) - dueMs(b));
  if (!alert) return undefined;
  const timed = alert.dueAt && `airs in ${minutes((dueMs(alert) - Date.parse(time)) / 1000)}`;
  return { alert, name: alert.name, when: timed || (alert.state === 'held' ? 'is held' : 'is about to air') };
}

/** For the window's title, which shows while the page does not. */
export function titleOf(status: Status): string {
  const [next, { length }] = [nextAlert(status), status.alarms];
  const parts = [
    status.onAir && 'ON AIR',
    length > 0 && `⚠ ${length} ${length === 1 ? 'alarm' : 'alarms'}`,
    next && `${next.name} ${next.when}`,
  ];
  return parts.filter(Boolean).join(' · ');
}

const acknowledge = () =>
  act(async () => {
    await api('POST', 'alarms/acknowledge');
    toast('Acknowledged. An alarm stays until its cause has gone.');
  });

/** The Station tab has the queue's controls already, and room for every alarm. */
export function Trouble({ status, hasControls }: { status: Status; hasControls: boolean }) {
  const { alarms, queue, time } = status;
  const next = nextAlert(status);
  const shown = hasControls ? alarms.slice(0, MAX_ALARMS_SHOWN) : alarms;
  return (
    <>
      {next && (
        <section class="strip upcoming" aria-label="Next to air">
          <div>
            <p>
              <strong role="alert">{next.name}</strong> {next.when}
              {queue.length > 1 && `, and ${queue.length - 1} more ${queue.length > 2 ? 'are' : 'is'} waiting`}.
            </p>
            {hasControls && (
              <div class="actions">
                {next.alert.state !== 'held' && (
                  <Steer action="hold" alert={next.alert} name={next.name} status={status} />
                )}
                <a class="button" href="#station">
                  See the queue
                </a>
              </div>
            )}
          </div>
        </section>
      )}
      {alarms.length > 0 && (
        <section class="strip alarms" aria-label="Alarms">
          <div>
            <div role="alert">
              {shown.map(({ name, reason, since }) => (
                <p key={name}>
                  <strong>{alarmTitle(name)}:</strong> {sentence(reason.replace(/\.$/, ''))}.{' '}
                  <small>
                    Since <When time={since} beside={time} />
                  </small>
                </p>
              ))}
              {alarms.length > shown.length && <a href="#station">and {alarms.length - shown.length} more</a>}
            </div>
            <Button onPress={acknowledge}>Acknowledge</Button>
          </div>
        </section>
      )}
    </>
  );
}
