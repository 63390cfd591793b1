// An alert's area over county lines.

import type { AreaMap } from '../../map.js';
import { useApi } from './hooks.js';
import { WORDS, type Words } from './words.js';

/** Nothing, if there is no map at `path`. */
export function AreaFigure({ path, words = WORDS.en }: { path: string; words?: Words }) {
  const { value: map, error } = useApi<AreaMap>(path);
  if (!map) return error ? null : <figure />;
  const { width, height, area, counties, towns, credit, here, scale } = map;
  return (
    <figure>
      <svg class="map" viewBox={`0 0 ${width} ${height}`} role="img" aria-label={words.map}>
        {counties.map(({ path: d }) => (
          <path key={d} d={d} class="county" />
        ))}
        {area.map((d) => (
          <path key={d} d={d} class="area" />
        ))}
        {counties.map(
          ({ name, label }) =>
            label && (
              <text key={`${label}`} x={label[0]} y={label[1]} class="county-name">
                {name}
              </text>
            ),
        )}
        {towns.map(({ name, at, label }) => (
          <g key={`${label.at}`} class="town">
            {at && <rect x={at[0] - 2.5} y={at[1] - 2.5} width={5} height={5} />}
            <text x={label.at[0]} y={label.at[1]} text-anchor={label.anchor}>
              {name}
            </text>
          </g>
        ))}
        {towns.length > 0 && (
          <text x={width - 4} y={height - 4} class="credit">
            {credit}
          </text>
        )}
        {here && (
          <>
            <circle cx={here[0]} cy={here[1]} r={7} />
            <text x={here[0]} y={here[1] - 15} class="here">
              {words.here}
            </text>
          </>
        )}
        <path d={`M16 ${height - 22}v6h${scale.pixels}v-6`} class="scale" />
        <text x={16 + scale.pixels / 2} y={height - 24}>
          {scale.miles} mi
        </text>
      </svg>
    </figure>
  );
}
