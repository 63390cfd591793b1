// The microphone's controls, and the list of what it has heard.

import { useEffect, useReducer, useState } from 'preact/hooks';
import { Card, Problem } from '../console/page/console/parts.js';
import { Button } from '../console/page/shared/controls.js';
import { Meter } from '../console/page/shared/meter.js';
import { MessageRow } from './message-row.js';
import { Microphone, RECENT_SECONDS } from './microphone.js';
import { ReportButton } from './report.js';
import { save } from './save.js';
import { clock } from './words.js';

const LOST = new Error('The microphone went away. Plug it in again, and press Listen.');

const timeAt = ({ startedAt }: Microphone, seconds: number): Date => new Date(startedAt.getTime() + 1000 * seconds);
const fileName = (time: Date): string =>
  `mic-${time
    .toISOString()
    .replace('T', '-')
    .replace(/:|\.\d+/g, '')}.wav`;

/** `sessions` has the newest first. */
export function useMicrophone() {
  const [{ sessions, error }, setState] = useState<{ sessions: Microphone[]; error?: Error }>({ sessions: [] });
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  const start = () =>
    Microphone.open(redraw).then(
      (session) => setState({ sessions: [session, ...sessions.filter(({ messages }) => messages.length)] }),
      (error) => setState({ sessions, error }),
    );
  // What the microphone heard is nowhere else, so the browser asks before Back, a reload or closing loses it.
  useEffect(() => {
    window.onbeforeunload = (event) => {
      if (sessions.some(({ messages, saved }) => messages.length > saved.size)) event.preventDefault();
    };
  }, [sessions]);
  return { sessions, error, start };
}

export function MicrophoneCard({
  sessions: [session],
  error,
  start,
  keep,
}: ReturnType<typeof useMicrophone> & { keep(file: File): void }) {
  const live = session?.state === 'listening' ? session : undefined;
  async function keepLastMinute(session: Microphone): Promise<void> {
    const from = Math.max(0, session.seconds - RECENT_SECONDS);
    keep(new File([await session.cut({ from, to: session.seconds })], fileName(timeAt(session, from))));
  }
  return (
    <Card
      title="Microphone"
      class="microphone"
      aside={live && <span class="badge good">listening {clock(live.seconds)}</span>}
    >
      {live ? (
        <Meter name="Microphone" {...live.level} />
      ) : (
        <p>Hold a radio near the microphone, or wire one to the line input.</p>
      )}
      <Problem error={error ?? (session?.state === 'lost' ? LOST : undefined)} />
      <div class="actions">
        <Button class={live ? undefined : 'primary'} onPress={live ? () => live.stop() : start}>
          {live ? 'Stop' : 'Listen'}
        </Button>
        {session && session.seconds > 0 && <Button onPress={() => keepLastMinute(session)}>Check last minute</Button>}
      </div>
    </Card>
  );
}

export function HeardCard({ sessions }: { sessions: Microphone[] }) {
  const rows = sessions.flatMap((session) =>
    session.messages.toReversed().map((message) => {
      const time = timeAt(session, message.offset);
      const [name, clip] = [fileName(time), () => session.clipOf(message)];
      async function saveAudio(): Promise<void> {
        save(await clip(), name);
        if (message.hasEnd || session.state !== 'listening') session.saved.add(message);
      }
      return (
        <MessageRow
          key={message}
          message={message}
          isLive={session.state === 'listening' && message === session.messages.at(-1)}
          place={`Heard ${time.toLocaleString('en-US', { dateStyle: 'medium', timeStyle: 'medium' })}`}
        >
          <Button class="small" onPress={saveAudio}>
            Save audio
          </Button>
          <ReportButton name={name} open={async () => ({ kind: 'wav', file: await clip() })} from={0} to={Infinity} />
        </MessageRow>
      );
    }),
  );
  if (!rows.length && sessions[0]?.state !== 'listening') return null;
  return (
    <section class="card result" aria-label="From the microphone">
      <div class="source">
        <h2>From the microphone</h2>
      </div>
      <ul class="rows" aria-live="polite">
        {rows.length ? rows : <li class="empty">No alert has been heard yet.</li>}
      </ul>
    </section>
  );
}
