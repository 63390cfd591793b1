// The page's layout: the two ways in, what they heard, and the benchmark.

import { useEffect } from 'preact/hooks';
import { encodeWav } from '../audio/encode-wav.js';
import { Card } from '../console/page/console/parts.js';
import icon from '../console/page/icon.svg';
import { Button } from '../console/page/shared/controls.js';
import { catchStrayDrops, DropZone } from '../console/page/shared/drop-zone.js';
import { buildActivation } from '../same/activation.js';
import { formatIssueTime } from '../same/time.js';
import { BenchCard } from './bench-card.js';
import { HeardCard, MicrophoneCard, useMicrophone } from './microphone-cards.js';
import { RecordingCard, useRecordings } from './recordings.js';

/** A demonstration header, made on the spot. */
async function example(): Promise<File> {
  const header = `ZCZC-WXR-DMO-039173-039051+0030-${formatIssueTime(new Date())}-EXAMPLE -`;
  const { samples, sampleRateHz } = buildActivation(header, { sampleRateHz: 22_050 });
  return new File([(await encodeWav(samples, sampleRateHz)) as Uint8Array<ArrayBuffer>], 'example.wav');
}

export function Page() {
  const { recordings, add, remove } = useRecordings();
  const microphone = useMicrophone();
  useEffect(() => catchStrayDrops(window, add), [add]);
  return (
    <>
      <header>
        <div class="bar">
          <img src={icon} alt="" />
          <h1>Tocsin</h1>
          <p>Emergency alert decoder</p>
        </div>
      </header>
      <main class="stack">
        <p class="lead">
          Read the data bursts that open an Emergency Alert System or NOAA Weather Radio message. It all happens in this
          page: nothing is uploaded, and nothing is played.
        </p>
        <div class="ways">
          <Card
            title="Recordings"
            aside={
              <Button class="small" onPress={async () => add([await example()])}>
                Try an example
              </Button>
            }
          >
            <DropZone label="Recordings to decode" multiple take={add}>
              <strong>Drop or choose recordings</strong>
              <small>WAV, MP3, Ogg, FLAC, video, or raw 16-bit audio</small>
            </DropZone>
          </Card>
          <MicrophoneCard {...microphone} keep={(file) => add([file])} />
        </div>
        <HeardCard sessions={microphone.sessions} />
        {recordings.map((recording) => (
          <RecordingCard key={recording.id} recording={recording} remove={() => remove(recording)} />
        ))}
        <BenchCard />
      </main>
      <footer>
        <small>
          Tocsin {TOCSIN_VERSION} is not FCC-certified. Do not rely on this page for warnings, and never broadcast a
          recording that holds alert codes.
        </small>
      </footer>
    </>
  );
}
