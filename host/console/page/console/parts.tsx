// Pieces that the console's views share.

import { type ComponentChildren, createContext } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { DAY, MINUTE, SECOND, wallClock } from '../../../station/time/wall-clock.js';
import type { Session } from '../../routes/session.js';
import type { Status } from '../../routes/station.js';
import { Button } from '../shared/controls.js';

export interface Live {
  session: Session;
  status: Status;
}

/** A view is shown only once there is a value. It changes several times a second. */
export const LiveContext = createContext({} as Live);
export const useLive = (): Live => useContext(LiveContext);
export const ZoneContext = createContext('UTC');

type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

const TONES: [Tone, string][] = [
  ['good', 'up,ok,sent,aired,ready,cleared,forwarded,signed'],
  ['warn', 'silent,held,delayed,waiting,interrupted,expired,starting,unconfirmed'],
  ['bad', 'lost,missed,late,alarm,rejected,aborted,airing,on air,not aired'],
  ['info', 'received,receiving,queued,recording,preparing,wea,in force'],
];

export const toneOf = (word: string): Tone =>
  TONES.find(([, words]) => words.split(',').includes(word))?.[0] ?? 'plain';

export const Badge = ({ word, tone = toneOf(word) }: { word: string; tone?: Tone }) => (
  <span class={`badge ${tone}`}>{word}</span>
);

interface CardProps {
  title: string;
  class?: string;
  /** Beside the title. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export const Card = ({ title, class: kind = '', aside, children }: CardProps) => (
  <section class={`card ${kind}`} aria-label={title}>
    <div class="row wrap">
      <h2>{title}</h2>
      {aside}
    </div>
    {children}
  </section>
);

export const Rows = ({ none, children }: { none: string; children: unknown[] }) =>
  children.length ? <ul class="rows">{children}</ul> : <p class="empty">{none}</p>;

export const HeaderCode = ({ header }: { header: string | null }) =>
  header ? <code class="header">{header}</code> : null;

export const Problem = ({ error }: { error?: Error }) =>
  error ? (
    <p class="problem" role="alert">
      {error.message}
    </p>
  ) : null;

/** In the station's zone. The day is left out if it is that of `beside`. */
export function When({ time, beside, isExact }: { time: string; beside?: string; isExact?: boolean }) {
  const zone = useContext(ZoneContext);
  const isSameDay = beside && wallClock(beside, zone, DAY) === wallClock(time, zone, DAY);
  const isThisYear = time.startsWith(`${new Date().getUTCFullYear()}`);
  const day = isThisYear ? DAY : ({ ...DAY, year: 'numeric' } as const);
  return (
    <time dateTime={time} title={wallClock(time, zone, { ...DAY, ...SECOND, year: 'numeric' })}>
      {wallClock(time, zone, { ...(!isSameDay && day), ...(isExact ? SECOND : MINUTE) })}
    </time>
  );
}

export function minutes(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** Fetched only when asked for. Stored audio holds no codes or tones. */
export function Player({ audioId, label = 'Play audio' }: { audioId: number; label?: string }) {
  const [state, setState] = useState<'unasked' | 'playing' | 'gone'>('unasked');
  const audio = useRef<HTMLAudioElement>(null);
  useEffect(() => {
    if (state === 'playing') audio.current?.focus();
  }, [state]);
  if (state === 'gone') return <small>The audio is no longer kept.</small>;
  return state === 'playing' ? (
    <audio
      ref={audio}
      controls
      autoplay
      src={`/api/audio/${audioId}`}
      aria-label="Message audio"
      onError={() => setState('gone')}
    />
  ) : (
    <Button class="small" onPress={() => setState('playing')}>
      {label}
    </Button>
  );
}
