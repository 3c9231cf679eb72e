import { computed, effect, signal, untracked } from '@preact/signals';
import { IsofrontError, type JobInfo, type View, type ViewInfo, type ViewOptions } from '../../index.ts';
import { describeError, describeUnit } from '../shell/wording.ts';
import { fieldOf, isReceiving, jobs, mayBeReading, shownJob, shownMap, showsTimes } from '../queue/jobs.ts';
import { changeLayers, layers, NO_LENGTHS } from './layers.ts';
import { attempt, notice } from '../shell/notice.ts';
import { answerMarks, placeTool, reading } from '../answers/place-tool.ts';
import { service } from '../shell/service.ts';

export const view = signal<View>();

/** What the canvas holds. */
export const viewInfo = signal<ViewInfo>({ picture: 'empty', renderer: 'webgpu' });

/** Why there is no view at all. */
export const viewMissing = signal<string>();

/** Counts the canvases. One that went to a worker cannot go to the next, so each view needs a new element. */
export const canvasNumber = signal(0);

/** Whether there is no WebGPU, so that the picture is one slice, seen face on. */
export const isFlat = computed(() => viewInfo.value.renderer === '2d');

/** What to write after a length in the picture. */
export const unitWords = computed(() => describeUnit(viewInfo.value.unit ?? 'units'));

/** What to write after a length in an answer. The picture knows the unit only of the field that it shows. */
export function unitOf(answer: JobInfo): string {
  return fieldOf(answer) ? unitWords.value : '';
}

/** Whether the picture is of the shown job, with or without a map on it. */
export const followsShown = computed(() => {
  const { jobId } = viewInfo.value;
  const followed = jobs.value?.find(({ id }) => id === jobId);
  return (followed?.field ?? jobId) === shownJob.value?.id;
});

/** How far to raise a mark on the ground, which the surface would otherwise hide. */
export const surfaceLift = computed(() => {
  const { grid, offset } = viewInfo.value;
  if (!grid || !offset || layers.value.scan !== 'surface') return 0;
  return offset.value + grid.spacing[2] / 2;
});

/** Whether the slice is all there is to draw. */
export const onlySlice = computed(() => isFlat.value || showsTimes.value);

/** The axis across a grid that is one node thick, which has only that slice. */
export const thinAxis = computed(() =>
  (['x', 'y', 'z'] as const).findLast((_, at) => viewInfo.value.grid?.size[at] === 1),
);

/** What to write after a value of the field. No file says in which unit of time its speeds are. */
export const valueWords = computed(() => (showsTimes.value ? 'time units' : unitWords.value));

/** The decimals that tell a tenth of a step, and at least two. */
function decimalsFor(step: number): number {
  return Math.min(Math.max(2, Math.ceil(1 - Math.log10(step))), 20);
}

/** The decimals of a length. */
export const decimals = computed(() =>
  decimalsFor(Math.min(...(viewInfo.value.grid?.spacing ?? [0.01]).map(Math.abs))),
);

/** The decimals of a value of the field. */
export const valueDecimals = computed(() =>
  showsTimes.value ? decimalsFor((viewInfo.value.legend?.contourStep ?? 1) / 10) : decimals.value,
);

/** A cancelled job is not drawn, however far its points had come. */
const shownId = computed(() => {
  const job = shownJob.value;
  return job && (!isReceiving(job) || mayBeReading(job)) && job.state !== 'cancelled' ? job.id : undefined;
});

const mapId = computed(() => shownMap.value?.id);

/** Until its field takes shape, the points are all that a job has to show. */
const onlyPoints = computed(() => {
  const job = shownJob.value;
  if (job?.state !== 'running' && job?.state !== 'queued') return false;
  return mayBeReading(job) || job.phase === 'read' || job.phase === 'seed' || !viewInfo.value.grid;
});

function viewOptions(): ViewOptions {
  const { scan, slice, axis, position, clearance, lowest, ...others } = layers.value;
  return {
    ...others,
    clearance: mapId.value ? lowest : clearance,
    points: scan === 'points' || onlyPoints.value,
    surface: scan === 'surface',
    slice: slice || onlySlice.value ? { axis: thinAxis.value ?? axis, position } : null,
  };
}

effect(() => {
  void shownId.value;
  untracked(() => {
    changeLayers(NO_LENGTHS);
    placeTool.value.clear();
  });
});

effect(() => {
  void mapId.value;
  reading.value = undefined;
});

const GIVEN_UP =
  'The picture was lost again and again, so it is switched off. Reload the page to bring it back.';

/** Drawing may itself be what brings the worker down. A job that does so fails sooner than this. */
const MOST_LOSSES = 6;

/** Views lost since the last finished picture. */
let losses = 0;

function hasCode(thrown: unknown, code: IsofrontError['code']): boolean {
  return thrown instanceof IsofrontError && thrown.code === code;
}

function replaceView(): void {
  view.value = undefined;
  viewInfo.value = { picture: 'empty', renderer: viewInfo.value.renderer };
  if (++losses < MOST_LOSSES) canvasNumber.value++;
  else viewMissing.value = GIVEN_UP;
}

/** Keeps a view on the shown job, until its worker dies. */
function steer(opened: View): void {
  const report = (thrown: unknown): void => {
    if (view.value === opened && !hasCode(thrown, 'worker-failed')) notice.value = describeError(thrown);
  };
  view.value = opened;
  const stops = [
    effect(() => void opened.set(viewOptions()).catch(report)),
    effect(
      () => void opened.set({ marks: [...answerMarks.value, ...placeTool.value.marks.value] }).catch(report),
    ),
    effect(() => void opened.show(mapId.value ?? shownId.value).catch(report)),
  ];
  opened.watch((info) => {
    if (view.value !== opened) return;
    if (info.error?.code === 'worker-failed') {
      for (const stop of stops) stop();
      opened.close().catch(report);
      replaceView();
    } else {
      if (info.picture === 'final') losses = 0;
      viewInfo.value = info;
    }
  });
}

/** Opens the page's one view on a new canvas. */
export async function connectView(canvas: HTMLCanvasElement): Promise<void> {
  // The notice already says why there is no service.
  const started = await service.catch(() => undefined);
  try {
    if (started) steer(await started.view(canvas));
  } catch (thrown) {
    if (hasCode(thrown, 'worker-failed')) replaceView();
    else viewMissing.value = describeError(thrown);
  }
}

/** Hands what is drawn at a place, in CSS pixels from the canvas's top left corner, to the tool in hand. */
export function pickAt(x: number, y: number): Promise<void> {
  const [id, tool] = [shownId.value, placeTool.value];
  return attempt(async () => {
    const place = await view.value?.probe(x, y);
    if (shownId.value === id && placeTool.value === tool) tool.pick(place);
  });
}
