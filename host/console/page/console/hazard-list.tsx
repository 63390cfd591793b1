// Hazards, a row each. A row opens to its text, its audio, a map and every decision.

import { useState } from 'preact/hooks';
import { sentence } from '../../../station/tell/month-tables.js';
import type { HazardRecord } from '../../hazard-summary.js';
import { placesInBrief } from '../../outcomes.js';
import type { HazardStory } from '../../routes/hazards.js';
import { AreaFigure } from '../shared/area-map.js';
import { useApi } from '../shared/hooks.js';
import { EntryList } from './entry-list.js';
import { Badge, Player, Problem, useLive, When } from './parts.js';

function Story({ hazard }: { hazard: HazardRecord }) {
  const { id, time, text, places, ending, audioId } = hazard;
  const { value, error } = useApi<HazardStory>(`hazards/${id}`, useLive().status.lastEntryId);
  return (
    <div class="story">
      <div class="overview">
        <div>
          <p>{text ?? sentence(hazard.reason)}</p>
          {places.length > 2 && <small>{places.join('; ')}</small>}
          {ending && <small>It is no longer in force: {ending}.</small>}
          {audioId && <Player audioId={audioId} label="Play the message" />}
        </div>
        {places.length > 0 && <AreaFigure path={`hazards/${id}/map`} />}
      </div>
      <Problem error={error} />
      {value && <EntryList entries={value.entries} since={time} />}
    </div>
  );
}

function HazardRow({ hazard }: { hazard: HazardRecord }) {
  const [isOpen, setOpen] = useState(false);
  const { time, name, significance, places, until, sources, notified, outcome } = hazard;
  return (
    <li class={outcome === 'elsewhere' ? outcome : undefined} data-significance={significance}>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          <When time={time} />
          <span class="what">
            <strong>{name}</strong>
            <small>
              {places.length > 0 && `${placesInBrief(places)} · `}
              {until && significance !== 'test' && (
                <>
                  until <When time={until} beside={time} /> ·{' '}
                </>
              )}
              from {sources.join(', ')}
              {notified && ' · notice sent'}
            </small>
          </span>
          <Badge word={outcome} />
        </summary>
        {isOpen && <Story hazard={hazard} />}
      </details>
    </li>
  );
}

export const HazardList = ({ hazards, none }: { hazards: HazardRecord[]; none: string }) =>
  hazards.length ? (
    <ol class="hazards">
      {hazards.map((hazard) => (
        <HazardRow key={hazard.id} hazard={hazard} />
      ))}
    </ol>
  ) : (
    <p class="empty">{none}</p>
  );
