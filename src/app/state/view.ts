import { computed, effect, signal } from '@preact/signals';
import { IsofrontError, type View, type ViewInfo } from '../../index.ts';
import { describeError } from '../wording.ts';
import { isReceiving, shownJob } from './jobs.ts';
import { notice } from './notice.ts';
import { service } from './service.ts';

export const view = signal<View>();

/** What the canvas holds. */
export const viewInfo = signal<ViewInfo>({ picture: 'empty' });

/** Why there is no view at all. */
export const viewMissing = signal<string>();

/** Counts the canvases. One that went to a worker cannot go to the next, so each view needs a new element. */
export const canvasNumber = signal(0);

/** How far from the points the surface is drawn, in grid steps. */
export const offsetSteps = signal(1);

/** The grid step of the field in the picture, in its scan's units. */
export const gridStep = computed(() => viewInfo.value.grid?.spacing[0]);

const shownId = computed(() =>
  shownJob.value && !isReceiving(shownJob.value) ? shownJob.value.id : undefined,
);

const NO_WEBGPU =
  'This browser has no WebGPU, so it cannot show the 3D picture. You can still make and download distance fields.';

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
  viewInfo.value = { picture: 'empty' };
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
    effect(() => void opened.show(shownId.value).catch(report)),
    effect(() => {
      const offset = offsetSteps.value === 1 || !gridStep.value ? 'auto' : offsetSteps.value * gridStep.value;
      opened.set({ offset }).catch(report);
    }),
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
    else viewMissing.value = hasCode(thrown, 'webgpu-unavailable') ? NO_WEBGPU : describeError(thrown);
  }
}
