// Takes a recording, and shows its lab report.

import { useState } from 'preact/hooks';
import { api, queryOf } from '../shared/api.js';
import { DropZone } from '../shared/drop-zone.js';
import { act } from '../shared/sign-in.js';
import { Card } from './parts.js';

export function LabView() {
  /** It has no page while it is being made. */
  const [report, setReport] = useState<{ name: string; page?: string }>();

  async function analyse(file: File): Promise<void> {
    const { name } = file;
    setReport({ name });
    try {
      setReport({ name, page: (await api<{ page: string }>('POST', `lab?${queryOf({ name })}`, file)).page });
    } catch (error) {
      setReport(undefined);
      throw error;
    }
  }

  return (
    <Card title="Lab report">
      <DropZone label="Recording to analyse" take={([file]) => file && act(() => analyse(file))}>
        <strong>Drop a recording here, or choose one</strong>
        <small>
          WAV, MP3, Ogg or FLAC; MP4 and others if the station has ffmpeg. The report says why it does or does not
          decode, and whether it is within the rules. Nothing is aired.
        </small>
      </DropZone>
      <p role="status">{report && !report.page ? `Analysing ${report.name}…` : null}</p>
      {report?.page && (
        <>
          <div class="actions">
            <a class="button" href={report.page} download={`${report.name}.html`}>
              Save the report
            </a>
          </div>
          <iframe sandbox="" src={report.page} title={`Lab report on ${report.name}`} />
        </>
      )}
    </Card>
  );
}
