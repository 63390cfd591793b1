// Cuts each <alert> out of a wrapper or a feed before any of it is parsed. A damaged alert then costs only itself,
// and a signature is checked on the document that was signed, without the wrapper's namespaces.

import { MAX_ALERTS, NO_DTD, Refusal, TOO_MANY_ALERTS } from './limits.js';

export interface Split {
  alerts: string[];
  /** The rest of the document, with an empty <alert/> where each alert stood. */
  envelope: string;
}

interface Span {
  start: number;
  end?: number;
}

const CLOSERS: Record<string, string> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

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

/** Every <alert> in order of its start tag; one that is never closed has no end. */
function findSpans(text: string): Span[] {
  const marks = /<!--|<!\[CDATA\[|<\?|<(\/?)(?:[^\s<>/:]{1,64}:)?alert(?:[\s/][^<>]*)?>/g;
  const spans: Span[] = [];
  const open: Span[] = [];
  const neverClosed = new Set<string>();
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const closer = mark[1] === undefined ? CLOSERS[mark[0]] : undefined;
    if (closer) {
      const end = neverClosed.has(closer) ? -1 : text.indexOf(closer, marks.lastIndex);
      if (end < 0) neverClosed.add(closer);
      else marks.lastIndex = end + closer.length;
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
  return spans;
}

export function splitAlerts(text: string): Split {
  const spans = findSpans(text);
  const split: Split = { alerts: [], envelope: '' };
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
