// One WEA alert: its heading, its text with links, its map and what was attached.

import type { AreaMap } from '../map.js';
import type { ShownAlert } from '../routes/wea.js';
import { api } from './api.js';
import { qualifierOf, symbolOf } from './display-theme.js';
import { button, type Child, h, svg, toast } from './dom.js';
import { type Language, WORDS, type Words } from './words.js';

/** RQMT-0250: a longer text gets smaller type, so that it fits with no scrolling. */
const sizeOf = ({ length }: string): string => (length <= 120 ? 'short' : length <= 400 ? 'medium' : 'long');

export function headingOf(alert: ShownAlert, language: Language, id?: string): Child {
  const words = WORDS[language];
  const time = new Date(alert.receivedAtMs).toLocaleString(`${language}-US`, {
    weekday: 'short',
    hour: 'numeric',
    minute: '2-digit',
  });
  const facts = [
    qualifierOf(alert, words),
    ...alert.places,
    `${words.received} ${time}`,
    alert.presentedAtMs === null && words.stale,
  ];
  return [
    symbolOf(alert),
    h('div', { id }, h('h2', {}, alert.name[language]), h('p', {}, facts.filter(Boolean).join(' · '))),
  ];
}

/** As received (RQMT-0830), with its addresses and numbers as links (RQMT-0320). */
export function textOf({ text, links, language }: ShownAlert, id?: string): HTMLElement {
  const pieces = links.map(({ type, start, end, href }, index) => [
    text.slice(links[index - 1]?.end ?? 0, start),
    h(
      'a',
      { href, target: type === 'url' && '_blank', rel: 'noopener noreferrer', draggable: 'false' },
      text.slice(start, end),
    ),
  ]);
  return h(
    'p',
    { id, class: `text ${sizeOf(text)}`, lang: language ?? '', dir: 'auto', translate: 'no' },
    pieces,
    text.slice(links.at(-1)?.end ?? 0),
  );
}

function drawMap({ width, height, area, counties, here, scale }: AreaMap, words: Words): SVGElement {
  const label = (x: number, y: number, text: string, kind = '') => svg('text', { x, y, class: kind }, text);
  return svg(
    'svg',
    { class: 'map', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': words.map },
    counties.map(({ path }) => svg('path', { d: path, class: 'county' })),
    area.map((d) => svg('path', { d, class: 'area' })),
    counties.map(({ name, label: at }) => at && label(at[0], at[1], name)),
    here && [svg('circle', { cx: here[0], cy: here[1], r: 7 }), label(here[0], here[1] - 15, words.here, 'here')],
    svg('path', { d: `M16 ${height - 22}v6h${scale.pixels}v-6`, class: 'scale' }),
    label(16 + scale.pixels / 2, height - 24, `${scale.miles} mi`),
  );
}

export function mediaOf({ id, hasMap, attachments }: ShownAlert, words: Words): Child {
  const map = hasMap && h('figure');
  if (map) {
    api<AreaMap>('GET', `wea/alerts/${id}/map`).then(
      (found) => map.append(drawMap(found, words)),
      () => map.remove(),
    );
  }
  const attached = attachments.map(({ type, description, url: src }) =>
    type.startsWith('image/')
      ? h('figure', {}, h('img', { src, alt: description || words.picture, draggable: 'false' }))
      : h('audio', {
          src,
          controls: true,
          controlslist: 'nodownload noremoteplayback',
          preload: 'metadata',
          'aria-label': description || words.audio,
        }),
  );
  return [attached, map];
}

export function speakButton({ id }: ShownAlert, words: Words): HTMLElement {
  // In the page, so that it stops when the alert is taken away.
  const voice = h('audio', { src: `/api/wea/alerts/${id}/speech`, preload: 'none' });
  const toggle = () => (voice.paused ? voice.play().catch(() => toast(words.noVoice, 'bad')) : voice.load());
  return h('span', {}, button(words.readAloud, toggle), voice);
}
