// The page's style sheet.

import { html } from './markup.js';

export const STYLE = html`
:root, :host { --page: #fff; --ink: #1b2230; --soft: #5a6475; --line: #d8dde6; --field: #f3f5f9;
  --pass: #17703c; --fail: #b8231b; --unknown: #8a5a00; --data: #1763c6; --doubt: #ffd9a0; --tone: #8347c2; }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --page: #12161f; --ink: #e4e8f0; --soft: #9aa5b8; --line: #323a4a; --field: #1b212d;
    --pass: #5fd08b; --fail: #ff8a80; --unknown: #f0bd5a; --data: #6db3ff; --doubt: #74480c; --tone: #c39bf5; }
}
body { margin: 0 auto; padding: 28px 20px 48px; max-width: 1060px; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 24px; overflow-wrap: anywhere; }
h2 { margin: 36px 0 10px; padding-top: 18px; border-top: 1px solid var(--line); font-size: 19px; }
h3 { margin: 26px 0 8px; font-size: 16px; }
h2 small, h3 small { margin-left: 8px; font-size: 14px; font-weight: 400; }
p { margin: 6px 0; }
small, figcaption, dt, .note, thead th { color: var(--soft); }
figcaption, .note { font-size: 13px; }
code, .letter { font-family: ui-monospace, "DejaVu Sans Mono", monospace; }
code { font-size: 14px; white-space: pre-wrap; overflow-wrap: anywhere; }
mark { background: var(--doubt); color: inherit; }
a { color: var(--data); }
figure { margin: 14px 0; }
.outcome { margin: 18px 0; padding: 10px 16px; border-left: 4px solid var(--pass); background: var(--field); }
.outcome.not { border-color: var(--fail); }
.outcome.unsure { border-color: var(--unknown); }
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 12px 4px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
thead th { font-weight: 500; }
.figures td, .figures th + th { text-align: right; white-space: nowrap; }
.clause { white-space: nowrap; }
.result { font-weight: 600; }
.pass .result, .pass.result { color: var(--pass); }
.fail .result, .fail.result { color: var(--fail); }
.unknown .result, .unknown.result { color: var(--unknown); }
tr.fail { background: color-mix(in srgb, var(--fail) 8%, transparent); }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 3px 20px; margin: 12px 0; }
dd { margin: 0; }
svg { display: block; width: 100%; font-size: 12px; }
.spectrogram, .echo { width: calc(100% - 46px); margin-left: 46px; overflow: visible; }
.bits { display: flex; flex-wrap: wrap; }
.bits svg { width: auto; overflow: visible; }
svg text { fill: var(--soft); }
.tick { stroke: var(--soft); stroke-width: 0.6; }
.field { fill: var(--field); }
.doubt { fill: var(--doubt); }
svg .letter { fill: var(--ink); font-size: 13px; text-anchor: middle; }
.dots { fill: none; stroke: var(--data); stroke-width: 2.4; stroke-linecap: round; }
.direct { stroke: var(--data); stroke-width: 1; }
.late { stroke: var(--unknown); }
.floor { stroke: var(--ink); stroke-dasharray: 5 4; }
.mark { color: var(--data); }
.mark.unheard { color: var(--fail); }
.mark.tone { color: var(--tone); }
.mark.audio { color: var(--soft); }
.mark rect, .mark text { fill: currentColor; font-weight: 600; }
.mark .box { fill: transparent; stroke: #fff; stroke-opacity: 0.55; stroke-width: 0.8; }
@media screen and (max-width: 720px) {
  body { padding: 16px 12px 32px; }
  h2 small, h3 small { display: block; margin: 0; }
  .roomy, .checks thead { display: none; }
  .checks tr { display: grid; grid-template-columns: 5em minmax(0, 1fr); padding: 5px 0; border-bottom: 1px solid var(--line); }
  .checks td { grid-column: 2; padding: 0; border: 0; overflow-wrap: anywhere; }
  .checks .result { grid-column: 1; }
  .checks .result + td { font-weight: 600; }
  .checks :is(.limit, .clause) { color: var(--soft); }
  .limit::before { content: "Limit: "; }
  .checks .clause:not(:empty)::before { content: "47 CFR "; }
}
@page { margin: 14mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 13px; print-color-adjust: exact; }
  figure, tr { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
  .wide { overflow: visible; }
  table { font-size: 11px; }
  th, td { padding-right: 6px; }
  .figures { font-size: 10px; }
  .figures td { white-space: normal; }
}
`;
