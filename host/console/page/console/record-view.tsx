// The month's record, where the cause of a miss or an outage is recorded and a week is signed off.

import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Matter, MonthRecord } from '../../../station/record/month.js';
import { type Line, type RecordRow, type RecordTable, recordSheet } from '../../../station/record/sheet.js';
import { api, queryOf } from '../shared/api.js';
import { Button, DialogForm, Field } from '../shared/controls.js';
import { ask } from '../shared/dialogs.js';
import { useApi } from '../shared/hooks.js';
import { signedIn } from '../shared/sign-in.js';
import { Badge, Problem, toneOf, useLive } from './parts.js';

/** So that someone who signs several weeks types it once. */
let lastName = '';

function addToRecord(title: string, yes: string, path: string, about: object, fields: ComponentChildren) {
  function submit(data: FormData): Promise<void> {
    lastName = String(data.get('name'));
    return signedIn(() => api('POST', path, { ...about, name: lastName, cause: data.get('cause') ?? undefined }));
  }
  return ask(title, (close) => (
    <DialogForm yes={yes} submit={submit} close={close}>
      {fields}
      <Field label="Your name" hint="This goes into the journal, and cannot be changed or removed.">
        {(link) => <input {...link} name="name" required maxLength={80} autocomplete="name" defaultValue={lastName} />}
      </Field>
    </DialogForm>
  ));
}

const explain = (month: string, { period, subject }: Matter, what: string) =>
  addToRecord(
    'Record the cause',
    'Record it',
    'record/causes',
    { month, period, subject },
    <Field label="Cause" hint={`${what}. Say what you found, and what was done about it (47 CFR 11.35).`}>
      {(link) => <textarea {...link} name="cause" rows={3} required maxLength={1000} />}
    </Field>,
  );

const sign = (month: string, week: string, title: string) =>
  addToRecord(
    'Sign off the week',
    'Sign off',
    'record/signatures',
    { month, week },
    <p>{title}: I have reviewed its tests, and the cause of each miss is recorded. It cannot change after this.</p>,
  );

const drawLine = (line: Line) => (typeof line === 'string' ? <p>{line}</p> : <code>{line.header}</code>);

function Row({ month, table, row }: { month: string; table: RecordTable; row: RecordRow }) {
  const { title, duty, cells, remarks, matter } = row;
  const headings = table.columns.slice(-cells.length);
  return (
    <tr>
      <th scope="row">{title}</th>
      {duty && (
        <td class="result">
          <Badge word={duty.words} tone={toneOf(duty.status)} />
        </td>
      )}
      {cells.map((cell, index) => (
        <td key={headings[index]} data-heading={cells.length > 1 && cell.length ? headings[index] : undefined}>
          {cell.map(drawLine)}
          {index === cells.length - 1 && remarks.map(drawLine)}
          {index === cells.length - 1 && matter && (
            <Button class="small" onPress={() => explain(month, matter, `${table.title}: ${title}`)}>
              {remarks.length ? 'Add to the cause' : 'Record the cause'}
            </Button>
          )}
        </td>
      ))}
    </tr>
  );
}

function Table({ month, table }: { month: string; table: RecordTable }) {
  const { title, columns, rows, note, week } = table;
  const isUnexplained = rows.some(({ matter, remarks }) => matter && !remarks.length);
  return (
    <section class="card" aria-label={title}>
      <h3>{title}</h3>
      {rows.length > 0 && (
        <table>
          <thead>
            <tr>
              {columns.map((name) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <Row key={index} month={month} table={table} row={row} />
            ))}
          </tbody>
        </table>
      )}
      {note && (
        <div class="row wrap">
          <p class={week?.signature ? 'fine' : 'empty'}>
            {note}
            {week?.isOver && isUnexplained && <span class="screen-only"> Record the cause of each miss first.</span>}
          </p>
          {week?.isOver && !week.signature && (
            <Button class="small primary" isOff={isUnexplained} onPress={() => sign(month, week.week, title)}>
              Sign off the week
            </Button>
          )}
        </div>
      )}
    </section>
  );
}

function stepped(month: string, by: number): string {
  const date = new Date(`${month}-15`);
  date.setUTCMonth(date.getUTCMonth() + by);
  return date.toISOString().slice(0, 7);
}

/** Some browsers make it a plain text field, so it holds whatever is being typed. */
function MonthField({ month, onMonth }: { month: string; onMonth(month: string): void }) {
  const [typed, setTyped] = useState(month);
  useEffect(() => setTyped(month), [month]);
  function take({ currentTarget: { value } }: { currentTarget: HTMLInputElement }): void {
    setTyped(value);
    if (/^2\d{3}-(0[1-9]|1[0-2])$/.test(value)) onMonth(value);
  }
  return <input type="month" aria-label="Month" placeholder="2026-06" value={typed} onInput={take} />;
}

export function RecordView() {
  const [wanted, setWanted] = useState('');
  const { value: record, error } = useApi<MonthRecord>(
    `record?${queryOf({ month: wanted })}`,
    useLive().status.lastEntryId,
  );
  // The frame draws again at each poll, and a month may have a thousand rows.
  const sheet = useMemo(() => {
    if (!record) return undefined;
    const { tables, ...heading } = recordSheet(record);
    return {
      ...heading,
      tables: tables.map((table) => <Table key={table.title} month={record.month} table={table} />),
    };
  }, [record]);
  if (!record || !sheet) return <Problem error={error} />;
  const month = wanted || record.month;
  return (
    <div class="stack record" data-month={record.month}>
      <section class="card" aria-label="The month's record">
        <div class="row wrap">
          <div>
            <h2 aria-live="polite">{sheet.title}</h2>
            <small>{sheet.facts}</small>
          </div>
          <div class="actions">
            <Button aria-label="The month before" onPress={() => setWanted(stepped(month, -1))}>
              ←
            </Button>
            <MonthField month={month} onMonth={setWanted} />
            <Button
              aria-label="The month after"
              isOff={record.to > record.madeAt}
              onPress={() => setWanted(stepped(month, 1))}
            >
              →
            </Button>
            <Button onPress={() => print()}>Print</Button>
          </div>
        </div>
        <Problem error={error} />
      </section>
      {sheet.tables}
    </div>
  );
}
