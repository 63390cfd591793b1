// The month's record, for a terminal, a spreadsheet or a printer.

import { ASSETS } from '../../console/generated/assets.js';
import type { Line, RecordRow, RecordSheet, RecordTable } from '../../station/record/sheet.js';
import { csvLine } from '../../store/csv.js';
import { print } from '../print.js';

const textOf = (line: Line): string => (typeof line === 'string' ? line : line.header);
/** The headings of a row's cells. */
const headingsOf = ({ columns }: RecordTable, { cells }: RecordRow): string[] => columns.slice(-cells.length);

export function printSheet({ title, facts, tables }: RecordSheet): void {
  const line = (text: string) => print(false, {}, text);
  line(title);
  line(facts);
  for (const table of tables) {
    line('');
    line(table.title);
    for (const row of table.rows) {
      line(`  ${row.title}${row.duty ? `: ${row.duty.words}` : ''}`);
      for (const [index, cell] of row.cells.entries()) {
        const label = row.cells.length > 1 ? `${headingsOf(table, row)[index]}: ` : '';
        for (const [at, each] of cell.entries()) line(`    ${at ? ' '.repeat(label.length) : label}${textOf(each)}`);
      }
      for (const remark of row.remarks) line(`    ${remark}`);
    }
    if (table.note) line(`  ${table.note}`);
  }
}

export function sheetCsv({ tables }: RecordSheet): string {
  const rows = tables.flatMap((table) => [
    ...table.rows.map((row) => [
      table.title,
      row.title,
      row.duty?.words,
      row.cells
        .flatMap((cell, index) =>
          cell.length ? `${headingsOf(table, row)[index]}: ${cell.map(textOf).join(' ')}` : [],
        )
        .join('; '),
      row.remarks.join(' '),
    ]),
    ...(table.note ? [[table.title, '', '', '', table.note]] : []),
  ]);
  return [['section', 'item', 'result', 'details', 'remarks'], ...rows].map(csvLine).join('');
}

const escaped = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
const lineHtml = (line: Line): string =>
  typeof line === 'string' ? `<p>${escaped(line)}</p>` : `<code>${escaped(line.header)}</code>`;

function rowHtml({ title, duty, cells, remarks }: RecordRow): string {
  const result = duty ? `<td class="result ${duty.status}">${duty.words}</td>` : '';
  const rest = cells.map(
    (cell, index) => `<td>${[...cell, ...(index === cells.length - 1 ? remarks : [])].map(lineHtml).join('')}</td>`,
  );
  return `<tr><th scope="row">${escaped(title)}</th>${result}${rest.join('')}</tr>`;
}

function tableHtml({ title, columns, rows, note }: RecordTable): string {
  const heading = columns.map((name) => `<th scope="col">${escaped(name)}</th>`).join('');
  const table = `<table><thead><tr>${heading}</tr></thead><tbody>\n${rows.map(rowHtml).join('\n')}\n</tbody></table>`;
  return `<section><h2>${escaped(title)}</h2>${rows.length ? table : ''}${note && lineHtml(note)}</section>`;
}

/** One file, which loads nothing. */
export const sheetHtml = ({ title, facts, tables }: RecordSheet): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escaped(title)}</title>
<style>${ASSETS['sheet.css']}</style>
</head>
<body>
<main class="record">
<h1>${escaped(title)}</h1>
${lineHtml(facts)}
${tables.map(tableHtml).join('\n')}
</main>
</body>
</html>
`;
