import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { placeTool } from '../answers/place-tool.ts';
import { pickAt } from './view.ts';

/** A press that strays further, in CSS pixels, is a drag. */
const CLICK_SLACK = 5;

type Handlers = Pick<
  JSX.IntrinsicElements['canvas'],
  'onPointerDown' | 'onPointerMove' | 'onPointerUp' | 'onKeyDown'
>;

/** The canvas's handlers that pick a place: a click or tap there, or Enter for the middle. */
export function usePicking(): Handlers {
  const press = useRef<PointerEvent | undefined>(undefined);
  return {
    onPointerDown: (event) =>
      void (press.current = event.isPrimary && event.button === 0 ? event : undefined),
    onPointerMove({ clientX, clientY }) {
      const start = press.current;
      if (start && Math.hypot(clientX - start.clientX, clientY - start.clientY) > CLICK_SLACK)
        press.current = undefined;
    },
    onPointerUp({ offsetX, offsetY }) {
      if (press.current) void pickAt(offsetX, offsetY);
      press.current = undefined;
    },
    onKeyDown({ key, currentTarget: canvas }) {
      if (key === 'Enter') void pickAt(canvas.clientWidth / 2, canvas.clientHeight / 2);
      if (key === 'Escape') placeTool.value.clear();
    },
  };
}
