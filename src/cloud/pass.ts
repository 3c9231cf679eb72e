import type { PointInput, ScanCursor } from '../core/cloud.ts';
import { IsofrontError } from '../core/errors.ts';
import { boxesMeet, type Box } from '../core/grid/grid.ts';
import { HelperLost, inOrder, ONE_THREAD } from '../core/threads.ts';
import { TimeSlicer } from '../core/time-slicer.ts';
import type { PointRun, ReadOptions } from '../formats/points/point-reader.ts';
import { readChunk, type ReadChunk, type ScanChunk, type ScanReader } from './chunks.ts';
import { blamed, openInput } from './open-input.ts';
import { lonePointOf } from './survey/absent.ts';
import { solvingFrame } from './survey/merge.ts';
import {
  addChunk,
  chunksIn,
  claimedFacts,
  factsOf,
  indexEntry,
  type InputSurvey,
  type Survey,
} from './survey/survey.ts';

/** Which chunks a pass is to give. It also reads all that the survey lacks. */
export interface PassPlan {
  /** The chunks before this are not wanted. Without it, none is. */
  from?: ScanCursor;
  /** Whether a chunk in this box, in the file's coordinates, can matter. */
  matters?: (box: Box, place: number) => boolean;
}

/** A chunk that has been read. */
export interface PassStep {
  runs: PointRun[];
  input: InputSurvey;
  reader: ScanReader;
  place: number;
  next: ScanCursor;
  /** Whether the survey has only just got it. */
  isNew: boolean;
  isWanted: boolean;
  /** From 0 to 1. */
  progress: number;
}

/** The next chunk of an input, or without one, the input's end. */
interface Item {
  place: number;
  reader: ScanReader;
  warnings: string[];
  chunk?: {
    number: number;
    body: ScanChunk;
    isNew: boolean;
    isWanted: boolean;
    isElsewhere: boolean;
    isLone?: boolean;
  };
}

/** An input's one point at the scanner is held back until it is known to be the only one, and then makes a last chunk. */
function loneChunk(run: PointRun, number: number, isNew: boolean, isWanted: boolean): Item['chunk'] {
  return { number, body: { ...run, progress: 1 }, isNew, isWanted, isElsewhere: false, isLone: true };
}

function changed(): IsofrontError {
  return new IsofrontError('read-failed', 'The file changed while it was read. Choose it again.');
}

/** A file whose index misplaces one chunk may have misplaced those that were passed over. */
function checkBox(chunk: ScanChunk, read: ReadChunk | undefined): void {
  const [box, found] = ['box' in chunk ? chunk.box : undefined, read?.measure?.extent];
  if (box && found?.min.some((low, axis) => low < box.min[axis] || found.max[axis] > box.max[axis])) {
    const message =
      'The octree of the COPC file does not match its points, so a part of it cannot be read alone. Solve the whole file first, or export it again.';
    throw new IsofrontError('corrupt-file', message);
  }
}

/** Whether a box in a file's coordinates lies outside `within`, as far as its header tells. */
function missesOf(reader: ScanReader, within: Box | undefined): (box: Box) => boolean {
  const claim = within && reader.claimed?.box && claimedFacts(reader);
  const frame = claim && solvingFrame([claim], claim.info);
  return (box) => frame !== undefined && !boxesMeet(frame.boxOf(box), within!);
}

