// The journal, the latest first, with a search.

import type { Entry } from '../../store/entry.js';
import { api } from './api.js';
import { button, field, h } from './dom.js';
import { act, badge, card, empty, headerCode, player, sentence, type View, when } from './parts.js';

const PAGE = 100;
const TYPING_MS = 250;
const KINDS = {
  Everything: '',
  Received: 'received,recorded,wea',
  Decisions: 'rejected,ignored,duplicate,queued,held,forwarded,cancelled,updated,expired,aborted',
  Aired: 'airing,sent,interrupted,closed',
  Alarms: 'alarm,cleared',
  Operators: 'operator,reload,forwarded,aborted',
};

function drawEntry({ time, event, source, header, reason, detail, audioId }: Entry): HTMLElement {
  const text = event === 'received' && typeof detail?.text === 'string' && detail.text;
  const story = [
    h('p', {}, source && h('strong', {}, `${source} `), sentence(reason)),
    headerCode(header),
    text && h('small', {}, text),
    audioId !== undefined && player(audioId),
  ];
  return h('li', {}, when(time), badge(event), h('div', {}, story));
}

export function logView(): View {
  const search = h('input', { type: 'search', maxlength: 200, placeholder: 'A code, a place, a word from a reason' });
  const kind = h(
    'select',
    {},
    Object.entries(KINDS).map(([label, value]) => h('option', { value }, label)),
  );
  const list = h('ol', { class: 'log' });
  const none = empty('No entries match.');
  const more = button('Show older entries', () => act(() => load('older')), { hidden: true });
  /** Those in the list, whose elements stay put so that audio plays on. */
  let shown: Entry[] = [];
  let searches = 0;
  let listedId: number | undefined;
  let timer: number | undefined;

  async function load(which: 'afresh' | 'newer' | 'older'): Promise<void> {
    const turn = which === 'afresh' ? ++searches : searches;
    const given = {
      limit: PAGE,
      search: search.value.trim(),
      event: kind.value,
      beforeId: which === 'older' && shown.at(-1)?.id,
    };
    const query = new URLSearchParams(
      Object.entries(given).flatMap(([name, value]) => (value ? [[name, `${value}`]] : [])),
    );
    const { entries } = await api<{ entries: Entry[] }>('GET', `log?${query}`);
    if (turn !== searches) return;
    const newer = entries.filter(({ id }) => id > (shown[0]?.id ?? 0));
    if (which === 'older') {
      const older = entries.filter(({ id }) => id < (shown.at(-1)?.id ?? 0));
      shown.push(...older);
      list.append(...older.map(drawEntry));
      more.hidden = entries.length < PAGE;
    } else if (which === 'newer' && newer.length < PAGE) {
      shown.unshift(...newer);
      list.prepend(...newer.map(drawEntry));
    } else {
      shown = entries;
      list.replaceChildren(...entries.map(drawEntry));
      more.hidden = entries.length < PAGE;
    }
    none.hidden = shown.length > 0;
  }

  const oninput = () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => act(() => load('afresh')), TYPING_MS);
  };
  none.hidden = true;
  return {
    element: card(
      'Log',
      h('search', { class: 'fields', oninput }, field('Search', search), field('Show', kind)),
      list,
      none,
      more,
    ),
    async update({ lastEntryId }) {
      if (listedId !== lastEntryId) await load('newer');
      listedId = lastEntryId;
    },
  };
}
