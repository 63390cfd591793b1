// What the console and the WEA display share: colours, type, controls and dialogs.

export const BASE_STYLE = `
:root {
  --page: #f2f4f7; --card: #fff; --ink: #151b26; --soft: #546072; --line: #dde2ea; --edge: #8a94a5; --well: #eef1f5;
  --bar: #151b26; --accent: #1d56c9; --on-accent: #fff; --danger: #c62828;
  --good: #13683a; --good-bg: #dff5e7; --warn: #7d4e00; --warn-bg: #fdefcd;
  --bad: #b01e1e; --bad-bg: #fde5e3; --info: #1a4db3; --info-bg: #e2ebfd;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #0e1219; --card: #181e29; --ink: #e9edf4; --soft: #a3aebf; --line: #2a3342; --edge: #66738a; --well: #222a38;
    --bar: #05070b; --accent: #86aefb; --on-accent: #0b1526;
    --good: #7ddba2; --good-bg: #143323; --warn: #f4c769; --warn-bg: #3a2d0e;
    --bad: #ff9d96; --bad-bg: #431a1a; --info: #a3c1fc; --info-bg: #1a2b4d;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; background: var(--page); color: var(--ink); overflow-wrap: anywhere;
  font: 1rem/1.45 -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif;
}
h1, h2, h3, p, ul, ol, figure { margin: 0; padding: 0; }
ul, ol { list-style: none; }
a { color: var(--accent); }
small, .empty { color: var(--soft); }
code { font: .82em/1.5 var(--mono); }
audio { max-width: 100%; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
header :focus-visible { outline-color: #fff; }

button, .button, ::file-selector-button {
  min-height: 2.5em; padding: .45em 1em; border: 1px solid var(--edge); border-radius: .5em; cursor: pointer;
  background: var(--card); color: var(--ink); font: inherit; font-weight: 600; text-decoration: none;
  overflow-wrap: normal; touch-action: manipulation;
}
button:hover:enabled, .button:hover { filter: brightness(.94); }
button:disabled { opacity: .45; cursor: default; }
button.primary { background: var(--accent); border-color: var(--accent); color: var(--on-accent); }
button.danger { background: var(--danger); border-color: var(--danger); color: #fff; }
.actions { display: flex; flex-wrap: wrap; gap: .5em; align-items: center; justify-content: flex-end; }
.field { display: grid; grid-template-columns: minmax(0, 1fr); gap: .25em; align-content: start; min-width: 0; }
.field > span, legend { font-weight: 600; font-size: .9em; }
input:not([type=checkbox], [type=file]), select, textarea {
  width: 100%; min-height: 2.6em; padding: .5em .65em; border: 1px solid var(--edge); border-radius: .5em;
  background: var(--card); color: inherit; font: inherit;
}
form, dialog[open] { display: grid; gap: 1em; grid-template-columns: minmax(0, 1fr); }
.problem { color: var(--bad); }
.problem:empty { position: absolute; }
.banner { padding: .7em 1em; background: var(--danger); color: #fff; font-weight: 600; text-align: center; }

dialog {
  width: min(34em, 100vw - 1.5em); max-width: none; padding: 1.4em; border: 1px solid var(--line); border-radius: .9em;
  background: var(--card); color: inherit; box-shadow: 0 1em 3em #0005;
}
dialog::backdrop { background: #0b0f17a6; }
dialog h2 { font-size: 1.25em; line-height: 1.25; }
dialog audio { width: 100%; }
#toasts { position: fixed; z-index: 5; inset: auto 1em 1em; display: grid; justify-items: center; pointer-events: none; }
#toasts p { max-width: 40em; padding: .75em 1.1em; border-radius: .6em; background: #263041; color: #fff; box-shadow: 0 .3em 1.2em #0005; }
#toasts .bad { background: var(--danger); }
header { background: var(--bar); color: #fff; }
header img { width: 1.9em; height: 1.9em; }
header button { background: transparent; border-color: #5d687c; color: #fff; }
`;
