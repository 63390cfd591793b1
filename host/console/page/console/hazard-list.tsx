// Hazards, a row each. A row opens to its text, its audio, a map and every decision.

import { useState } from 'preact/hooks';
import type { HazardRecord } from '../../../station/record/row.js';
import type { Step } from '../../../station/record/steps.js';
import { placesInBrief, sentence, stepInWords } from '../../../station/record/words.js';
import type { HazardStory } from '../../routes/hazards.js';
import { AreaFigure } from '../shared/area-map.js';
import { useApi } from '../shared/hooks.js';
import { EntryList } from './entry-list.js';
import { Badge, Player, Problem, useLive, When } from './parts.js';

const MAX_STEPS_SHOWN = 5;
const MAX_NAMED_PLACES = 4;

/** Closed, a row has the first and the latest steps. That a hazard simply ran out is said by its `until`. */
function Steps({ hazard: { steps, time }, isOpen }: { hazard: HazardRecord; isOpen: boolean }) {
  const minuteOf = (step?: Step) => step && `${step.time.slice(0, 16)} ${step.is} ${step.locations}`;
  // A warning and its follow-up leave the queue together.
  const told = steps.filter(
    (step, index) => isOpen || (step.is !== 'ran-out' && minuteOf(step) !== minuteOf(steps[index - 1])),
  );
  const hidden = isOpen ? 0 : Math.max(0, told.length - MAX_STEPS_SHOWN);
  const lines = told.map((step, index) => (
    <small key={index} class="step" data-step={step.is}>
      <When time={step.time} beside={time} /> {stepInWords(step, isOpen ? undefined : MAX_NAMED_PLACES)}
    </small>
  ));
  if (hidden) lines.splice(1, hidden + 1, <small class="step">… {hidden + 1} more</small>);
  return <>{lines}</>;
}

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
  const { time, name, significance, places, watchedCount, until, sources, notified, sounded, outcome } = hazard;
  return (
    <li class={outcome === 'elsewhere' ? outcome : undefined} data-significance={significance}>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          <When time={time} />
          <span class="what">
            <strong>{name}</strong>
            <small>
              {places.length > 0 && `${placesInBrief(places, Math.min(watchedCount, MAX_NAMED_PLACES))} · `}
              {until && significance !== 'test' && (
                <>
                  until <When time={until} beside={time} /> ·{' '}
                </>
              )}
              from {sources.join(', ')}
              {notified && ' · notified'}
              {sounded && ' · sounded'}
            </small>
            <Steps hazard={hazard} isOpen={isOpen} />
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
