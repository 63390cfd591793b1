// The page's style sheet.

import { html } from './markup.js';

export const STYLE = html`
:root { color-scheme: light dark; --page: #fff; --ink: #1b2230; --soft: #5a6475; --line: #d8dde6; --field: #f3f5f9;
  --pass: #17703c; --fail: #b8231b; --unknown: #8a5a00; --data: #1763c6; --doubt: #ffd9a0; --tone: #8347c2; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161f; --ink: #e4e8f0; --soft: #9aa5b8; --line: #323a4a; --field: #1b212d;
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
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 12px 4px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
thead th { font-weight: 500; }
.figures td, .figures th + th { text-align: right; white-space: nowrap; }
.clause { white-space: nowrap; }
.result { font-weight: 600; }
.pass .result, .pass.result { color: var(--pass); }
.fail .result, .fail.result { color: var(--fail); }
.unknown .result { color: var(--unknown); }
tr.fail { background: color-mix(in srgb, var(--fail) 8%, transparent); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 3px 20px; margin: 12px 0; }
dd { margin: 0; }
svg { display: block; width: 100%; min-width: 760px; font-size: 12px; }
svg text { fill: var(--soft); }
.tick { stroke: var(--soft); stroke-width: 0.6; }
.field { fill: var(--field); }
.doubt { fill: var(--doubt); }
svg .letter { fill: var(--ink); font-size: 13px; text-anchor: middle; }
.dots { fill: none; stroke: var(--data); stroke-width: 2.4; stroke-linecap: round; }
.direct { stroke: var(--data); stroke-width: 6; }
.late { stroke: var(--unknown); }
.floor { stroke: var(--ink); stroke-dasharray: 5 4; }
.mark { color: var(--data); }
.mark.unheard { color: var(--fail); }
.mark.tone { color: var(--tone); }
.mark.audio { color: var(--soft); }
.mark rect, .mark text { fill: currentColor; font-weight: 600; }
.mark .box { fill: transparent; stroke: #fff; stroke-opacity: 0.55; stroke-width: 0.8; }
@media print { figure, tr { break-inside: avoid; } svg { min-width: 0; } }
`;
