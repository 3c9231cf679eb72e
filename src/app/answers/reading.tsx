import type { JSX } from 'preact';
import { showsTimes } from '../queue/jobs.ts';
import { placeTool, reading, type Place } from './place-tool.ts';
import { decimals, valueDecimals, valueWords } from '../picture/view.ts';
import { IconButton } from '../controls/icon.tsx';

function Figures({ place: { position, distance } }: { place: Place }): JSX.Element {
  return (
    <dl>
      <div class="distance">
        <dt>{showsTimes.value ? 'Travel time' : 'Distance to the scan'}</dt>
        <dd>
          {Number.isFinite(distance)
            ? `${distance.toFixed(valueDecimals.value)} ${valueWords.value}`
            : showsTimes.value
              ? 'Not reached'
              : 'Not measured'}
        </dd>
      </div>
      {position.map((part, axis) => (
        <div key={axis}>
          <dt>{'XYZ'[axis]}</dt>
          <dd>{part.toFixed(decimals.value)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The place last read, or what the tool in hand asks for. */
export function Reading(): JSX.Element {
  const place = reading.value;
  const prompt = placeTool.value.prompt.value;
  return (
    <div class="readout" role="status">
      {prompt && <p class="hint prompt">{prompt}</p>}
      {place && (
        <div class="floating reading">
          {place === 'missed' ? <p>Nothing is drawn there.</p> : <Figures place={place} />}
          <IconButton icon="close" label="Clear the reading" onClick={() => (reading.value = undefined)} />
        </div>
      )}
    </div>
  );
}
