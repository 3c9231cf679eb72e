import type { JSX } from 'preact';
import { estimateField, type CloudInfo, type FieldEstimate } from '../../index.ts';
import { certaintyOf } from './certainty.ts';
import { jobOptions } from './settings.ts';
import { describeBytes, describeError, describeLengths } from '../shell/wording.ts';
import { Facts } from '../controls/facts.tsx';
import { Warnings } from '../controls/warnings.tsx';

/** The CPU engine holds no more, and few GPUs do. */
const LIKELY_LIMIT = 2 ** 31;

/** What the settings would make of a scan, or why they cannot be used. A scan whose box is unknown has no plan. */
export function planJob(info: CloudInfo | undefined): FieldEstimate | { doubt: string } | string | undefined {
  const options = jobOptions();
  if ((options.band ?? 1) <= 0) return '“Only within” must be above 0, or empty.';
  if ((options.voxelSize ?? 1) <= 0) return 'The grid spacing must be above 0, or empty.';
  if ((options.radius ?? 0) < 0) return 'The point radius cannot be below 0.';
  if (!info || certaintyOf(info) === 'guess') return undefined;
  try {
    return estimateField(info, options);
  } catch (thrown) {
    // A header may be wrong, so it is for the job to refuse the scan.
    return info.estimated ? { doubt: describeError(thrown) } : describeError(thrown);
  }
}

/** The grid, grid spacing and memory of the job about to start. */
export function JobPlan({ plan, unit }: { plan: FieldEstimate; unit?: string }): JSX.Element {
  const { grid, bytes, maxBytes, exportable } = plan;
  const [likely, most] = [bytes, maxBytes].map(describeBytes);
  const unbanded = jobOptions().band === undefined;
  const bound = bytes === maxBytes ? `At most ${most}` : `Roughly ${likely}, at most ${most}`;
  const facts = [
    ['Grid', grid.size.join(' × ')],
    ['Spacing', describeLengths([grid.spacing[0]], unit)],
    ['Memory', unbanded ? likely : bound],
  ];
  const warnings = [
    bytes > LIKELY_LIMIT &&
      'This is probably more than the device can hold. Choose a coarser grid, or a short distance under “Only within”.',
    !exportable && 'The result will be too large to download.',
  ];
  return (
    <>
      <Facts facts={facts} look="plan" />
      <Warnings warnings={warnings.filter((warning) => warning !== false)} />
    </>
  );
}
