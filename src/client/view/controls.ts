import type { CameraMove } from '../../core/view/camera.ts';

/** Heights of the picture that one key press drags. */
const KEY_STEP = 0.04;
const KEY_ZOOM = 1.2;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** The logarithm of the zoom for a wheel's pixel, line and page. */
const WHEEL_ZOOM = [0.0015, 0.05, 0.5];

/** What the controls drive. */
interface Steering {
  move(move: CameraMove): void;
  fit(): void;
}

/** Turns mouse, touch and keys on the canvas into camera moves, until `signal` aborts. */
export function attachControls(canvas: HTMLCanvasElement, steering: Steering, signal: AbortSignal): void {
  canvas.style.touchAction = 'none';
  if (!canvas.hasAttribute('tabindex')) canvas.tabIndex = 0;
  attachPointers(canvas, steering, signal);
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    steering.move({ type: 'zoom', factor: Math.exp(-event.deltaY * WHEEL_ZOOM[event.deltaMode]) });
  };
  canvas.addEventListener('wheel', onWheel, { signal, passive: false });
  canvas.addEventListener('keydown', (event) => onKey(event, steering), { signal });
  canvas.addEventListener('dblclick', () => steering.fit(), { signal });
  canvas.addEventListener('contextmenu', (event) => event.preventDefault(), { signal });
}

function attachPointers(canvas: HTMLCanvasElement, steering: Steering, signal: AbortSignal): void {
  const pressed = new Map<number, PointerEvent>();
  const gap = (a: PointerEvent, b: PointerEvent): number =>
    Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));

  const onDown = (event: PointerEvent): void => {
    pressed.set(event.pointerId, event);
    // A pointer that a script made up cannot be captured.
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  const onMove = (event: PointerEvent): void => {
    const last = pressed.get(event.pointerId);
    if (!last) return;
    pressed.set(event.pointerId, event);
    // Each finger moves the centre of all fingers by its share.
    const span = Math.max(1, canvas.clientHeight) * pressed.size;
    const [x, y] = [(event.clientX - last.clientX) / span, (event.clientY - last.clientY) / span];
    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) steering.move({ type: 'zoom', factor: gap(event, other) / gap(last, other) });
    steering.move({ type: other || event.shiftKey || event.buttons !== 1 ? 'pan' : 'orbit', x, y });
  };
  canvas.addEventListener('pointerdown', onDown, { signal });
  canvas.addEventListener('pointermove', onMove, { signal });
  for (const type of ['pointerup', 'pointercancel'] as const)
    canvas.addEventListener(type, (event) => pressed.delete(event.pointerId), { signal });
}

function onKey(event: KeyboardEvent, steering: Steering): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const arrow = ARROWS[event.key];
  if (arrow)
    steering.move({ type: event.shiftKey ? 'pan' : 'orbit', x: arrow[0] * KEY_STEP, y: arrow[1] * KEY_STEP });
  else if (event.key === '+' || event.key === '=') steering.move({ type: 'zoom', factor: KEY_ZOOM });
  else if (event.key === '-') steering.move({ type: 'zoom', factor: 1 / KEY_ZOOM });
  else if (event.key === 'Home') steering.fit();
  else return;
  event.preventDefault();
}
