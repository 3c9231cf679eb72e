import type { Bottleneck } from '../../core/errors.ts';
import type { Vehicle } from '../../core/job/route.ts';
import { drive, positionOf, type Drive, type Trip } from './drive.ts';

/** Nothing lower than this share of the vehicle, or than this many steps, is offered: it could pass between the points of a wall. */
const LOWEST_SHARE = 1 / 4;
const LOWEST_STEPS = 3;

const HEIGHT_SEARCHES = 12;
const WIDTH_SEARCHES = 3;

/** The last digit of three. */
function digitOf(length: number): number {
  return 10 ** (Math.floor(Math.log10(length)) - 2);
}

function roundedDown(length: number): number {
  const digit = digitOf(length);
  return Number((Math.floor(length / digit + 1e-6) * digit).toPrecision(3));
}

/** The tallest of one width that passes, from a height that does. A way's own headroom is tried first, as it is often the answer. */
async function tallest(
  trip: Trip,
  width: number,
  lowest: number,
  tooTall: number,
): Promise<Bottleneck | undefined> {
  let found = await drive(trip, { width, height: lowest });
  if (!found) return undefined;
  let [passes, fails] = [lowest, tooTall];
  let wasGuess = false;
  for (let search = 0; search < HEIGHT_SEARCHES && fails - passes > 1.5 * digitOf(passes); search++) {
    const own = roundedDown(Math.min(found.headroom.value, fails));
    const isGuess: boolean = own > passes && own < fails;
    const next = roundedDown(passes + digitOf(passes));
    const height = isGuess ? own : wasGuess ? next : Math.max(next, roundedDown((passes + fails) / 2));
    const way: Drive | undefined = await drive(trip, { width, height });
    if (way) [found, passes] = [way, height];
    else fails = height;
    wasGuess = isGuess && way !== undefined;
  }
  const place = found.headroom.value < Infinity ? found.headroom.place : found.clearance.place;
  return { place: positionOf(trip, place), width, height: passes };
}

/** The widest of one height that passes when it is asked for. */
async function widest(trip: Trip, height: number, tooWide: number): Promise<Bottleneck | undefined> {
  const found = await drive(trip, { width: 'widest', height });
  const { side } = trip.terrain.ground.cells;
  for (let search = 0; found && search < WIDTH_SEARCHES; search++) {
    const width = roundedDown(Math.min(found.width, tooWide) - search * side);
    if (width > 0 && width < tooWide && (await drive(trip, { width, height })))
      return { place: positionOf(trip, found.clearance.place), width, height };
  }
  return undefined;
}

/** For a vehicle that does not pass: a lower one and a narrower one that do, or failing those, one that is both. */
export async function bottlenecksOf(trip: Trip, { width, height }: Vehicle): Promise<Bottleneck[]> {
  const lowest = roundedDown(Math.max(LOWEST_SHARE * height, LOWEST_STEPS * trip.terrain.ground.step));
  const lower = (given: number | undefined): Promise<Bottleneck | undefined> | undefined =>
    given !== undefined && lowest < height ? tallest(trip, given, lowest, height) : undefined;
  const tooWide = width === 'widest' ? Infinity : width;
  const found = width === 'widest' ? [] : [await lower(width), await widest(trip, height, width)];
  if (!found.some(Boolean) && lowest < height) {
    const narrow = await widest(trip, lowest, tooWide);
    const low = await lower(narrow?.width);
    if (narrow && low) found.push(low, { ...low, place: narrow.place });
  }
  return found.filter((bottleneck) => bottleneck !== undefined);
}
