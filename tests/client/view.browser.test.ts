import { expect, onTestFinished, test, vi } from 'vitest';
import { openView } from '../../src/client/view/view.ts';
import type { ViewEvent, ViewInfo, ViewOptions, ViewPort } from '../../src/core/view/view.ts';

/** A view whose worker side only notes what it is told. */
async function openNoted(canvas = document.createElement('canvas')) {
  document.body.append(canvas);
  onTestFinished(() => canvas.remove());
  const method = () => vi.fn((..._: unknown[]) => Promise.resolve());
  const port = {
    show: method(),
    resize: method(),
    move: method(),
    fit: method(),
    set: method(),
    close: method(),
    renderer: () => Promise.resolve('webgpu' as const),
    probe: () => Promise.resolve(undefined),
    png: () => Promise.resolve(new Uint8Array()),
  };
  let emit!: (event: ViewEvent) => void;
  const view = await openView(canvas, (_, onEvent): Promise<ViewPort> => {
    emit = onEvent;
    return Promise.resolve(port);
  });
  onTestFinished(() => view.close());
  return { canvas, port, view, emit };
}

test('follows the size of the canvas in device pixels', async () => {
  const { canvas, port } = await openNoted();
  expect(port.resize).toHaveBeenLastCalledWith(
    300 * devicePixelRatio,
    150 * devicePixelRatio,
    devicePixelRatio,
  );
  canvas.style.width = '200px';
  canvas.style.height = '120px';
  await vi.waitFor(
    () =>
      expect(port.resize).toHaveBeenLastCalledWith(
        200 * devicePixelRatio,
        120 * devicePixelRatio,
        devicePixelRatio,
      ),
    10_000,
  );
});

test('turns keys and the wheel into moves, until it is closed', async () => {
  const { canvas, port, view } = await openNoted();
  canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }));
  canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowDown', shiftKey: true }));
  canvas.dispatchEvent(new KeyboardEvent('keydown', { key: '+', ctrlKey: true }));
  canvas.dispatchEvent(new WheelEvent('wheel', { deltaY: -100 }));
  await view.close();
  canvas.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }));
  expect(port.move.mock.calls.flat()).toEqual([
    { type: 'orbit', x: -0.04, y: 0 },
    { type: 'pan', x: 0, y: 0.04 },
    { type: 'zoom', factor: expect.closeTo(1.16) as number },
  ]);
  await expect(view.fit()).rejects.toMatchObject({ code: 'closed' });
});

test('one finger turns, and two pan and pinch', async () => {
  const { canvas, port } = await openNoted();
  const touch = (type: string, pointerId: number, clientX: number) =>
    canvas.dispatchEvent(new PointerEvent(type, { pointerId, pointerType: 'touch', clientX, buttons: 1 }));
  touch('pointerdown', 1, 100);
  touch('pointermove', 1, 115);
  touch('pointerdown', 2, 145);
  touch('pointermove', 2, 175);
  touch('pointercancel', 2, 175);
  touch('pointermove', 1, 100);
  expect(port.move.mock.calls.flat()).toEqual([
    { type: 'orbit', x: 0.1, y: 0 },
    { type: 'zoom', factor: 2 },
    { type: 'pan', x: 0.1, y: 0 },
    { type: 'orbit', x: -0.1, y: 0 },
  ]);
});

test('tells a watcher the present state, then each new one', async () => {
  const { view, emit } = await openNoted();
  const seen: ViewInfo['picture'][] = [];
  const stop = view.watch(({ picture }) => seen.push(picture));
  emit({ type: 'info', info: { picture: 'draft' } });
  stop();
  emit({ type: 'info', info: { picture: 'final' } });
  expect(seen).toEqual(['empty', 'draft']);
});

test('refuses bad options, and a canvas that is in use', async () => {
  const { canvas, port, view } = await openNoted();
  for (const options of [
    { offset: NaN },
    { offset: '1' },
    { ofset: 1 },
    null,
    { slice: { axis: 'w', position: 0 } },
    { slice: 3 },
    { marks: [{ positions: [1, 2] }] },
    { marks: [{ positions: [1, 2, NaN] }] },
    { marks: [null] },
    { up: 'x' },
  ])
    await expect(view.set(options as ViewOptions)).rejects.toMatchObject({ code: 'invalid-argument' });
  expect(port.set).not.toHaveBeenCalled();
  await expect(openNoted(canvas)).rejects.toMatchObject({ code: 'invalid-argument' });
});
