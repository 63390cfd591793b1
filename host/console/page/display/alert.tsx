// One WEA alert: its heading, its text with links, its map and what was attached.

import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MINUTE, wallClock } from '../../../station/time/wall-clock.js';
import type { ShownAlert } from '../../routes/wea.js';
import { AreaFigure } from '../shared/area-map.js';
import { Button } from '../shared/controls.js';
import { confirmed, toast } from '../shared/dialogs.js';
import { useScreen } from './screen.js';
import { KindSymbol, qualifierOf } from './theme.js';

type Props = { alert: ShownAlert; id?: string };

/** A double tap must not acknowledge the next alert unread. */
const UNREAD_MS = 600;

/** RQMT-0250: a longer text gets smaller type, so that it fits with no scrolling. */
const sizeOf = ({ length }: string): string => (length <= 120 ? 'short' : length <= 400 ? 'medium' : 'long');

function Heading({ alert, id }: Props) {
  const { display, language, words } = useScreen();
  const time = wallClock(alert.receivedAtMs, display.timeZone, { weekday: 'short', ...MINUTE }, `${language}-US`);
  const facts = [
    qualifierOf(alert, words),
    ...alert.places,
    `${words.received} ${time}`,
    alert.presentedAtMs === null && words.stale,
  ];
  return (
    <>
      <KindSymbol {...alert} />
      <div id={id}>
        <h2>{alert.name[language]}</h2>
        <p>{facts.filter(Boolean).join(' · ')}</p>
      </div>
    </>
  );
}

/** As received (RQMT-0830), with its addresses and numbers as links (RQMT-0320). */
function Text({ alert: { text, links, language }, id }: Props) {
  return (
    <p id={id} class={`text ${sizeOf(text)}`} lang={language ?? ''} dir="auto" translate={false}>
      {links.flatMap(({ type, start, end, href }, index) => [
        text.slice(links[index - 1]?.end ?? 0, start),
        <a
          key={start}
          href={href}
          target={type === 'url' ? '_blank' : undefined}
          rel="noopener noreferrer"
          draggable={false}
        >
          {text.slice(start, end)}
        </a>,
      ])}
      {text.slice(links.at(-1)?.end ?? 0)}
    </p>
  );
}

/** DHS 2.10. It starts by itself, since nobody may be at a kiosk, but muted, since it may hold alert tones. */
function Video({ url, description }: ShownAlert['attachments'][number]) {
  const { words } = useScreen();
  const [hasFailed, setFailed] = useState(false);
  const video = useRef<HTMLVideoElement>(null);
  useLayoutEffect(() => {
    // Set once, so that the next poll does not undo what the viewer chose. With its sound on, it does not repeat.
    Object.assign(video.current ?? {}, { muted: true, loop: true });
  }, []);
  if (hasFailed) return <p>{words.noVideo}</p>;
  return (
    <figure class="video">
      <video
        ref={video}
        src={url}
        autoplay={!matchMedia('(prefers-reduced-motion: reduce)').matches}
        playsInline
        controls
        controlsList="nodownload noremoteplayback nofullscreen"
        disablePictureInPicture
        aria-label={description || words.video}
        onError={({ currentTarget }) => setFailed(currentTarget.error?.code !== MediaError.MEDIA_ERR_NETWORK)}
        onVolumeChange={({ currentTarget }) => (currentTarget.loop = currentTarget.muted)}
      />
    </figure>
  );
}

function Media({ alert: { id, hasMap, attachments } }: Props) {
  const { words } = useScreen();
  return (
    <div class="media">
      {attachments.map(({ type, description, url }) =>
        type.startsWith('video/') ? (
          <Video key={url} {...{ type, description, url }} />
        ) : type.startsWith('image/') ? (
          <figure key={url}>
            <img src={url} alt={description || words.picture} draggable={false} />
          </figure>
        ) : (
          <audio
            key={url}
            src={url}
            controls
            controlsList="nodownload noremoteplayback"
            preload="metadata"
            aria-label={description || words.audio}
          />
        ),
      )}
      {hasMap && <AreaFigure path={`wea/alerts/${id}/map`} words={words} />}
    </div>
  );
}

function Speak({ alert }: Props) {
  const { display, words } = useScreen();
  // In the page, so that it stops when the alert is taken away.
  const voice = useRef<HTMLAudioElement>(null);
  function toggle(): void {
    if (voice.current?.paused) voice.current.play().catch(() => toast(words.noVoice, 'bad'));
    else voice.current?.load();
  }
  if (!display.canSpeak) return null;
  return (
    <span>
      <Button onPress={toggle}>{words.readAloud}</Button>
      <audio ref={voice} src={`/api/wea/alerts/${alert.id}/speech`} preload="none" />
    </span>
  );
}

/** Give it the alert's id as its key. */
export function CurrentAlert({ alert }: Props) {
  const { display, words, change } = useScreen();
  const [sinceMs] = useState(() => performance.now());
  const section = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    // Not the button, which a key meant for something else would press.
    section.current?.focus();
  }, []);
  function acknowledge(): void {
    if (performance.now() - sinceMs > UNREAD_MS) change('POST', `wea/alerts/${alert.id}/acknowledge`);
  }
  return (
    <section
      ref={section}
      class="alert"
      data-color={alert.color}
      role="alertdialog"
      tabIndex={-1}
      aria-labelledby="alert-name"
      aria-describedby="alert-text"
    >
      <div class="band">
        <Heading alert={alert} id="alert-name" />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: large type makes it scroll, which a keyboard must be able to do. */}
      <div class="content" tabIndex={0}>
        <Text alert={alert} id="alert-text" />
        <Media alert={alert} />
      </div>
      <div class="actions">
        <span class="count" role="status">
          {words.unacknowledged(display.unacknowledged.length)}
        </span>
        <Speak alert={alert} />
        <Button id="acknowledge" class="primary" onPress={acknowledge}>
          {words.acknowledge}
        </Button>
      </div>
    </section>
  );
}

export function PastAlert({ alert }: Props) {
  const { language, words, change } = useScreen();
  const [isOpen, setOpen] = useState(false);
  async function remove(): Promise<void> {
    if (await confirmed(words.deleteQuestion, <p>{alert.name[language]}</p>, words.delete, words.cancel))
      change('DELETE', `wea/alerts/${alert.id}`);
  }
  return (
    <li class="past" data-color={alert.color}>
      {alert.hasMap || alert.attachments.length > 0 ? (
        <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
          <summary class="band">
            <Heading alert={alert} />
          </summary>
          {isOpen && <Media alert={alert} />}
        </details>
      ) : (
        <div class="band">
          <Heading alert={alert} />
        </div>
      )}
      <Text alert={alert} />
      <div class="actions">
        <Speak alert={alert} />
        <Button onPress={remove}>{words.delete}</Button>
      </div>
    </li>
  );
}
