// A decoder's score as one page.

import { html, type Markup } from '../markup.js';
import { renderPage } from '../page.js';
import { shareChart } from './chart.js';
import { type CaseResult, type Settings, type SuiteName, type Summary, SWEEPS } from './results.js';
import { casesOf } from './suites.js';
import { pointsOf, summarize } from './threshold.js';
import { describeRight, describeSummary } from './words.js';

const OWN_STYLE = html`
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 420px), 1fr)); gap: 0 32px; }
.charts svg { min-width: 0; height: auto; }
.charts figcaption b { color: var(--ink); }
td small { display: block; }
.counts td + td, .counts th + th { text-align: right; }`;

const SECTIONS: Record<SuiteName, [title: string, about: string]> = {
  sensitivity: ['Sensitivity', 'Random headers in white noise. A header is right only if every character is.'],
  tolerance: ['Tolerance', 'Strong signals with one error each. A range ends at the last value tried that passed.'],
  channels: ['Channels', 'Damage of the kinds that senders and paths do. These are hard, and no rule demands them.'],
  protocol: ['Protocol', 'Strong signals, judged by 47 CFR 11.31 and 11.33. Each case must be right every time.'],
  'false-alarms': ['False alarms', 'Sound with no alert in it. Any header or end of message is wrong.'],
};

function figure(summary: Summary, results: CaseResult[]): Markup {
  const { title, own, tocsin } = describeSummary(summary);
  const curves = {
    'This decoder': pointsOf(results, summary.sweep, (each) => each),
    Tocsin: pointsOf(results, summary.sweep, (each) => each.tocsin),
  };
  return html`<figure>${shareChart(`${title} (${SWEEPS[summary.sweep].unit})`, curves)}
<figcaption><b>This decoder: ${own}.</b><br>Tocsin: ${tocsin}.</figcaption></figure>\n`;
}

function table(suite: SuiteName, results: CaseResult[], settings: Settings): Markup {
  const cases = casesOf(suite, settings);
  const hasVerdicts = results.some(({ pass }) => pass !== undefined);
  const rows = results.map((result) => {
    const { about } = cases.find(({ name }) => name === result.case) ?? {};
    const verdict = hasVerdicts && html`<td class="result">${result.pass ? 'pass' : 'FAIL'}</td>`;
    const counts = [result, result.tocsin].map(
      (side) => html`<td>${describeRight(result, side)}</td><td>${side.wrong}</td>`,
    );
    return html`<tr class="${hasVerdicts && (result.pass ? 'pass' : 'fail')}"><td>${result.case}${about && html`<small>${about}</small>`}</td>${verdict}${counts}</tr>\n`;
  });
  const heard = suite === 'false-alarms' ? 'Heard' : 'Right';
  return html`<div class="wide"><table class="counts"><thead><tr><th>Case</th>${hasVerdicts && html`<th>Result</th>`}<th>${heard}</th><th>Wrong</th><th>Tocsin ${heard.toLowerCase()}</th><th>Tocsin wrong</th></tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

function section(suite: SuiteName, results: CaseResult[], settings: Settings): Markup {
  const [title, about] = SECTIONS[suite];
  const figures = summarize(results).map((summary) => figure(summary, results));
  const counts = table(suite, results, settings);
  return html`<section><h2>${title}</h2><p class="note">${about}</p>
${figures.length ? html`<div class="charts">${figures}</div><details><summary>Each case</summary>${counts}</details>` : counts}</section>\n`;
}

function outcome(results: CaseResult[], isFinished: boolean): Markup {
  const failed = results.filter(({ pass }) => pass === false).map((result) => result.case);
  const judged = results.filter(({ pass }) => pass !== undefined).length;
  const wrong = results.reduce((total, result) => total + result.wrong, 0);
  const sensitivity = summarize(results).find(({ suite }) => suite === 'sensitivity');
  const isDeaf = results.some(({ sent }) => sent) && !results.some(({ right }) => right);
  const lines = [
    !isFinished && 'This run has not finished.',
    isDeaf && 'The decoder got nothing right.',
    sensitivity && `Sensitivity: ${describeSummary(sensitivity).own}.`,
    failed.length
      ? `It fails: ${failed.join(', ')}.`
      : judged > 0 && `It passes all ${judged} cases that have a verdict.`,
    `Wrong reports in all: ${wrong}.`,
  ];
  const isGood = isFinished && !isDeaf && !failed.length;
  return html`<div class="outcome${!isGood && ' not'}">${lines.map((line) => line && html`<p>${line}</p>`)}</div>`;
}

/** `name` says what was tested. */
export function renderScorePage(name: string, settings: Settings, results: CaseResult[], isFinished: boolean): string {
  const { sampleRateHz, iq, seed } = settings;
  const signal = iq ? `${iq.mode} FM as ${iq.format} IQ at ${iq.sampleRateHz} Hz` : `Audio at ${sampleRateHz} Hz`;
  const sections = [...new Set(results.map(({ suite }) => suite))].map((suite) =>
    section(
      suite,
      results.filter((result) => result.suite === suite),
      settings,
    ),
  );
  const details = html`<p><small>${signal}, seed ${seed}</small></p>`;
  return renderPage(
    { kind: 'Tocsin decoder score', title: name, details, style: OWN_STYLE },
    html`${outcome(results, isFinished)}
${sections}<p class="note">Every signal is simulated. Tocsin's own decoder was given the same samples directly, with no sound card or cable. This score is not a certification.</p>`,
  );
}
