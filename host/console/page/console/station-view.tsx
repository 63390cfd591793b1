// The station at a glance: its health, what is on air, what waits, and the hazards in force.

import { placesInBrief } from '../../../station/record/words.js';
import type { HazardPage } from '../../routes/hazards.js';
import { api } from '../shared/api.js';
import { Button } from '../shared/controls.js';
import { toast } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { act } from '../shared/sign-in.js';
import { HazardList } from './hazard-list.js';
import { Health } from './health.js';
import { Badge, Card, Problem, useLive, When } from './parts.js';
import { OnAir, Queue } from './queue.js';
import { SpeakerCard } from './speaker.js';

const RECENT_HAZARDS = 5;
const MAX_IN_FORCE_SHOWN = 50;
const MAX_NAMED_PLACES = 4;
const MOST_URGENT_FIRST = ['urgent', 'high', 'normal', 'low'];

function Demonstration() {
  const inject = (kind: string, done: string) => () =>
    act(() => api('POST', 'demonstration', { kind }).then(() => toast(done)));
  return (
    <section class="card demo" aria-label="Demonstration">
      <p>
        <strong>This is a demonstration.</strong> Its radio is simulated, and its output is a scratch file. For a
        station of your own, run <code>npx tocsin setup</code>.
      </p>
      <div class="actions">
        <Button
          class="primary"
          onPress={inject('eas', 'The simulated radio is sending it. It is decoded in a few seconds.')}
        >
          Inject an EAS alert
        </Button>
        <Button onPress={inject('wea', 'It is on its way to the WEA display.')}>Inject a WEA alert</Button>
      </div>
    </section>
  );
}

function InForce() {
  const { hazards, time } = useLive().status;
  const rank = ({ urgency }: (typeof hazards)[number]) => MOST_URGENT_FIRST.indexOf(urgency);
  const shown = hazards
    .toReversed()
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MAX_IN_FORCE_SHOWN);
  return (
    <Card title="Hazards in force">
      {shown.length ? (
        <ul class="in-force">
          {shown.map(({ id, name, significance, placeNames, since, ends, confirmed }) => (
            <li key={id} class="row" data-significance={significance}>
              <div>
                <strong>{name}</strong>
                <small>
                  {placesInBrief(placeNames, MAX_NAMED_PLACES)} ·{' '}
                  {since > time && (
                    <>
                      from <When time={since} beside={time} />{' '}
                    </>
                  )}
                  until {ends ? <When time={ends} beside={time} /> : 'further notice'}
                </small>
              </div>
              {!confirmed && <Badge word="unconfirmed" />}
            </li>
          ))}
        </ul>
      ) : (
        <p class="empty">None in the station's area.</p>
      )}
      {hazards.length > shown.length && <p class="empty">And {hazards.length - shown.length} more.</p>}
    </Card>
  );
}

function Recent() {
  const { value, error } = useApi<HazardPage>(`hazards?limit=${RECENT_HAZARDS}`, useLive().status.lastEntryId);
  return (
    <Card title="Recent alerts" aside={<a href="#log">Open the log</a>}>
      <Problem error={error} />
      {value && <HazardList hazards={value.hazards} none="No alerts yet." />}
    </Card>
  );
}

export function StationView() {
  const { demonstration, weaUnacknowledged: unread } = useLive().status;
  return (
    <div class="stack">
      {demonstration && <Demonstration />}
      {Boolean(unread) && (
        <a class="card notice" href="/display">
          <strong>Wireless Emergency Alerts: {unread} unacknowledged.</strong> Open the display&nbsp;→
        </a>
      )}
      <div class="columns">
        <Health />
        <div class="stack">
          <SpeakerCard />
          <OnAir />
          <Queue />
          <InForce />
          <Recent />
        </div>
      </div>
    </div>
  );
}
