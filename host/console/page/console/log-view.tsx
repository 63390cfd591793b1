// The journal, the latest first: a row a hazard, or entry by entry.

import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { HazardRecord } from '../../../station/record/row.js';
import type { Entry } from '../../../store/entry.js';
import { api, queryOf } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { useApi, useSettled, useWindowEvent } from '../shared/hooks.js';
import { act } from '../shared/sign-in.js';
import { EntryList } from './entry-list.js';
import { HazardList } from './hazard-list.js';
import { Card, Problem, useLive } from './parts.js';

type Page = { hazards: HazardRecord[]; beforeId: number | null } | { entries: Entry[] };

const PAGE_ROWS = 50;
/** Each choice, by its name in the address. */
const KINDS = [
  { show: '', title: 'Hazards', route: 'hazards', filter: {} },
  { show: 'aired', title: 'Hazards that aired', route: 'hazards', filter: { aired: 'yes' } },
  { show: 'not-aired', title: 'What did not air', route: 'hazards', filter: { aired: 'no' } },
  { show: 'entries', title: 'Every entry', route: 'log', filter: {} },
  { show: 'alarms', title: 'Alarms', route: 'log', filter: { event: 'alarm,cleared' } },
  { show: 'airings', title: 'Each airing', route: 'log', filter: { event: 'airing,sent,interrupted,closed' } },
  {
    show: 'people',
    title: 'What people did',
    route: 'log',
    filter: { event: 'operator,reload,forwarded,aborted,explained,signed' },
  },
  { show: 'wea', title: 'WEA', route: 'log', filter: { event: 'wea' } },
] as const;

function fieldsInAddress() {
  const given = new URLSearchParams(location.hash.replace(/^[^?]*/, ''));
  const day = (name: string) => /^\d{4}-\d\d-\d\d$/.exec(given.get(name) ?? '')?.[0] ?? '';
  return { search: given.get('search') ?? '', since: day('since'), until: day('until'), show: given.get('show') ?? '' };
}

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
    const unmatched = olderThan(older.at(-1) ?? first) ? 'None of the latest matches.' : 'Nothing matches.';
    const none = query ? unmatched : 'Nothing has been logged yet.';
    if ('hazards' in first) {
      const hazards = (rows as HazardRecord[]).toSorted((a, b) => b.time.localeCompare(a.time));
      return <HazardList hazards={hazards} none={none} />;
    }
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
  const [fields, setFields] = useState(fieldsInAddress);
  const { search, since, until } = fields;
  const set = (name: string) => (event: Event) => {
    const { value } = event.target as HTMLInputElement;
    setFields((before) => ({ ...before, [name]: value }));
  };
  const { show, route, filter } = KINDS.find((kind) => kind.show === fields.show) ?? KINDS[0];
  const typed = useSettled(queryOf({ search: search.trim(), since, until }));
  const query = [typed, queryOf(filter)].filter(Boolean).join('&');
  // The address holds the search, so that a reload, Back or a link shows the same rows.
  const address = queryOf({ search, since, until, show });
  useEffect(() => {
    if (location.hash.startsWith('#log')) history.replaceState(history.state, '', address ? `#log?${address}` : '#log');
  }, [address]);
  useWindowEvent('hashchange', () => setFields(fieldsInAddress()));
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
            <select {...link} value={show} onChange={set('show')}>
              {KINDS.map((kind) => (
                <option key={kind.show} value={kind.show}>
                  {kind.title}
                </option>
              ))}
            </select>
          )}
        </Field>
      </search>
      <Results key={`${route}?${query}`} route={route} query={query} />
    </Card>
  );
}
