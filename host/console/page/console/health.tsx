// The health of the station's inputs and outputs.

import type { ComponentChildren } from 'preact';
import type { FeedStatus } from '../../../station/hear/feeds.js';
import type { MonitorStatus } from '../../../station/hear/monitor.js';
import { sentence } from '../../../station/record/words.js';
import { Meter } from '../shared/meter.js';
import { Listen } from './listen.js';
import { Badge, Card, Rows, useLive, When } from './parts.js';

/** Noise alone stays under this carrier to noise ratio. */
const NOISE_DB = -3;
const FEED_KINDS = { ipaws: 'IPAWS', nws: 'Weather service', tocsin: 'Another unit', folder: 'Folder' };

interface PartProps {
  name: string;
  state: string;
  reason?: string | null;
  children?: ComponentChildren;
}

const Part = ({ name, state, reason, children }: PartProps) => (
  <li>
    <div class="row">
      <strong>{name}</strong>
      <Badge word={state} />
    </div>
    {reason && <small>{sentence(reason)}</small>}
    {children}
  </li>
);

function Monitor({ monitor, time }: { monitor: MonitorStatus; time: string }) {
  const { name, state, reason, receiving, lastHeader, levelDbfs, overruns } = monitor;
  return (
    <Part name={name} state={receiving ? 'receiving' : state} reason={reason}>
      <Meter {...monitor} />
      {overruns > 0 && (
        <p class="caution">
          The sound card has dropped audio {overruns === 1 ? 'once' : `${overruns} times`}. The machine may be too busy.
        </p>
      )}
      <div class="row">
        <small>
          {lastHeader ? (
            <>
              Last heard: {lastHeader.header.slice(9, 12)}, <When time={lastHeader.time} beside={time} />
            </>
          ) : (
            'No alert heard since the station started'
          )}
        </small>
        {levelDbfs !== null && <Listen monitor={name} />}
      </div>
    </Part>
  );
}

function Feed({ feed, time }: { feed: FeedStatus; time: string }) {
  const { name, kind, state, reason, lastGoodPollAt, lastAlertAt } = feed;
  return (
    <Part name={name} state={state} reason={reason}>
      <small>
        {lastGoodPollAt ? 'Last reached ' : 'Not reached since the station started'}
        {lastGoodPollAt && <When time={lastGoodPollAt} beside={time} />}
      </small>
      <small>
        {FEED_KINDS[kind]} · {lastAlertAt ? 'last alert ' : 'no alert since the station started'}
        {lastAlertAt && <When time={lastAlertAt} beside={time} />}
      </small>
    </Part>
  );
}

export function Health() {
  const { monitors, feeds, output, relays, time } = useLive().status;
  // Of a radio's seven weather channels, most are empty.
  const empty = monitors.filter(
    ({ name, state, radio, receiving }) =>
      name.includes('@') && state === 'up' && !receiving && radio && radio.cnrDb < NOISE_DB,
  );
  const unwired = relays.flatMap(({ name, hardware }) => (hardware ? [] : name));
  return (
    <div class="stack health">
      <Card title="Monitors">
        <Rows none="No monitors are set.">
          {monitors
            .filter((each) => !empty.includes(each) || empty.length === monitors.length)
            .map((monitor) => (
              <Monitor key={monitor.name} monitor={monitor} time={time} />
            ))}
        </Rows>
        {empty.length > 0 && empty.length < monitors.length && (
          <small>No signal on {empty.map(({ name }) => name).join(', ')}.</small>
        )}
      </Card>
      <Card title="Feeds">
        <Rows none="No CAP feeds are set.">
          {feeds.map((feed) => (
            <Feed key={feed.name} feed={feed} time={time} />
          ))}
        </Rows>
      </Card>
      <Card title="Output and relays">
        <ul class="rows">
          <Part name="Audio output" state={output.state} reason={output.reason} />
          <li>
            <p class="relays">
              {relays.map(({ name, active }) => (
                <Badge key={name} word={`${name}: ${active ? 'on' : 'off'}`} tone={active ? 'bad' : 'plain'} />
              ))}
            </p>
            {unwired.length > 0 && (
              <small>
                {unwired.length < relays.length
                  ? `Not wired, and only logged: ${unwired.join(', ')}`
                  : 'No relay is wired, so these are only logged.'}
              </small>
            )}
          </li>
        </ul>
      </Card>
    </div>
  );
}
