import type { CloudInfo, PointInput } from '../core/cloud.ts';
import { perAxis } from '../core/grid/grid.ts';
import type { ReadOptions } from '../formats/points/point-reader.ts';
import { headerInfo } from './headers.ts';
import { withZipsOpened } from './open-input.ts';
import { passOver } from './pass.ts';
import { Scan } from './scan.ts';
import { meanColorOf } from './survey/colors.ts';
import { mergeFacts, solvingFrame } from './survey/merge.ts';
import { factsOf, type InputFacts, type Survey } from './survey/survey.ts';

/** A quick look reads a scan through only if it has no more points than this. */
const QUICK_POINTS = 200_000;

/** Reads one or more inputs through once, for the facts of the cloud that they make, unless those are stored. */
export async function inspectPoints(inputs: PointInput[], options: ReadOptions): Promise<CloudInfo> {
  const scan = await Scan.open(inputs, options);
  const { info } = await scan.cloud(0);
  await scan.settled();
  return info;
}

function estimated(from: CloudInfo['estimated'], info: CloudInfo, facts: InputFacts[]): CloudInfo {
  return { ...info, ...solvingFrame(facts, info).boxes, classes: undefined, estimated: from };
}

/** The same at once: for a large scan, from its headers and its first points. */
export async function inspectQuickly(given: PointInput[], options: ReadOptions): Promise<CloudInfo> {
  const inputs = await withZipsOpened(given, options);
  const claimed = await headerInfo(inputs, options);
  if (claimed && claimed.info.points <= QUICK_POINTS) return inspectPoints(inputs, options);
  const survey: Survey = { inputs: [] };
  let points = 0;
  for await (const { runs, input, reader, place, progress } of passOver(
    inputs,
    survey,
    {},
    { ...options, threads: undefined },
  )) {
    points += runs.reduce((sum, { positions }) => sum + positions.length / 3, 0);
    if (claimed && points > 0) {
      const { min, max } = claimed.info;
      const meanColor = meanColorOf(input.measure.colors);
      const centroid = perAxis((axis) => (min[axis] + max[axis]) / 2);
      return estimated(
        'header',
        { ...claimed.info, centroid, hasColor: meanColor !== undefined, ...(meanColor && { meanColor }) },
        claimed.facts,
      );
    }
    if (points <= QUICK_POINTS || progress >= 0.5 || !input.measure.extent) continue;
    const facts = [...survey.inputs.slice(0, place).map((each) => each.facts!), factsOf(input, reader, [])];
    return estimated('guess', { ...mergeFacts(facts, inputs), points: Math.round(points / progress) }, facts);
  }
  return inspectPoints(inputs, options);
}
