// Makes a lab report in a worker, and shows it over the page.

import { useEffect, useState } from 'preact/hooks';
import { Problem } from '../console/page/console/parts.js';
import { Button } from '../console/page/shared/controls.js';
import { ask } from '../console/page/shared/dialogs.js';
import { ReportFrame } from '../console/page/shared/report-frame.js';
import type { Audio } from './audio.js';
import { save } from './save.js';
import { JobWorker } from './worker.js';

interface ReportProps {
  name: string;
  open(): Promise<Audio>;
  from: number;
  to: number;
}

function Report({ name, open, from, to, close }: ReportProps & { close(): void }) {
  const [{ page, error }, setState] = useState<{ page?: string; error?: Error }>({});
  useEffect(() => {
    const worker = new JobWorker();
    let isClosed = false;
    open()
      .then(async (audio) => isClosed || setState({ page: await worker.run('report', { audio, name, from, to }) }))
      .catch((error) => setState({ error }))
      .finally(() => worker.stop());
    return () => {
      isClosed = true;
      worker.stop();
    };
  }, []);
  return (
    <>
      <div class="actions">
        {page && (
          <Button class="small" onPress={() => save(new Blob([page], { type: 'text/html' }), `${name}.html`)}>
            Save
          </Button>
        )}
        {page && (
          <Button class="small" onPress={() => print()}>
            Print
          </Button>
        )}
        <Button class="small" onPress={close}>
          Close
        </Button>
      </div>
      {page ? (
        // In such a frame a link to one of its own parts would otherwise lead to this page.
        <ReportFrame name={name} source={{ srcdoc: page.replaceAll('href="#', 'href="about:srcdoc#') }} />
      ) : (
        <div class="waiting">{error ? <Problem error={error} /> : <p role="status">Analyzing {name}…</p>}</div>
      )}
    </>
  );
}

export const ReportButton = ({ label = 'Lab report', ...report }: ReportProps & { label?: string }) => (
  <Button
    class="small"
    onPress={() => void ask('Lab report', (close) => <Report {...report} close={() => close(false)} />)}
  >
    {label}
  </Button>
);
