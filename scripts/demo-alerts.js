// The demonstration's practice alerts, and the simulated radio that it hears them on.

import { encodeWav } from '../dist/audio/encode-wav.js';
import { formatCapTime } from '../dist/cap/time.js';
import { BLOCK_MS } from '../dist/devices/input/input.js';
import { TocsinError } from '../dist/errors.js';
import { buildActivation } from '../dist/same/activation.js';
import { formatHeader } from '../dist/same/header.js';
import { formatDuration, formatIssueTime } from '../dist/same/time.js';

export const RATE_HZ = 22_050;
export const COUNTY = '039173';

const CHIME = Float32Array.from({ length: 4 * RATE_HZ }, (_, n) => {
  const seconds = n / RATE_HZ;
  return 0.4 * Math.exp(-(seconds % 1)) * Math.sin(2 * Math.PI * [659, 523, 587, 392][Math.floor(seconds)] * seconds);
});

export const hiss = (level) => level * (Math.random() + Math.random() - 1);

/** A DMO whose message is a chime. Each `number` has a duration of its own, so that none is taken for a duplicate. */
export function easAlert(now, number, tone) {
  const duration = formatDuration(30 * (1 + (number % 12)));
  const fields = { originator: 'WXR', event: 'DMO', locations: [COUNTY], duration, station: 'KCLE/NWS' };
  const options = { sampleRateHz: RATE_HZ, levelDbfs: -10, tone, audio: { samples: CHIME, sampleRateHz: RATE_HZ } };
  return buildActivation(formatHeader({ ...fields, issued: formatIssueTime(now) }), options).samples;
}

/** Hiss in real time, with whatever it is given to send. */
export class Radio {
  #sending = new Float32Array(0);

  send(samples) {
    if (this.#sending.length) throw new TocsinError('The radio is still sending the last alert. Wait for its end.');
    this.#sending = samples;
  }

  /** In place of the station's `startAudioInput`. */
  start = (_, { onAudio }) => {
    const length = Math.round((RATE_HZ * BLOCK_MS) / 1000);
    const timer = setInterval(() => {
      const samples = Float32Array.from({ length }, (_, n) => (this.#sending[n] ?? 0) + hiss(0.06));
      this.#sending = this.#sending.subarray(length);
      onAudio({ sampleRateHz: RATE_HZ, channels: [samples] });
    }, BLOCK_MS);
    return { stop: async () => clearInterval(timer) };
  };
}

/** Taken in turn, to show the display's themes. */
const WEA_KINDS = [
  { handling: 'Imminent Threat', severity: 'Severe', urgency: 'Immediate' },
  { handling: 'Public Safety', severity: 'Minor', urgency: 'Expected' },
  { handling: 'Imminent Threat', severity: 'Extreme', urgency: 'Immediate' },
  { handling: 'Imminent Threat', severity: 'Severe', urgency: 'Expected' },
  { handling: 'WEA Test', severity: 'Minor', urgency: 'Expected' },
];
const WEA_TEXTS = {
  'en-US':
    'DEMONSTRATION ONLY. There is no danger. A real alert would say what is happening around Bowling Green, and what to do. See example.org/alerts or call 419-555-0142.',
  'es-US':
    'SOLO ES UNA DEMOSTRACIÓN. No hay peligro. Una alerta real diría qué ocurre cerca de Bowling Green y qué hacer. Visite example.org/alerts o llame al 419-555-0142.',
};

/** A CAP alert for WEA alone, in both languages, with an area and a sound. */
export async function weaAlert(now, number) {
  const { handling, severity, urgency } = WEA_KINDS[number % WEA_KINDS.length];
  const named = (element, name, value) =>
    `<${element}><valueName>${name}</valueName><value>${value}</value></${element}>`;
  const sound = Buffer.from(await encodeWav(CHIME, RATE_HZ)).toString('base64');
  const info = ([language, text]) => `<info>
    <language>${language}</language><category>Safety</category><event>Demonstration</event>
    <urgency>${urgency}</urgency><severity>${severity}</severity><certainty>Observed</certainty>
    ${named('eventCode', 'SAME', 'DMO')}<expires>${formatCapTime(now.getTime() + 3_600_000)}</expires>
    ${named('parameter', 'BLOCKCHANNEL', 'EAS')}${named('parameter', 'EAS-ORG', 'CIV')}
    ${named('parameter', 'WEAHandling', handling)}
    ${named('parameter', 'CMAMtext', text.split('. ', 2).join('. '))}${named('parameter', 'CMAMlongtext', text)}
    <resource><resourceDesc>A chime</resourceDesc><mimeType>audio/wav</mimeType><derefUri>${sound}</derefUri></resource>
    <area><areaDesc>Central Wood County</areaDesc>
      <polygon>41.47,-83.82 41.52,-83.5 41.33,-83.44 41.24,-83.6 41.29,-83.84 41.47,-83.82</polygon>
      ${named('geocode', 'SAME', COUNTY)}</area></info>`;
  return `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
    <identifier>demonstration-${number + 1}</identifier><sender>demo@example.org</sender>
    <sent>${formatCapTime(now.getTime())}</sent><status>Actual</status><msgType>Alert</msgType><scope>Public</scope>
    <code>IPAWSv1.0</code>${Object.entries(WEA_TEXTS).map(info).join('')}</alert>`;
}
