// Cuts each <alert> out of a wrapper or a feed before any of it is parsed. A damaged alert then costs only itself,
// and a signature is checked on the document that was signed, without the wrapper's namespaces.

import { MAX_ALERTS, NO_DTD, Refusal, TOO_MANY_ALERTS } from './limits.js';

export interface Split {
  alerts: string[];
  /** The rest of the document, with an empty <alert/> where each alert stood. */
  envelope: string;
  /** Whether a CDATA section was taken to have been left open, although it has a closer. */
  reopenedCdata: boolean;
}

/** What to make of CDATA that runs over the end of its alert: a section left open, or a quotation. */
type Overrun = 'left-open' | 'quotation';

interface Span {
  start: number;
  end?: number;
}

const CDATA = '<![CDATA[';
const CLOSERS: Record<string, string> = { '<!--': '-->', [CDATA]: ']]>', '<?': '?>' };
const ALERT_TAGS = /<(\/?)(?:[^\s<>/:]{1,64}:)?alert(?:[\s/][^<>]*)?>/g;

/** Where the root element starts. A DTD could only come before it, so this is also where one is refused. */
export function rootOffset(text: string): number {
  let at = text.indexOf('<');
  while (at >= 0) {
    const start = text.slice(at, at + 20);
    if (/^<!doctype\s+html/i.test(start)) throw new Refusal('the input is an HTML page, not CAP; check its source');
    if (/^<!(doctype|entity)/i.test(start)) throw new Refusal(NO_DTD);
    const opener = /^<(\?|!--)/.exec(start)?.[0];
    if (!opener) break;
    const end = text.indexOf(CLOSERS[opener] ?? '', at + opener.length);
    if (end < 0) break;
    at = text.indexOf('<', end);
  }
  return at;
}

/**
 * Whether a comment, CDATA section or instruction that opens inside an alert was left open, so that the closer found
 * for it belongs to a later alert. Taken at its word it would hide the alerts between, and join the start of one alert
 * to the places of another in XML that may well be sound.
 */
function overruns(opener: string, body: string, after: string): boolean {
  const isCdata = opener === CDATA;
  // This is how CDATA quotes other CDATA: it stops inside the closer, and starts again.
  if (isCdata && /^<!\[CDATA\[\]?>/.test(after)) return false;
  const tags = [...body.matchAll(ALERT_TAGS)];
  if (tags[0] && body.includes(opener, tags[0].index)) return true;
  // The other two closers may also stand in a later alert as plain text.
  return !isCdata && tags.some((tag, index) => !tag[1] && tags[index - 1]?.[1]);
}

/** Every <alert> in order of its start tag; one that is never closed has no end. */
function findSpans(text: string, cdata: Overrun): { spans: Span[]; reopenedCdata: boolean } {
  const marks = new RegExp(`<!--|<!\\[CDATA\\[|<\\?|${ALERT_TAGS.source}`, 'g');
  const spans: Span[] = [];
  const open: Span[] = [];
  /** By opener: any before this offset is known to be left open, which keeps the time linear. */
  const openBefore = new Map<string, number>();
  let reopenedCdata = false;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const closer = mark[1] === undefined ? CLOSERS[mark[0]] : undefined;
    if (closer) {
      const [opener] = mark;
      if (mark.index < (openBefore.get(opener) ?? 0)) continue;
      const end = text.indexOf(closer, marks.lastIndex);
      const next = end + closer.length;
      const isSuspect = open.length > 0 && (opener !== CDATA || cdata === 'left-open');
      if (end < 0) {
        openBefore.set(opener, text.length);
      } else if (isSuspect && overruns(opener, text.slice(marks.lastIndex, end), text.slice(next, next + 11))) {
        openBefore.set(opener, text.lastIndexOf(opener, end));
        reopenedCdata ||= opener === CDATA;
      } else {
        marks.lastIndex = next;
      }
      continue;
    }
    if (!mark[1]) {
      const span = { start: mark.index };
      if (spans.push(span) > MAX_ALERTS) throw new Refusal(TOO_MANY_ALERTS);
      open.push(span);
    }
    const closed = mark[1] || mark[0].endsWith('/>') ? open.pop() : undefined;
    if (closed) closed.end = marks.lastIndex;
  }
  return { spans, reopenedCdata };
}

export function splitAlerts(text: string, cdata: Overrun = 'left-open'): Split {
  const { spans, reopenedCdata } = findSpans(text, cdata);
  const split: Split = { alerts: [], envelope: '', reopenedCdata };
  let done = 0;
  for (const [index, { start, end = spans[index + 1]?.start ?? text.length }] of spans.entries()) {
    // An alert inside another, as in the unsigned part of a signature, is no message of its own.
    if (start < done) continue;
    split.alerts.push(text.slice(start, end));
    split.envelope += `${text.slice(done, start)}<alert/>`;
    done = end;
  }
  split.envelope += text.slice(done);
  return split;
}
