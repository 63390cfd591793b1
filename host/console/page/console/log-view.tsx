// The journal, the latest first: a row a hazard, or entry by entry.

import { useMemo, useRef, useState } from 'preact/hooks';
import type { Entry } from '../../../store/entry.js';
import type { HazardRecord } from '../../hazard-summary.js';
import { api, queryOf } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { useApi, useSettled } from '../shared/hooks.js';
import { act } from '../shared/sign-in.js';
import { EntryList } from './entry-list.js';
import { HazardList } from './hazard-list.js';
import { Card, Problem, useLive } from './parts.js';

type Page = { hazards: HazardRecord[]; beforeId: number | null } | { entries: Entry[] };

const PAGE_ROWS = 50;
/** The kinds of entry that each choice lists. */
const KINDS: Record<string, string> = {
  Hazards: '',
  'Every entry': '',
  Alarms: 'alarm,cleared',
  'What aired': 'airing,sent,interrupted,closed',
  'What people did': 'operator,reload,forwarded,aborted,explained,signed',
  WEA: 'wea',
};

const rowsOf = (page: Page): { id: number }[] => ('hazards' in page ? page.hazards : page.entries);
const olderThan = (page: Page): number | null | undefined =>
  'hazards' in page ? page.beforeId : page.entries[PAGE_ROWS - 1]?.id;

/** For one search. The first page follows the journal, and older ones are fetched on request. */
function Results({ route, query }: { route: string; query: string }) {
  const path = `${route}?${query}&limit=${PAGE_ROWS}`;
  const { value: first, error } = useApi<Page>(path, useLive().status.lastEntryId);
  const [older, setOlder] = useState<Page[]>([]);
  /** Rows that newer ones push off the first page stay, so that an open one is not taken from its reader. */
  const seen = useRef<Page[]>([]);
  const list = useMemo(() => {
    if (!first) return undefined;
    const [previous] = seen.current;
    const isJoined = previous && rowsOf(first).some(({ id }) => rowsOf(previous).some((row) => row.id === id));
    if (previous && !isJoined && older.length) setOlder([]);
    const kept = isJoined ? seen.current : [];
    const ids = new Set<number>();
    const rows = [first, ...kept, ...older].flatMap(rowsOf).filter(({ id }) => !ids.has(id) && ids.add(id));
    seen.current = ['hazards' in first ? { ...first, hazards: rows as HazardRecord[] } : { entries: rows as Entry[] }];
    const none = query ? 'Nothing matches.' : 'Nothing has been logged yet.';
    if ('hazards' in first) return <HazardList hazards={rows as HazardRecord[]} none={none} />;
    return rows.length ? <EntryList entries={rows as Entry[]} /> : <p class="empty">{none}</p>;
  }, [first, older, query]);
  const last = older.at(-1) ?? first;
  const beforeId = last && olderThan(last);
  const more = () => act(async () => setOlder([...older, await api<Page>('GET', `${path}&beforeId=${beforeId}`)]));
  return (
    <>
      <Problem error={error} />
      {list}
      {beforeId && <Button onPress={more}>Show older ones</Button>}
    </>
  );
}

export function LogView() {
  const [{ kind, search, since, until }, setFields] = useState({ kind: 'Hazards', search: '', since: '', until: '' });
  const set = (name: string) => (event: Event) => {
    const { value } = event.target as HTMLInputElement;
    setFields((fields) => ({ ...fields, [name]: value }));
  };
  const route = kind === 'Hazards' ? 'hazards' : 'log';
  const typed = useSettled(queryOf({ search: search.trim(), since, until }));
  const query = [typed, queryOf({ event: KINDS[kind] })].filter(Boolean).join('&');
  const exporter = (
    <a class="button small" href={`/api/${route}.csv?${query}`} download>
      Export CSV
    </a>
  );
  return (
    <Card title="Log" aside={exporter}>
      <search class="fields">
        <Field label="Search">
          {(link) => (
            <input
              {...link}
              type="search"
              maxLength={200}
              placeholder="An event, a county, a code"
              value={search}
              onInput={set('search')}
            />
          )}
        </Field>
        <Field label="From">
          {(link) => <input {...link} type="date" max={until || '9999-12-31'} value={since} onInput={set('since')} />}
        </Field>
        <Field label="To">
          {(link) => <input {...link} type="date" min={since} max="9999-12-31" value={until} onInput={set('until')} />}
        </Field>
        <Field label="Show">
          {(link) => (
            <select {...link} value={kind} onChange={set('kind')}>
              {Object.keys(KINDS).map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          )}
        </Field>
      </search>
      <Results key={`${route}?${query}`} route={route} query={query} />
    </Card>
  );
}