/** Opens one input after another, and lists the chunks that are to be decoded. One that the index rules out is not even opened. */
async function* itemsOf(
  inputs: PointInput[],
  survey: Survey,
  { from, matters }: PassPlan,
  options: ReadOptions,
): AsyncGenerator<Item> {
  for (let place = 0; place < inputs.length; place++) {
    const input = (survey.inputs[place] ??= { measure: { dropped: 0 }, index: [] });
    const [known, isWhole] = [chunksIn(input), input.facts !== undefined];
    const isDue = (number: number): boolean =>
      from !== undefined && (place > from[0] || (place === from[0] && number >= from[1]));
    const isWanted = (number: number): boolean => {
      const box = indexEntry(input, number);
      return isDue(number) && (number >= known || (box !== undefined && matters?.(box, place) !== false));
    };
    let last = isWhole ? known - 1 : Infinity;
    while (isWhole && last >= 0 && !isWanted(last)) last--;
    if (last < 0) continue;
    try {
      const reader = await openInput(inputs, place, options, (share) =>
        options.onProgress?.((place + share / 2) / inputs.length),
      );
      const warnings: string[] = [];
      const misses = missesOf(reader, options.within);
      let number = 0;
      for await (const body of reader.read((warning) => warnings.push(warning))) {
        options.signal?.throwIfAborted();
        const isElsewhere = number >= known && 'box' in body && body.box !== undefined && misses(body.box);
        const chunk = { number, body, isNew: number >= known, isWanted: isWanted(number), isElsewhere };
        if (chunk.isNew || chunk.isWanted) yield { place, reader, warnings, chunk };
        if (number++ === last) break;
      }
      const lone = isWhole && number === last && lonePointOf(input.measure.absent);
      if (lone) yield { place, reader, warnings, chunk: loneChunk(lone, number++, false, true) };
      if (number < Math.min(known, last + 1)) throw changed();
      if (!isWhole) yield { place, reader, warnings };
    } catch (error) {
      throw blamed(error, inputs, place, options.signal);
    }
  }
}

/** One pass over a scan. Helpers decode its chunks, which come out, and go into the survey, in their order. */
export async function* passOver(
  inputs: PointInput[],
  survey: Survey,
  plan: PassPlan,
  options: ReadOptions,
): AsyncGenerator<PassStep> {
  const { threads = ONE_THREAD, signal } = options;
  // A reader that has its bytes in hand never waits, so nothing would be drawn or heard until it ends.
  const slicer = new TimeSlicer(signal);

  async function decode(item: Item): Promise<Item & { read?: ReadChunk }> {
    const { chunk } = item;
    if (!chunk) return item;
    const { body, isNew, number, isLone = false } = chunk;
    const everyPoint = isLone || options.everyPoint === true || inputs[item.place].type === 'arrays';
    const isWholeInput = number === 0 && body.progress === 1;
    if (chunk.isElsewhere) return item;
    if ('load' in body && (body.progress < 1 || inputs.length > 1)) threads.start();
    try {
      return { ...item, read: await readChunk(body, { measures: isNew, everyPoint, isWholeInput }, options) };
    } catch (error) {
      throw error instanceof HelperLost ? error : blamed(error, inputs, item.place, signal);
    }
  }

  for await (const item of inOrder(threads, itemsOf(inputs, survey, plan, options), decode)) {
    signal?.throwIfAborted();
    const input = survey.inputs[item.place];
    const lone = !item.chunk && lonePointOf(input.measure.absent);
    const { place, reader, warnings, chunk, read } = lone
      ? await decode({ ...item, chunk: loneChunk(lone, chunksIn(input), true, plan.from !== undefined) })
      : item;
    try {
      const points = read?.runs.reduce((sum, { positions }) => sum + positions.length / 3, 0);
      if (chunk?.isNew) addChunk(input, reader, read);
      else if (chunk && points !== indexEntry(input, chunk.number)?.points) throw changed();
      if (chunk?.isNew) checkBox(chunk.body, read);
      if (!item.chunk) {
        if (input.tally !== undefined) reader.tally?.finish(input.tally, (warning) => warnings.push(warning));
        input.facts = factsOf(input, reader, warnings);
      }
    } catch (error) {
      throw blamed(error, inputs, place, signal);
    }
    if (!chunk) continue;
    const { number, body, isNew, isWanted } = chunk;
    yield {
      runs: read?.runs ?? [],
      input,
      reader,
      place,
      next: [place, number + 1],
      isNew,
      isWanted,
      progress: (place + body.progress) / inputs.length,
    };
    if (slicer.isDue) await slicer.yield();
  }
}
