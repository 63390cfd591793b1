// The station's counties, chosen by a search.

import { useRef, useState } from 'preact/hooks';
import type { FoundPlace } from '../../../same/place-search.js';
import { queryOf } from '../shared/api.js';
import { Button, Field } from '../shared/controls.js';
import { useApi, useSettled } from '../shared/hooks.js';

type Results = { places: FoundPlace[]; total: number };

interface Props {
  /** Codes or names. */
  chosen: string[];
  /** Of the search field. */
  label?: string;
  problem?: string;
  onAdd(place: FoundPlace): void;
  onRemove(place: string): void;
}

function Chosen({ place, onRemove }: { place: string; onRemove(): void }) {
  const isCode = /^\d{5,6}$/.test(place);
  const { value } = useApi<Results>(isCode && `places?search=${place.padStart(6, '0')}`);
  const name = value?.places[0]?.name ?? place;
  return (
    <li>
      {name}
      <Button aria-label={`Remove ${name}`} onPress={onRemove} />
    </li>
  );
}

function adviceOn({ places, total }: Results): string | undefined {
  if (!total) return 'Nothing has that name. Try the county, or a ZIP code.';
  if (places[0]?.near) return 'Nothing has exactly that name. Check the spelling and the state.';
  if (total > places.length) return `${total} counties match. Add the state to narrow them.`;
  return total > 1 ? 'Several counties match. Choose the one that you mean.' : undefined;
}

export function PlacePicker({ chosen, label, problem, onAdd, onRemove }: Props) {
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim());
  const { value, error, isStale } = useApi<Results>(search !== '' && `places?${queryOf({ search })}`);
  const input = useRef<HTMLInputElement>(null);
  const results = typed.trim() && search === typed.trim() && !isStale ? value : undefined;
  function add(place: FoundPlace): void {
    if (!chosen.includes(place.code) && !chosen.includes(place.name)) onAdd(place);
    setTyped('');
    input.current?.focus();
  }
  function enter(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !typed) return;
    event.preventDefault();
    if (results?.total === 1 && results.places[0] && !results.places[0].near) add(results.places[0]);
  }
  return (
    <div class="wide places">
      {chosen.length > 0 && (
        <ul class="chips" aria-label="Your places">
          {chosen.map((place) => (
            <Chosen key={place} place={place} onRemove={() => onRemove(place)} />
          ))}
        </ul>
      )}
      <Field
        label={label ?? (chosen.length ? 'Add another place' : 'Find your place')}
        hint="A county, a town or a ZIP code. Towns are from GeoNames (CC BY 4.0)."
        problem={error?.message ?? problem}
      >
        {(link) => (
          <input
            {...link}
            ref={input}
            type="search"
            maxLength={100}
            autocomplete="off"
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            onKeyDown={enter}
          />
        )}
      </Field>
      {results && results.total > 0 && (
        <ul class="results">
          {results.places.map((place) => (
            <li key={place.code}>
              <Button onPress={() => add(place)}>
                {place.name} <small>{place.via}</small>
              </Button>
            </li>
          ))}
        </ul>
      )}
      <small role="status">{results && adviceOn(results)}</small>
    </div>
  );
}
