// Takes recordings, and shows the lab report on each.

import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { RAW_RATES_HZ } from '../../../audio/raw-rates.js';
import { describeOutcome } from '../../../lab/format.js';
import { hasFault } from '../../../lab/html.js';
import type { LabAnswer } from '../../routes/lab.js';
import { api, queryOf, statusOf } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { catchStrayDrops, DropZone } from '../shared/drop-zone.js';
import { ReportFrame } from '../shared/report-frame.js';
import { signedIn } from '../shared/sign-in.js';
import { Badge, Card, Problem } from './parts.js';

type State = { is: 'waiting' | 'analyzing' } | { is: 'done'; answer: LabAnswer } | { is: 'failed'; error: Error };

interface Upload {
  id: number;
  name: string;
  state: State;
}

const BUSY_WAIT_MS = 2000;
let nextId = 0;

/** The station analyzes one recording at a time, and may be busy with somebody else's. */
async function analyze(file: File, rate: string): Promise<LabAnswer> {
  for (;;) {
    try {
      return await signedIn(() => api<LabAnswer>('POST', `lab?${queryOf({ name: file.name, rate })}`, file));
    } catch (error) {
      if (statusOf(error) !== 429) throw error;
      await new Promise((resolve) => setTimeout(resolve, BUSY_WAIT_MS));
    }
  }
}

function Findings({ report, rawRateHz }: LabAnswer) {
  const failed = report.messages.flatMap(({ checks }) => checks.filter(({ result }) => result === 'fail'));
  const names = [...new Set(failed.map(({ name }) => name))];
  return (
    <small>
      {describeOutcome(report)} {names.length > 0 && `Outside the limits: ${names.join(', ')}. `}
      {rawRateHz && `Read as raw audio at ${rawRateHz.toLocaleString('en-US')} Hz.`}
    </small>
  );
}

interface UploadRowProps {
  upload: Upload;
  isOpen: boolean;
  open(): void;
  take(files: File[]): void;
}

function UploadRow({ upload: { name, state }, isOpen, open, take }: UploadRowProps) {
  return (
    <li aria-busy={state.is === 'waiting' || state.is === 'analyzing'}>
      <div class="row wrap">
        <strong>
          {name} {state.is === 'done' && hasFault(state.answer.report) && <Badge word="fault" tone="bad" />}
        </strong>
        {(state.is === 'waiting' || state.is === 'analyzing') && <Badge word={state.is} tone="info" />}
        {state.is === 'done' && (
          <div class="actions">
            {isOpen ? (
              <Button class="small" onPress={() => print()}>
                Print
              </Button>
            ) : (
              <Button class="small" onPress={open}>
                Show the report
              </Button>
            )}
            <a class="button small" href={state.answer.page} download={`${name}.html`}>
              Save the report
            </a>
          </div>
        )}
      </div>
      {state.is === 'done' && <Findings {...state.answer} />}
      {state.is === 'failed' && <Problem error={state.error} />}
      {state.is === 'done' && isOpen && <ReportFrame name={name} source={{ src: state.answer.page }} take={take} />}
    </li>
  );
}

export function LabView({ isShown }: { isShown: boolean }) {
  const [uploads, setUploads] = useState<Upload[]>([]);
  const [chosenId, choose] = useState<number>();
  const [rate, setRate] = useState('');
  const queue = useRef(Promise.resolve());

  const add = useCallback(
    (files: File[]) => {
      const added = files.map((file) => ({ id: nextId++, file }));
      setUploads((all) => [
        ...added.map(({ id, file }): Upload => ({ id, name: file.name, state: { is: 'waiting' } })),
        ...all,
      ]);
      let isFirstReport = true;
      let refusal: Error | undefined;
      for (const { id, file } of added) {
        const show = (state: State) =>
          setUploads((all) => all.map((each) => (each.id === id ? { ...each, state } : each)));
        queue.current = queue.current.then(async () => {
          try {
            if (refusal) throw refusal;
            show({ is: 'analyzing' });
            show({ is: 'done', answer: await analyze(file, rate) });
            if (isFirstReport) choose(id);
            isFirstReport = false;
          } catch (error) {
            // Whoever declines to sign in is not asked again for each file.
            if (statusOf(error) === 401) refusal = error as Error;
            show({ is: 'failed', error: error as Error });
          }
        });
      }
    },
    [rate],
  );
  useEffect(() => (isShown ? catchStrayDrops(window, add) : undefined), [isShown, add]);

  return (
    <Card title="Lab report">
      <DropZone label="Recording to analyze" multiple take={add}>
        <strong>Drop recordings here, or choose some</strong>
        <small>
          WAV, MP3, Ogg, FLAC or raw 16-bit mono; MP4 and others if the station has ffmpeg. The report says why each
          does or does not decode, and whether it is within the rules. Nothing is aired or played.
        </small>
      </DropZone>
      <details>
        <summary>Raw audio{rate && ` at ${Number(rate).toLocaleString('en-US')} Hz`}</summary>
        <Field label="Sample rate of raw audio">
          {(link) => (
            <select {...link} value={rate} onChange={({ currentTarget }) => setRate(currentTarget.value)}>
              <option value="">Find it from the file's name or its alert</option>
              {RAW_RATES_HZ.toSorted((a, b) => a - b).map((rateHz) => (
                <option key={rateHz} value={rateHz}>
                  {rateHz.toLocaleString('en-US')} Hz
                </option>
              ))}
            </select>
          )}
        </Field>
      </details>
      <ul class="rows" aria-live="polite">
        {uploads.map((upload) => (
          <UploadRow
            key={upload.id}
            upload={upload}
            isOpen={isShown && upload.id === chosenId}
            open={() => choose(upload.id)}
            take={add}
          />
        ))}
      </ul>
    </Card>
  );
}
