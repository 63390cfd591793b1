// The report as one page that needs no other file, no network and no script.

import { eventInfo } from '../same/events.js';
import { parseHeader } from '../same/header.js';
import {
  BURST_COLUMNS,
  burstLabel,
  counted,
  describeOutcome,
  describePlace,
  describeRecording,
  describeTone,
  describeValidation,
  isUnended,
  messageFacts,
  OURS_NOTE,
  RESULTS,
  resultOf,
  SCOPE_NOTE,
  SNR_NOTE,
  tally,
} from './format.js';
import { html, type Markup } from './markup.js';
import { renderPage } from './page.js';
import { echoPlot, softBitsPlot, spectrogramPlot } from './plots.js';
import type { BurstReport, Check, LabReport, MessageReport, Spectrogram } from './report.js';

function spectrogram(picture: Spectrogram, report: LabReport): Markup {
  const channel = report.channelCount > 1 && `Channel ${picture.channel + 1}. `;
  const key =
    report.messages.length > 0 &&
    'H is a header burst and E an end of message: blue if the decoder heard it, red if not. ';
  return html`<figure>${spectrogramPlot(picture, report)}
<figcaption>${channel}${key}The colors span ${picture.rangeDb} dB.</figcaption></figure>`;
}

function echoFigure({ echo }: MessageReport): Markup | undefined {
  if (!echo?.profile) return undefined;
  return html`<h3>Echo</h3><figure>${echoPlot(echo.profile, echo.lengthMs)}
<figcaption>What arrives in each millisecond after the direct sound. One bar is a second copy, and a slope is a room. The dashed line is what noise and distortion alone would give.</figcaption></figure>`;
}

function burstTable(bursts: BurstReport[]): Markup {
  const headings = BURST_COLUMNS.map(({ name, unit }) => html`<th>${name}<br><small>${unit}</small></th>`);
  const rows = bursts.map(
    (burst) =>
      html`<tr><th scope="row">${burstLabel(burst, bursts)}</th>${BURST_COLUMNS.map(({ cell }) => html`<td>${cell(burst)}</td>`)}</tr>\n`,
  );
  return html`<div class="wide"><table class="figures"><thead><tr><th>Burst</th>${headings}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function burstFigures(bursts: BurstReport[]): Markup[] {
  return bursts.map((burst) => {
    const text = [...burst.text].map((letter, place) =>
      burst.doubtful.includes(place) ? html`<mark>${letter}</mark>` : letter,
    );
    const doubts =
      burst.doubtful.length > 0 && html` <small>${counted(burst.doubtful.length, 'doubtful character')}</small>`;
    return html`<figure><p><b>${burstLabel(burst, bursts)}</b> <code>${text}</code>${doubts}</p>${softBitsPlot(burst)}</figure>\n`;
  });
}

function checkTable(checks: Check[]): Markup {
  const rows = checks.map(
    ({ result, name, measured, limit, limitFrom, clause }) =>
      html`<tr class="${result}"><td class="result">${RESULTS[result]}</td><td>${name}</td><td>${measured}</td><td class="limit">${limit}${limitFrom === 'tocsin' && ' *'}</td><td class="clause">${clause}</td></tr>\n`,
  );
  return html`<div class="wide"><table class="checks"><thead><tr><th>Result</th><th>Check</th><th>Measured</th><th>Limit</th><th>47 CFR</th></tr></thead>
<tbody>${rows}</tbody></table></div><p class="note">* ${OURS_NOTE}</p>`;
}

function messageSection(message: MessageReport, index: number, report: LabReport): Markup {
  const { header, cause, bursts, checks } = message;
  const event = header && parseHeader(header)?.event;
  const outcome = header
    ? html`<code>${header}</code><br>${event && `${eventInfo(event).name}; `}${describeValidation(message)}`
    : `No. ${cause?.text}`;
  const facts = messageFacts(message).map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`);
  const hasPlots = bursts.some(({ softBits }) => softBits);
  return html`<section id="message-${index + 1}"><h2>Message ${index + 1} <small>${describePlace(message, report)}</small></h2>
<dl><dt>Decoded</dt><dd>${outcome}</dd>${facts}</dl>
${message.spectrogram && spectrogram(message.spectrogram, report)}
${echoFigure(message)}
<h3>Bursts</h3>${burstTable(bursts)}<p class="note">${SNR_NOTE}</p>
<h3>Text${hasPlots && html` and soft bits <small>Each dot is a bit, mark above and space below: the nearer the middle line, the less sure.${message.echo && ' The dots show the echo, which the decoder takes out if it can.'}</small>`}</h3>
${burstFigures(bursts)}
<h3>Limits <small>${tally(checks)}</small></h3>${checkTable(checks)}</section>\n`;
}

function summaryLine(message: MessageReport, index: number): Markup {
  const { header, checks } = message;
  const verdict = isUnended(message) ? 'The recording stops too soon to judge it' : 'No check fails';
  const failed = checks.filter(({ result }) => result === 'fail').map(({ name }) => name);
  const limits = failed.length
    ? html`<span class="fail result">Outside the limits:</span> ${failed.join(', ')}.`
    : html`<span class="${header && resultOf(message)} result">${verdict}:</span> ${tally(checks)}.`;
  return html`<p><a href="#message-${index + 1}">Message ${index + 1}</a> ${header ? html`<code>${header}</code>` : 'has no decoded header.'}<br>${limits}</p>`;
}

/** Whether a message did not decode, or is outside a limit. */
export const hasFault = ({ decoded, messages }: LabReport): boolean =>
  !decoded || messages.some((message) => resultOf(message) === 'fail');

/** The pictures are drawn if the report was made with `plots`. */
export function renderLabHtml(report: LabReport): string {
  const { file, note, cause, messages, otherTones, notJudged, spectrograms = [] } = report;
  // A page gets passed on, and the folders that the recording lay in are no part of the report.
  const title = file?.split('/').at(-1) ?? 'Recording';
  const unseen = notJudged.map(({ clause, limit }) => html`<dt>${clause}</dt><dd>${limit}</dd>`);
  const details = html`<p><small>${describeRecording(report)}</small></p>${note && html`<p class="note">${note}</p>`}`;
  return renderPage(
    { kind: 'Tocsin lab report', title, details },
    html`<div class="outcome${hasFault(report) ? ' not' : messages.some(isUnended) && ' unsure'}"><p><b>${describeOutcome(report)}</b> ${cause?.text}</p>${messages.map(summaryLine)}
${otherTones.map((tone) => html`<p>Attention signal with no header: ${describeTone(tone)}</p>`)}</div>
${spectrograms.map((picture) => spectrogram(picture, report))}
${messages.map((message, index) => messageSection(message, index, report))}
${messages.length > 0 && html`<h2>What no recording can show</h2><dl>${unseen}</dl><p class="note">${SCOPE_NOTE}</p>`}`,
  );
}
