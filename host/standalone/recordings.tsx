// The files that the user brought: decoded one after another, and a card for each.

import { useCallback, useState } from 'preact/hooks';
import { Problem } from '../console/page/console/parts.js';
import { Button } from '../console/page/shared/controls.js';
import { type Reading, readFile } from './files.js';
import { MessageRow } from './message-row.js';
import { spanOf } from './messages.js';
import { ReportButton } from './report.js';
import { clock } from './words.js';
import { JobWorker } from './worker.js';

type State =
  | { is: 'waiting' }
  | { is: 'reading'; share: number }
  | { is: 'read'; reading: Reading }
  | { is: 'failed'; error: Error };

interface Recording {
  id: number;
  file: File;
  state: State;
}

/** A recording up to this long is reported on whole, and a longer one a message at a time. */
const WHOLE_REPORT_SECONDS = 300;

const worker = new JobWorker();
const removed = new WeakSet<File>();
let queue = Promise.resolve();
let nextId = 0;

export function useRecordings() {
  const [recordings, setRecordings] = useState<Recording[]>([]);

  async function read({ id, file }: Recording): Promise<void> {
    if (removed.has(file)) return;
    const show = (state: State) =>
      setRecordings((all) => all.map((each) => (each.id === id ? { ...each, state } : each)));
    show({ is: 'reading', share: 0 });
    try {
      const reading = await readFile(file, async (audio) => {
        if (removed.has(file)) throw new Error('It was removed.');
        return worker.run('decode', audio, (share) => show({ is: 'reading', share }));
      });
      show({ is: 'read', reading });
    } catch (error) {
      show({ is: 'failed', error: error as Error });
    }
  }

  const add = useCallback((files: File[]): void => {
    const added = files.map((file): Recording => ({ id: nextId++, file, state: { is: 'waiting' } }));
    setRecordings((all) => [...added, ...all]);
    for (const recording of added) queue = queue.then(() => read(recording));
  }, []);

  function remove({ id, file, state }: Recording): void {
    removed.add(file);
    if (state.is === 'reading') worker.stop();
    setRecordings((all) => all.filter((each) => each.id !== id));
  }

  return { recordings, add, remove };
}

function describe({ seconds, sampleRatesHz, channelCount, form }: Reading): string {
  const channels = ['mono', 'stereo'][channelCount - 1] ?? `${channelCount} channels`;
  const rate = `${sampleRatesHz.map((rateHz) => rateHz.toLocaleString('en-US')).join(' and ')} Hz`;
  const how = { own: rate, raw: `read as raw audio at ${rate}`, converted: `converted by the browser to ${rate}` };
  return `${clock(seconds)}, ${channels}, ${how[form]}`;
}

function Findings({ file, reading }: { file: File; reading: Reading }) {
  const { messages, seconds, channelCount, form, open, problem } = reading;
  const source = { name: file.name, open };
  const start = { from: 0, to: WHOLE_REPORT_SECONDS };
  const isShort = seconds <= WHOLE_REPORT_SECONDS;
  return (
    <>
      {problem && <p class="caution">Only part of it could be read. {problem}</p>}
      <ul class="rows">
        {messages.map((message) => (
          <MessageRow
            key={message}
            message={message}
            place={`At ${clock(message.offset)}${channelCount > 1 ? ` on channel ${message.channel + 1}` : ''}`}
          >
            <ReportButton {...source} {...(isShort ? start : spanOf(message, messages))} />
          </MessageRow>
        ))}
        {!messages.length && (
          <li>
            <div class="row wrap">
              <strong>
                No alert was heard{(problem || form === 'converted') && ` in the ${clock(seconds)} that could be read`}
              </strong>
              <ReportButton {...source} {...start} label={isShort ? 'Find out why' : 'Analyze the first 5 minutes'} />
            </div>
          </li>
        )}
      </ul>
    </>
  );
}

export function RecordingCard({ recording: { file, state }, remove }: { recording: Recording; remove(): void }) {
  return (
    <section class="card result" aria-label={file.name} aria-busy={state.is === 'waiting' || state.is === 'reading'}>
      <div class="row source">
        <div>
          <h2>{file.name}</h2>
          <small role="status">
            {state.is === 'read'
              ? describe(state.reading)
              : { waiting: 'Waiting', reading: 'Decoding', failed: null }[state.is]}
          </small>
        </div>
        <Button class="dismiss" aria-label={`Remove ${file.name}`} title="Remove from this list" onPress={remove} />
      </div>
      {state.is === 'reading' && <progress value={state.share} aria-label="Decoding" />}
      {state.is === 'failed' && <Problem error={state.error} />}
      {state.is === 'read' && <Findings file={file} reading={state.reading} />}
    </section>
  );
}
