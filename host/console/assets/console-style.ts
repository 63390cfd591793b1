// The console's layout.

export const CONSOLE_STYLE = `
html { font-size: 97%; overflow-y: scroll; }
header { position: sticky; top: 0; z-index: 2; }
.bar, main { max-width: 80rem; margin: 0 auto; }
.bar { display: flex; align-items: center; gap: 0 .8rem; min-height: 3.7rem; padding: 0 1.3rem; white-space: nowrap; }
.bar button { min-height: 2.2em; padding-block: .25em; }
.bar button.primary { background: #fff; border-color: #fff; color: #151b26; }
h1 { font-size: 1.2rem; letter-spacing: .02em; }
.lamp {
  order: 1; padding: .2em .7em; border-radius: .35em; background: #d32f2f; color: #fff; box-shadow: 0 0 1em #f44a;
  font-size: .85em; font-weight: 700; letter-spacing: .08em; text-decoration: none; text-transform: uppercase;
}
.clock { order: 2; color: #c3cbd9; font-variant-numeric: tabular-nums; }
.clock + span { order: 3; }
nav { display: flex; flex: 1; align-self: stretch; margin-left: 1rem; overflow-x: auto; scrollbar-width: none; }
nav a {
  display: flex; align-items: center; gap: .35em; padding: 3px .85rem 0; border-bottom: 3px solid transparent;
  color: #c3cbd9; font-weight: 600; text-decoration: none;
}
nav a:hover, nav a[aria-current] { color: #fff; }
nav a[aria-current] { border-color: #ef5350; }
nav a:focus-visible { outline-offset: -4px; }
nav b { padding: 0 .45em; border-radius: 1em; background: #d32f2f; color: #fff; font-size: .8em; }

main { padding: 1.3rem; }
main.stale { opacity: .55; }
.columns { display: grid; grid-template-columns: minmax(0, 1fr) 23rem; gap: 1rem; align-items: start; }
.stack, .top, .card, .card > div:not([class]), .rows li { display: grid; grid-template-columns: minmax(0, 1fr); }
.stack, .top { gap: 1rem; }
.top { grid-column: 1 / -1; }
.top:empty, [role=status]:empty:not(#toasts) { position: absolute; }
.narrow { max-width: 48rem; margin: 0 auto; }
.card { gap: .75rem; padding: 1.1rem 1.25rem; border: 1px solid var(--line); border-radius: .8rem; background: var(--card); }
.card > div:not([class]) { gap: .75rem; }
.card > button { justify-self: start; }
.card h2 { color: var(--soft); font-size: .8rem; letter-spacing: .07em; text-transform: uppercase; }
h3 { font-size: 1.35rem; line-height: 1.25; }
.row { display: flex; align-items: center; justify-content: space-between; gap: .5rem .8rem; }
.row > button, .row > audio { flex: none; }
.wrap, .row:has(audio) { flex-wrap: wrap; }
.rows li { gap: .35rem; padding: .7rem 0; border-top: 1px solid var(--line); }
.rows li:first-child { padding-top: 0; border: 0; }
.rows li:last-child { padding-bottom: 0; }
strong small { font-weight: 400; }
small { font-size: .88em; }
time { white-space: nowrap; font-variant-numeric: tabular-nums; }
button.small { min-height: 2em; padding: .15em .7em; font-size: .88em; white-space: nowrap; }
button.risky { border-color: var(--bad); color: var(--bad); }
.meta { display: flex; flex-wrap: wrap; align-items: center; gap: .2rem .8rem; color: var(--soft); font-size: .92em; }
code.header { justify-self: start; padding: .1em .45em; border-radius: .3em; background: var(--well); color: var(--ink); white-space: pre-wrap; }
.badge {
  flex: none; padding: .12em .65em; border-radius: 1em; background: var(--well); color: var(--soft);
  font-size: .82em; font-weight: 600; white-space: nowrap;
}
.badge.good { background: var(--good-bg); color: var(--good); }
.badge.warn, .caution { background: var(--warn-bg); color: var(--warn); }
.badge.bad { background: var(--bad-bg); color: var(--bad); }
.badge.info { background: var(--info-bg); color: var(--info); }
.caution { padding: .6em .8em; border-radius: .5em; font-size: .92em; }

.card.demo { display: flex; flex-wrap: wrap; align-items: center; padding-block: .8rem; border-color: transparent; background: var(--info-bg); }
.demo p { flex: 1 1 20rem; }
.card.notice { display: block; padding-block: .8rem; border-color: transparent; background: var(--warn-bg); color: var(--warn); text-decoration: none; }
.card.alarms { border-color: var(--bad); background: var(--bad-bg); }
.card.alarms h2, .card.live h2 { color: var(--bad); }
.alarms small { color: inherit; }
.card.live { border-color: var(--danger); box-shadow: 0 0 0 1px var(--danger); }
.phases { display: grid; grid-template-columns: repeat(4, 1fr); gap: .25rem; font-size: .85em; font-weight: 600; text-align: center; }
.phases li { padding: .3em 0; border-radius: .35em; background: var(--well); color: var(--soft); }
.phases li[aria-current] { background: var(--danger); color: #fff; }
progress, .meter { flex: 1; min-width: 0; height: .65rem; border: 0; border-radius: .35rem; overflow: hidden; background: var(--well); appearance: none; }
progress::-webkit-progress-bar { background: var(--well); }
progress::-webkit-progress-value { background: var(--danger); }
progress::-moz-progress-bar { background: var(--danger); }
.elapsed, .level, .due { font-variant-numeric: tabular-nums; white-space: nowrap; }
.rows .actions { margin-top: .2rem; }
.due { margin-right: auto; color: var(--warn); font-weight: 600; }
.level { width: 4.8em; color: var(--soft); font-size: .88em; text-align: right; }
.meter { position: relative; background: linear-gradient(90deg, #2e9e5b 80%, #e5a50a 80% 95%, #d32f2f 95%) 0 / calc(100% - 1px) no-repeat; }
.meter::before { content: ""; position: absolute; inset: 0 0 0 var(--level, 0%); background: var(--line); }
.meter::after { content: ""; position: absolute; inset: 0 auto 0 calc(var(--peak, 0%) - 2px); width: 2px; background: var(--ink); }
@media (prefers-reduced-motion: no-preference) { .meter::before, .meter::after { transition: left .3s linear; } }

.fields { display: flex; flex-wrap: wrap; gap: .8rem; }
.fields > * { flex: 1 1 8rem; }
.fields > :first-child { flex: 4 1 16rem; }
fieldset { display: flex; flex-wrap: wrap; gap: .3rem 1.2rem; min-width: 0; margin: 0; padding: 0; border: 0; }
legend { margin-bottom: .25em; padding: 0; }
.check { display: flex; align-items: center; gap: .5em; }
.check input { width: 1.2em; height: 1.2em; margin: 0; accent-color: var(--accent); }
input[type=file] { min-width: 0; max-width: 100%; font: inherit; }
::file-selector-button { margin-right: .7em; }
.log li { display: grid; grid-template-columns: 8.2rem 6.2rem minmax(0, 1fr); gap: .3rem .6rem; align-items: baseline; padding: .55rem 0; border-top: 1px solid var(--line); }
.log li > div { display: grid; gap: .3rem; justify-items: start; }
.log time { color: var(--soft); font-size: .9em; }
.log .badge { justify-self: start; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .6rem .6rem .6rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; overflow-wrap: break-word; }
thead th { color: var(--soft); font-size: .85em; }
textarea.editor { height: max(16rem, 100vh - 23rem); font: .93rem/1.5 var(--mono); resize: vertical; }
.verdict li { display: flex; align-items: baseline; gap: .6rem; margin-bottom: .3rem; }
.fine { color: var(--good); }
.drop { display: grid; gap: .3rem; padding: 2.2rem 1rem; border: 2px dashed var(--edge); border-radius: .7rem; text-align: center; cursor: pointer; }
.drop:hover, .drop.over, .drop:focus-within { border-color: var(--accent); background: var(--info-bg); }
.card:has(iframe) .drop { padding-block: .8rem; }
.unseen { position: absolute; width: 1px; opacity: 0; }
iframe { width: 100%; height: 80vh; border: 1px solid var(--line); border-radius: .5rem; background: #fff; }

@media (max-width: 62rem) {
  .bar { flex-wrap: wrap; padding: .55rem .8rem 0; column-gap: .6rem; }
  h1 { margin-right: auto; }
  nav { order: 4; flex: 1 0 100%; height: 2.9rem; margin: 0; justify-content: space-between; overflow-x: auto; }
  nav a { padding-inline: .25rem; font-size: .92em; }
  .columns { grid-template-columns: minmax(0, 1fr); }
}
@media (max-width: 40rem) {
  main { padding: .8rem; }
  .card { padding: 1rem; }
  .lamp:not([hidden]) ~ .clock { display: none; }
  .clock { font-size: .9em; }
  .demo .actions, .demo button { flex: 1 1 auto; }
  .demo button { padding-inline: .6em; }
  .due { flex-basis: 100%; }
  .rows .actions button { flex: 1; }
  .log li { grid-template-columns: 1fr auto; }
  .log li > div { grid-column: 1 / -1; }
  table { font-size: .88em; }
  td time { display: block; white-space: normal; }
  /* A phone zooms in on a field with smaller type. */
  input:not([type=checkbox], [type=file]), select, textarea, textarea.editor { font-size: 16px; }
}
@media print { header { position: static; background: none; color: #000; } nav, button { display: none; } body { background: none; } }
`;
