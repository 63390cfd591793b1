// The WEA display's layout, and the themes of the proposal's Appendix A. Every pair has a contrast of 7 to 1 or more.

export const DISPLAY_STYLE = `
[data-color=black] { --theme: #000; --on-theme: #fff; }
[data-color=purple] { --theme: #5b1a8f; --on-theme: #fff; }
[data-color=orange] { --theme: #ff9a2e; --on-theme: #000; }
[data-color=red] { --theme: #ad1414; --on-theme: #fff; }
[data-color=yellow] { --theme: #ffdc2e; --on-theme: #000; }
[data-color=blue] { --theme: #0f47a8; --on-theme: #fff; }
[data-color=green] { --theme: #0f5f2f; --on-theme: #fff; }
[data-color=grey] { --theme: #494f59; --on-theme: #fff; }
:root.contrast {
  --page: #000; --card: #000; --well: #000; --bar: #000; --ink: #fff; --soft: #fff; --line: #fff; --edge: #fff;
  --accent: #ffe81a; --on-accent: #000; --bad: #fff; color-scheme: dark;
}
.contrast [data-color] { --theme: #000; --on-theme: #fff; }
.contrast .band, .contrast header { border-bottom: 2px solid #fff; }

html { font-size: calc(var(--scale, 1) * clamp(1rem, 2.3vmin, 2rem)); }
/* RQMT-0240. */
body { display: flex; flex-direction: column; height: 100vh; height: 100dvh; -webkit-user-select: none; user-select: none; -webkit-touch-callout: none; }
@media print { main { display: none !important; } }

/* The controls stay where they are while the type grows. */
header { display: flex; align-items: center; gap: .4em; padding: .45em .8em; font-size: clamp(14px, 2.2vmin, 26px); }
header h1 { flex: 1; margin-left: .2em; font-size: 1.05em; line-height: 1.1; overflow-wrap: normal; }
header button { flex: none; min-width: 2.7em; min-height: 2.7em; padding: 0 .6em; }
#contrast::before { content: ""; display: block; width: 1.15em; height: 1.15em; margin: auto; border: 2px solid; border-radius: 50%; background: linear-gradient(90deg, currentColor 50%, transparent 50%); }
#contrast[aria-pressed=true] { background: #fff; color: #000; }
.banner button { margin-left: 1em; }
main { flex: 1; min-height: 0; overflow-y: auto; }

.band { display: flex; align-items: center; gap: .9em; padding: .8em 1.4rem; background: var(--theme); color: var(--on-theme); }
.band h2 { font-size: 1.25em; line-height: 1.15; overflow-wrap: break-word; }
.band > div { flex: 1; min-width: 0; }
.symbol { flex: none; width: 2.7em; height: 2.7em; fill: none; stroke: currentColor; stroke-width: 3.6; stroke-linecap: round; stroke-linejoin: round; overflow: visible; }
.text { white-space: pre-wrap; }
.text a { font-weight: 600; }
.text a[href^=tel] { white-space: nowrap; }

.alert { display: flex; flex-direction: column; height: 100%; background: var(--card); outline: 0; }
.alert .band { border-top: 1px solid #fff6; }
.alert .band h2 { font-size: 2em; }
.alert .symbol { width: 3.8em; height: 3.8em; }
.content { display: flex; flex: 1; gap: 1.4rem; min-height: 7rem; padding: 1.2rem 1.4rem; overflow-y: auto; outline-offset: -3px; }
.content .text { flex: 3; min-width: 0; line-height: 1.32; }
.content .short { font-size: 2.3rem; }
.content .medium { font-size: 1.6rem; }
.content .long { font-size: 1.1rem; }
.media { display: flex; flex: 2; flex-direction: column; gap: .6rem; min-width: 0; }
.media:empty { display: none; }
.media figure { display: flex; flex: 1 1 0; min-height: 5rem; overflow: hidden; border: 1px solid var(--line); border-radius: .6rem; background: var(--well); }
.media img { width: 100%; height: 100%; object-fit: contain; }
.media audio { flex: none; width: 100%; height: 2.4rem; }
.alert > .actions { padding: .7rem 1.4rem; border-top: 1px solid var(--line); }
.count { margin-right: auto; font-weight: 700; }
#acknowledge { min-width: 11em; font-size: 1.25em; }

.map { width: 100%; height: 100%; overflow: visible; }
.map .county { fill: var(--card); fill-rule: evenodd; stroke: var(--edge); }
.map .area { fill: #e5393555; stroke: #d32f2f; stroke-width: 3; stroke-linejoin: round; }
.contrast .map .area { fill: #ffe81a44; stroke: #ffe81a; }
.map .scale { fill: none; stroke: var(--ink); stroke-width: 2; }
.map circle { fill: var(--ink); stroke: var(--card); stroke-width: 3; }
.map text { fill: var(--soft); stroke: var(--card); stroke-width: 3; paint-order: stroke; font-size: 16px; text-anchor: middle; }
.map .here { fill: var(--ink); font-size: 18px; font-weight: 700; }

.rest, .panel, .history { display: grid; gap: .9rem; grid-template-columns: minmax(0, 1fr); }
.rest { max-width: 46rem; margin: 0 auto; padding: 1rem; }
nav, .choices { display: flex; }
nav button { flex: 1; }
nav button, .choices button { border-radius: 0; margin-left: -1px; }
:is(nav, .choices) button:first-child { border-radius: .5em 0 0 .5em; }
:is(nav, .choices) button:last-child { border-radius: 0 .5em .5em 0; }
:is(nav, .choices) button:focus-visible { z-index: 1; }
main [aria-pressed=true] { border-color: var(--ink); background: var(--ink); color: var(--card); }
@media (forced-colors: active) { [aria-pressed=true] { border-width: 4px; text-decoration: underline; } }
.idle { display: grid; justify-items: center; gap: .2rem; padding: 1.4rem 0; text-align: center; }
.idle time { font-size: 3rem; font-weight: 300; line-height: 1.15; }
.idle p { color: var(--soft); }
.panel > h2, .menu h2 { color: var(--soft); font-size: .85rem; letter-spacing: .06em; text-transform: uppercase; }
.past, .menu ul { overflow: hidden; border: 1px solid var(--line); border-radius: .7rem; background: var(--card); }
.past .band { padding: .6rem 1rem; cursor: pointer; outline-color: var(--on-theme); outline-offset: -5px; }
.past .band p { font-size: .88em; }
.past .band::after { content: ""; flex: none; width: .6em; height: .6em; border: solid; border-width: 0 2px 2px 0; rotate: 45deg; }
.past [open] .band::after { rotate: 225deg; }
.past > .band { cursor: default; }
.past > .band::after { display: none; }
.past .text, .past .media { padding: .8rem 1rem 0; }
.past .media figure { flex: none; height: 15rem; }
.past .actions { padding: .7rem 1rem; font-size: .88em; }
.menu h2 { margin: .6rem 0 .5rem; }
.menu li { display: flex; flex-wrap: wrap; align-items: center; justify-content: flex-end; gap: .4rem 1rem; min-height: 3.4rem; padding: .5rem 1rem; border-top: 1px solid var(--line); }
.menu li:first-child { border: 0; }
.menu li > span { flex: 1 1 9rem; }
.menu .depth-1 { padding-left: 2.1rem; }
.menu .depth-2 { padding-left: 3.2rem; }
.choices button { min-width: 3.6em; padding-inline: .7em; font-size: .9em; }

@media (max-height: 32rem) {
  .alert .band { padding-block: .5em; }
  .alert .band h2 { font-size: 1.5em; }
  .alert .symbol { width: 3em; height: 3em; }
  .content { padding-block: .7rem; }
  .content .short { font-size: 1.8rem; }
  .content .medium { font-size: 1.25rem; }
  .alert > .actions { padding-block: .5rem; }
  #acknowledge { font-size: 1.05em; }
}
@media (orientation: portrait) {
  .alert .band, .content, .alert > .actions { padding-inline: 1rem; }
  .alert .band h2 { font-size: 1.55em; }
  .alert .symbol { width: min(3.2em, 15vw); }
  .content { flex-direction: column; gap: 1rem; }
  .content .text { flex: none; }
  .content .short { font-size: 1.8rem; }
  .content .medium { font-size: 1.15rem; }
  .content .media { flex: 1 0 auto; }
  .content figure { min-height: 8rem; }
  #acknowledge { flex-basis: 100%; min-width: 0; }
}
`;
