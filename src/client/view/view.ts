import { IsofrontError, messageOf, toErrorRecord } from '../../core/errors.ts';
import type { ViewEvent, ViewInfo, ViewOptions, ViewPort, ViewProbe } from '../../core/view/view.ts';
import { attachControls } from './controls.ts';
import { checkViewOptions } from './options.ts';

/** A canvas on which the worker draws a job's field, over a transparent background. */
export interface View {
  /** Follows a job's field, while it is solved and after, from the home view. `undefined` clears the canvas. */
  show(jobId: string | undefined): Promise<void>;
  /** Changes how the field is drawn. */
  set(options: ViewOptions): Promise<void>;
  /** Returns to the home view, which holds all the points. */
  fit(): Promise<void>;
  /** What is drawn at this place, in CSS pixels from the canvas's top left corner. `undefined` for the background. */
  probe(x: number, y: number): Promise<ViewProbe | undefined>;
  /** The picture as a PNG, in full detail, with a transparent background. */
  toBlob(): Promise<Blob>;
  /** Calls `listener` now, and after every frame or failure to draw. Returns a function that stops it. */
  watch(listener: (info: ViewInfo) => void): () => void;
  /** Stops drawing and frees the view's memory. The canvas cannot be used again. */
  close(): Promise<void>;
}

type Connect = (canvas: OffscreenCanvas, onEvent: (event: ViewEvent) => void) => Promise<ViewPort>;

/** Hands the canvas to the worker through `connect`, then keeps it sized and steered. */
export async function openView(canvas: HTMLCanvasElement, connect: Connect): Promise<View> {
  const listeners = new Set<(info: ViewInfo) => void>();
  let latest: ViewInfo = { picture: 'empty', renderer: 'webgpu' };
  const publish = (info: ViewInfo): void => {
    latest = info;
    for (const listener of [...listeners]) listener(info);
  };
  const port = await connect(takeCanvas(canvas), ({ info }) =>
    publish({ ...info, renderer: latest.renderer }),
  );
  const renderer = await port.renderer();
  latest = { ...latest, renderer };

  const lifetime = new AbortController();
  const { signal } = lifetime;
  const send = (call: Promise<void>): void => {
    call.catch((thrown: unknown) => {
      if (!signal.aborted) publish({ ...latest, error: toErrorRecord(thrown) });
    });
  };
  followSize(canvas, (width, height) => send(port.resize(width, height, devicePixelRatio)), signal);
  attachControls(canvas, { move: (move) => send(port.move(move)), fit: () => send(port.fit()) }, signal);

  const openPort = (): ViewPort => {
    if (signal.aborted) throw new IsofrontError('closed', 'The view is closed. Open one on a new canvas.');
    return port;
  };
  return {
    show: async (jobId) => openPort().show(checkJobId(jobId)),
    set: async (options) => openPort().set(checkViewOptions(options)),
    fit: async () => openPort().fit(),
    probe: async (x, y) => openPort().probe(checkPixel(x), checkPixel(y)),
    toBlob: async () => new Blob([await openPort().png()], { type: 'image/png' }),
    watch(listener) {
      listeners.add(listener);
      listener(latest);
      return () => void listeners.delete(listener);
    },
    async close() {
      if (signal.aborted) return;
      lifetime.abort();
      listeners.clear();
      await port.close().catch((thrown: unknown) => {
        // A closed service took its views with it.
        if (toErrorRecord(thrown).code !== 'closed') throw thrown;
      });
    },
  };
}

function takeCanvas(canvas: HTMLCanvasElement): OffscreenCanvas {
  try {
    const offscreen = canvas.transferControlToOffscreen();
    // The bitmap follows the layout, so the layout must not follow the bitmap: it would grow for ever.
    canvas.style.contain = 'size';
    canvas.style.containIntrinsicSize = `${offscreen.width}px ${offscreen.height}px`;
    if (getComputedStyle(canvas).aspectRatio.includes('auto'))
      canvas.style.aspectRatio = `auto ${offscreen.width} / ${offscreen.height}`;
    return offscreen;
  } catch (cause) {
    const message = `A view needs a new <canvas> element, with no context and no other view (${messageOf(cause)}).`;
    throw new IsofrontError('invalid-argument', message, { cause });
  }
}

function followSize(
  canvas: HTMLCanvasElement,
  resize: (width: number, height: number) => void,
  signal: AbortSignal,
): void {
  const report = (): void =>
    resize(
      Math.round(canvas.clientWidth * devicePixelRatio),
      Math.round(canvas.clientHeight * devicePixelRatio),
    );
  const observer = new ResizeObserver(report);
  observer.observe(canvas);
  signal.addEventListener('abort', () => observer.disconnect());
  // A move to another screen changes the ratio but not the layout.
  const followRatio = (): void => {
    report();
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', followRatio, {
      once: true,
      signal,
    });
  };
  followRatio();
}

function checkJobId(jobId: unknown): string | undefined {
  if (jobId === undefined || typeof jobId === 'string') return jobId;
  throw new IsofrontError('invalid-argument', 'show takes the id of a job, or undefined.');
}

function checkPixel(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new IsofrontError('invalid-argument', 'probe takes x and y in CSS pixels, as finite numbers.');
}
