import type { JSX } from 'preact';
import { showsTimes } from '../queue/jobs.ts';
import { placeTool, reading, type Place } from './place-tool.ts';
import { describeRoom } from './room.ts';
import { decimals, unitWords, valueDecimals, valueWords } from '../picture/view.ts';
import { IconButton } from '../controls/icon.tsx';

/** What was read at a place, and its value. */
function quantityAt({ distance, headroom }: Place): [string, string] {
  if (headroom === Infinity) return ['Headroom', 'Open sky'];
  if (Number.isNaN(headroom)) return ['Headroom', 'Not mapped'];
  if (headroom !== undefined)
    return ['Headroom', `${describeRoom(headroom, decimals.value)} ${unitWords.value}`];
  const [quantity, unknown] = showsTimes.value
    ? ['Travel time', 'Not reached']
    : ['Distance to the scan', 'Not measured'];
  return [
    quantity,
    Number.isFinite(distance) ? `${distance.toFixed(valueDecimals.value)} ${valueWords.value}` : unknown,
  ];
}

function Figures({ place }: { place: Place }): JSX.Element {
  const [quantity, value] = quantityAt(place);
  return (
    <dl>
      <div class="distance">
        <dt>{quantity}</dt>
        <dd>{value}</dd>
      </div>
      {place.position.map((part, axis) => (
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
