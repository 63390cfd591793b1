// A crawl to lay over a picture. It is transparent but for the text of the alert on air, a line for each language.

import './styles/crawl.css';
import { useLayoutEffect, useReducer, useRef } from 'preact/hooks';
import type { LanguageText } from '../../station/on-air.js';
import type { Crawl } from '../routes/station.js';
import { CrawlQueue } from './crawl-queue.js';
import { api, statusOf } from './shared/api.js';
import { usePoll } from './shared/hooks.js';
import { mount } from './shared/mount.js';

const POLL_MS = 300;
const options = new URLSearchParams(location.search);
/** In characters a second. The default is about 150 words a minute. */
const SPEED = Math.min(60, Math.max(5, Number(options.get('speed')) || 15));

/** It moves forever, and says when it has all been seen once. */
function Line({ language, text, onRead }: LanguageText & { onRead(): void }) {
  const line = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    const span = line.current as HTMLSpanElement;
    const seconds = ((span.offsetWidth + innerWidth) / span.offsetWidth) * (text.length / SPEED);
    span.style.animationDuration = `${seconds}s`;
  }, [text]);
  return (
    <p lang={language}>
      <span ref={line} onAnimationIteration={onRead}>
        {text}
      </span>
    </p>
  );
}

function Band({ alert, onRead }: { alert: NonNullable<Crawl['alert']>; onRead(text: LanguageText): void }) {
  return (
    <main class={options.get('position') === 'bottom' ? 'bottom' : 'top'} data-significance={alert.significance}>
      <h1>{alert.name}</h1>
      <div role="marquee" aria-label="The alert's text">
        {alert.texts.map((each) => (
          <Line key={`${each.language} ${each.text}`} {...each} onRead={() => onRead(each)} />
        ))}
      </div>
    </main>
  );
}

const queue = new CrawlQueue();

async function poll(): Promise<Crawl> {
  let crawl: Crawl | undefined;
  try {
    crawl = await api<Crawl>('GET', 'crawl');
    return crawl;
  } finally {
    queue.update(crawl, performance.now());
  }
}

function CrawlPage() {
  const { value, error } = usePoll(poll, POLL_MS);
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  function markRead(text: LanguageText): void {
    queue.markRead(text);
    redraw();
  }
  // Viewers must never see a fault, but whoever sets the page up must learn that its token is wrong.
  if (!value && [401, 403].includes(statusOf(error)))
    return (
      <p class="refused">Open /login?key=TOKEN&to=crawl, with a token from: tocsin access token NAME --scope display</p>
    );
  return queue.current && <Band key={queue.current.id} alert={queue.current} onRead={markRead} />;
}

mount(<CrawlPage />);
