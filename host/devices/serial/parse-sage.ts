// The two text protocols of Sage ENDECs, from public descriptions. Their line endings are not known, so any will do.

import { findHeaders } from '../../same/header.js';
import { headerOf } from './bursts.js';
import { LineSplitter, latin1 } from './lines.js';
import type { DecoderStatus, SerialEvent, SerialParser } from './serial.js';

const MAX_TEXT_LENGTH = 4000;
/** Silence ends a frame that nothing else does. */
const QUIET_MS = 1000;

function alertEvent(header: string, wording: string, status?: DecoderStatus): SerialEvent {
  const text = wording
    .replace(/[^!-~\xa1-\xff]+/g, ' ')
    .trim()
    .slice(0, MAX_TEXT_LENGTH);
  return { type: 'header', header, validation: 'matched', ...(text && { text }), ...(status && { status }) };
}

/** A prefix, at the end of whatever text or noise came before it. */
const PREFIX = /(local|nomatch|match|dup): *$/i;

/**
 *   local: | match: | nomatch: | dup:  HEADER  EOL
 *   readable text, with nothing to mark its end
 */
export class SageStatusParser implements SerialParser {
  readonly #lines = new LineSplitter();
  #alert: { header: string; text: string; status: DecoderStatus; atMs: number } | undefined;
  #lastByteMs = 0;

  push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
    if (bytes.length) this.#lastByteMs = nowMs;
    const events = this.#lines.push(bytes).flatMap((line) => this.#take(line));
    if (!bytes.length && nowMs - this.#lastByteMs >= QUIET_MS) return this.flush();
    // Noise that never pauses must not hold an alert back.
    return this.#alert && nowMs - this.#alert.atMs > 20 * QUIET_MS ? [...events, ...this.#endAlert()] : events;
  }

  flush(): SerialEvent[] {
    // An unfinished line is left to grow, unless it is an alert's text or ends with a whole header.
    const { rest } = this.#lines;
    const whole = rest.includes('ZCZC') ? rest.trimEnd().endsWith('-') && findHeaders(rest).length : this.#alert;
    return [...(whole ? this.#take(this.#lines.takeRest()) : []), ...this.#endAlert()];
  }

  #take(line: string): SerialEvent[] {
    const [before = '', ...frames] = line.split(/(?=(?:local|nomatch|(?<!no)match|dup): *ZCZC-)/i);
    return [before, ...frames].flatMap((part) => {
      const at = part.indexOf('ZCZC-');
      const status = PREFIX.exec(part.slice(0, Math.max(0, at)))?.[1]?.toLowerCase() as DecoderStatus | undefined;
      if (!status) {
        if (this.#alert) this.#alert.text = `${this.#alert.text} ${part}`.slice(0, 2 * MAX_TEXT_LENGTH);
        return [];
      }
      const events = this.#endAlert();
      const header = headerOf(part.slice(at));
      if (header) this.#alert = { header, text: part.slice(at + header.length), status, atMs: this.#lastByteMs };
      return events;
    });
  }

  #endAlert(): SerialEvent[] {
    const alert = this.#alert;
    this.#alert = undefined;
    return alert ? [alertEvent(alert.header, alert.text, alert.status)] : [];
  }
}

const MARK = /<ENDEC(?:START|END)>/g;

/**
 *   <ENDECSTART>  EOL
 *   a status line with the date and time  EOL
 *   lines of text
 *   HEADER
 *   <ENDECEND>
 *
 * A frame that has lost either mark still gives its header.
 */
export class SageNewsParser implements SerialParser {
  #frame = '';
  #started = false;
  #lastByteMs = 0;

  push(bytes: Uint8Array, nowMs: number): SerialEvent[] {
    if (!bytes.length) return nowMs - this.#lastByteMs >= 3 * QUIET_MS ? this.flush() : [];
    this.#lastByteMs = nowMs;
    const text = this.#frame + latin1(bytes);
    const events: SerialEvent[] = [];
    let from = 0;
    for (const { 0: mark, index } of text.matchAll(MARK)) {
      events.push(...this.#read(text.slice(from, index), mark === '<ENDECEND>'));
      this.#started = mark === '<ENDECSTART>';
      from = index + mark.length;
    }
    this.#frame = text.slice(from).slice(-4 * MAX_TEXT_LENGTH);
    if (this.#frame.length < text.length - from) this.#started = false;
    return events;
  }

  flush(): SerialEvent[] {
    const events = this.#read(this.#frame, false);
    if (events.length) [this.#frame, this.#started] = ['', false];
    return events;
  }

  #read(frame: string, ended: boolean): SerialEvent[] {
    // The last, since the text may quote another.
    const at = frame.lastIndexOf('ZCZC-');
    const header = at < 0 ? undefined : headerOf(frame.slice(at));
    if (!header || !(ended || header.endsWith('-'))) return [];
    const text = frame
      .slice(0, at)
      .trimStart()
      .replace(/^[^\r\n]*/, '');
    return [alertEvent(header, this.#started ? text : '')];
  }
}
