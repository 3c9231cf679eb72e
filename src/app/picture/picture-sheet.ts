import type { ViewInfo } from '../../index.ts';
import { describeLengths } from '../shell/wording.ts';

/** Sizes are in CSS pixels. */
const LONGEST_BAR = 130;
const MARGIN = 14;
const LINE = 20;
const RAMP = { width: 320, height: 10 };

/** A scale bar of 1, 2 or 5 times a power of ten: that length, and its width in CSS pixels. */
export function scaleBar(unitsPerPixel: number): { length: number; width: number } {
  const room = LONGEST_BAR * unitsPerPixel;
  const power = 10 ** Math.floor(Math.log10(room));
  const length = power * ([5, 2].find((times) => times * power <= room) ?? 1);
  return { length, width: length / unitsPerPixel };
}

/** The share of the legend's bar that lies below the clearance. */
export function markedShare({ min, max }: NonNullable<ViewInfo['legend']>, clearance: number | null): number {
  return clearance === null ? 0 : Math.min(Math.max((clearance - min) / (max - min), 0), 1);
}

interface Notes extends Pick<ViewInfo, 'legend' | 'unitsPerPixel'> {
  /** Lines of text that say what the picture shows. */
  lines: string[];
  unit: string;
  /** The unit of the legend. */
  valueUnit: string;
  clearance: number | null;
  /** The picture's width on screen, in CSS pixels. */
  width: number;
}

/** A picture on white, with its words, scale bar and legend under it, as a PNG for a report. */
export async function pictureSheet(picture: Blob, notes: Notes): Promise<Blob> {
  const { lines, legend, unitsPerPixel, unit, width } = notes;
  const image = await createImageBitmap(picture);
  const ratio = image.width / width;
  const footer = LINE * (lines.length + (legend ? 3.5 : 1.5)) + MARGIN;
  const sheet = new OffscreenCanvas(image.width, image.height + Math.ceil(footer * ratio));
  const pen = sheet.getContext('2d')!;
  pen.fillStyle = '#fff';
  pen.fillRect(0, 0, sheet.width, sheet.height);
  pen.drawImage(image, 0, 0);
  pen.setTransform(ratio, 0, 0, ratio, MARGIN * ratio, image.height);
  image.close();

  const room = width - 2 * MARGIN;
  pen.font = '13px system-ui, sans-serif';
  pen.fillStyle = '#17212a';
  for (const line of lines) {
    pen.translate(0, LINE);
    pen.fillText(line, 0, 0, room);
  }
  pen.translate(0, LINE);
  if (unitsPerPixel) {
    const bar = scaleBar(unitsPerPixel);
    pen.fillRect(0, -6, bar.width, 3);
    pen.fillText(`${describeLengths([bar.length])} ${unit}`, bar.width + 8, 0);
  }
  if (legend) {
    const across = Math.min(RAMP.width, room);
    pen.fillText(describeLengths([legend.min]), 0, 2 * LINE);
    pen.textAlign = 'center';
    if (!legend.skyColor)
      pen.fillText(`lines every ${describeLengths([legend.contourStep])}`, across / 2, 2 * LINE);
    pen.textAlign = 'right';
    pen.fillText(`${describeLengths([legend.max])} ${notes.valueUnit}`, across, 2 * LINE);
    const ramp = pen.createLinearGradient(0, 0, across, 0);
    legend.colors.forEach((color, at) => ramp.addColorStop(at / (legend.colors.length - 1), color));
    pen.fillStyle = ramp;
    pen.fillRect(0, MARGIN, across, RAMP.height);
    pen.fillStyle = legend.clearanceColor;
    pen.fillRect(0, MARGIN, across * markedShare(legend, notes.clearance), RAMP.height);
  }
  return sheet.convertToBlob();
}
