// Entries of the journal, a row each.

import { fateOfIgnored } from '../../../station/record/fates.js';
import { sentence } from '../../../station/record/words.js';
import type { Entry } from '../../../store/entry.js';
import { Badge, HeaderCode, Player, When } from './parts.js';

/** With `since`, they are one hazard's, whose day, text and header need no repeating. */
export function EntryList({ entries, since }: { entries: Entry[]; since?: string }) {
  return (
    <ol class="entries">
      {entries.map((entry, index) => {
        const { id, time, event, source, header, reason, detail, audioId } = entry;
        const isTold = since && entries.findIndex((each) => each.header === header) < index;
        return (
          <li key={id}>
            <When time={time} beside={since} isExact />
            <Badge word={event === 'ignored' ? fateOfIgnored(entry) : event} />
            <div>
              <p>
                {source && <strong>{source} </strong>}
                {sentence(reason)}
              </p>
              {!isTold && <HeaderCode header={header} />}
              {!since && event === 'received' && typeof detail?.text === 'string' && <small>{detail.text}</small>}
              {audioId !== undefined && (!since || event === 'recorded') && <Player audioId={audioId} />}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
