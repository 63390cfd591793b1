// One message, in plain words.

import type { ComponentChildren } from 'preact';
import { useMemo } from 'preact/hooks';
import { Badge, HeaderCode } from '../console/page/console/parts.js';
import type { HeaderEvent } from '../core/events.js';
import { explainHeader } from '../same/explain.js';
import { parseHeader } from '../same/header.js';
import type { HeardMessage } from './messages.js';
import { clock, validity } from './words.js';

const TONES = { eas: 'Attention signal', nwr: 'Weather radio alarm tone' };
const COLORS = {
  warning: 'bad',
  emergency: 'bad',
  watch: 'warn',
  statement: 'info',
  test: 'plain',
  unknown: 'plain',
} as const;

function quality({ validation, confidence, snrDb }: HeaderEvent): string {
  const percent = (Math.floor(confidence * 1000) / 10).toFixed(1);
  const how = validation === 'matched' ? 'Two bursts matched' : `Recovered from damaged bursts, ${percent}% sure`;
  return `${how}, signal to noise ${Math.round(snrDb)} dB`;
}

function Meaning({ text }: { text: string }) {
  const header = parseHeader(text);
  if (!header) return <h3>A header whose fields cannot be read</h3>;
  const { eventName, significance, originatorName, station, locations } = explainHeader(header);
  return (
    <>
      <div class="title">
        <h3>{eventName}</h3>
        {significance !== 'unknown' && <Badge word={significance} tone={COLORS[significance]} />}
      </div>
      <dl>
        <dt>Where</dt>
        <dd>{[...new Set(locations.map(({ name }) => name))].join('; ')}</dd>
        <dt>When</dt>
        <dd>{validity(header)}</dd>
        <dt>From</dt>
        <dd>
          {originatorName}
          {station && `, sent by ${station}`}
        </dd>
      </dl>
      <HeaderCode header={text} />
    </>
  );
}

interface MessageRowProps {
  message: HeardMessage;
  /** Where or when it was heard. */
  place: string;
  /** Its end may be still to come. */
  isLive?: boolean;
  /** Its buttons. */
  children: ComponentChildren;
}

export function MessageRow({
  message: { header, tone, hasEnd, offset, endOffset },
  place,
  isLive,
  children,
}: MessageRowProps) {
  // The microphone's rows are drawn again with every reading of its meter.
  const meaning = useMemo(() => header && <Meaning text={header.header} />, [header]);
  const end = hasEnd
    ? `End of message after ${clock(endOffset - offset)}`
    : header && (isLive ? 'No end of message yet' : 'No end of message was heard');
  const parts = [header && quality(header), tone && TONES[tone], end].filter(Boolean);
  return (
    <li class="message">
      {meaning}
      <div class="row wrap">
        <p>
          {!header && <strong>{tone ? TONES[tone] : 'End of message'} with no header</strong>}
          <small>{[place, ...parts.slice(header ? 0 : 1)].join('. ')}.</small>
        </p>
        <div class="actions">{children}</div>
      </div>
    </li>
  );
}
