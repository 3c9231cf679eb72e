import { pictureSheet } from '../picture-sheet.ts';
import { saveAs } from './downloads.ts';
import { layers } from './layers.ts';
import { decimals, isFlat, unitWords, view, viewInfo } from './view.ts';

/** Saves the picture, which is `width` CSS pixels wide on screen, with all that is needed to read it. */
export async function savePicture(name: string, width: number): Promise<void> {
  if (!view.value || viewInfo.value.picture === 'empty') throw new Error('There is no picture to save yet.');
  const picture = await view.value.toBlob();
  const { offset, slice, legend, unitsPerPixel } = viewInfo.value;
  const { scan, clearance } = layers.value;
  const unit = unitWords.value;
  const length = (value: number): string => `${value.toFixed(decimals.value)} ${unit}`;
  const lines = [name];
  if (offset && scan === 'surface' && !isFlat.value)
    lines.push(`Surface at ${length(offset.value)} from the scan`);
  if (slice) lines.push(`Distance to the scan at ${slice.axis.toUpperCase()} = ${length(slice.position)}`);
  if (slice && clearance !== null) lines.push(`Marked: closer than ${length(clearance)}`);
  saveAs(await pictureSheet(picture, { lines, unit, legend, unitsPerPixel, clearance, width }), name, 'png');
}
