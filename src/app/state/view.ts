import { computed, effect, signal } from '@preact/signals';
import { IsofrontError, type View, type ViewInfo } from '../../index.ts';
import { describeError } from '../wording.ts';
import { shownJob } from './jobs.ts';
import { attempt } from './notice.ts';
import { service } from './service.ts';

export const view = signal<View>();

/** What the canvas holds. */
export const viewInfo = signal<ViewInfo>({ picture: 'empty' });

/** Why there is no view at all. */
export const viewMissing = signal<string>();

/** How far from the points the surface is drawn, in grid steps. */
export const offsetSteps = signal(1);

/** The grid step of the field in the picture, in its scan's units. */
export const gridStep = computed(() => viewInfo.value.grid?.spacing[0]);

const shownId = computed(() => shownJob.value?.id);

const NO_WEBGPU =
  'This browser has no WebGPU, so it cannot show the 3D picture. You can still make and download distance fields.';

/** Opens the page's one view, and keeps it on the shown job. */
export async function connectView(canvas: HTMLCanvasElement): Promise<void> {
  try {
    const opened = await (await service).view(canvas);
    opened.watch((info) => (viewInfo.value = info));
    effect(() => {
      const id = shownId.value;
      void attempt(() => opened.show(id));
    });
    effect(() => {
      const offset = offsetSteps.value === 1 || !gridStep.value ? 'auto' : offsetSteps.value * gridStep.value;
      void attempt(() => opened.set({ offset }));
    });
    view.value = opened;
  } catch (thrown) {
    const noAdapter = thrown instanceof IsofrontError && thrown.code === 'webgpu-unavailable';
    viewMissing.value = noAdapter ? NO_WEBGPU : describeError(thrown);
  }
}
