import { pictureSheet } from './picture-sheet.ts';
import { saveAs } from '../answers/downloads.ts';
import { showsTimes } from '../queue/jobs.ts';
import { layers } from './layers.ts';
import { decimals, isFlat, unitWords, valueWords, view, viewInfo } from './view.ts';

/** Saves the picture, which is `width` CSS pixels wide on screen, with all that is needed to read it. */
export async function savePicture(name: string, width: number): Promise<void> {
  if (!view.value || viewInfo.value.picture === 'empty') throw new Error('There is no picture to save yet.');
  const picture = await view.value.toBlob();
  const { offset, slice, legend, unitsPerPixel } = viewInfo.value;
  const { scan } = layers.value;
  const isMap = legend?.skyColor !== undefined;
  const clearance = layers.value[isMap ? 'lowest' : 'clearance'];
  const [unit, valueUnit] = [unitWords.value, valueWords.value];
  const length = (value: number): string => `${value.toFixed(decimals.value)} ${unit}`;
  const lines = [name];
  if (offset && scan === 'surface' && !isFlat.value)
    lines.push(`Surface at ${length(offset.value)} from the scan`);
  if (slice)
    lines.push(
      `${showsTimes.value ? 'Travel time' : 'Distance to the scan'} at ${slice.axis.toUpperCase()} = ${length(slice.position)}`,
    );
  if (slice && clearance !== null)
    lines.push(
      showsTimes.value
        ? `Marked: sooner than ${clearance} ${valueUnit}`
        : `Marked: closer than ${length(clearance)}`,
    );
  if (isMap) lines.push('Headroom over the ground. Pale blue: open sky');
  if (isMap && clearance !== null) lines.push(`Marked: lower than ${length(clearance)}`);
  saveAs(
    await pictureSheet(picture, { lines, unit, valueUnit, legend, unitsPerPixel, clearance, width }),
    name,
    'png',
  );
}
