import { useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { openFiles } from './draft.ts';
import { onDevicePage } from '../device/page.ts';

/** Takes a file dropped anywhere on the page, and says so while one is dragged over it. */
export function DropOverlay(): JSX.Element | null {
  // Every element that the pointer crosses sends its own enter and leave.
  const depth = useSignal(0);

  useEffect(() => {
    const mounted = new AbortController();
    const onFiles = (
      type: 'dragenter' | 'dragleave' | 'dragover' | 'drop',
      handle?: (files: File[]) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle?.([...event.dataTransfer.files]);
      };
      addEventListener(type, listener, { signal: mounted.signal });
    };
    onFiles('dragenter', () => depth.value++);
    onFiles('dragleave', () => (depth.value = Math.max(0, depth.value - 1)));
    onFiles('dragover');
    onFiles('drop', (files) => {
      depth.value = 0;
      if (files.length === 0) return;
      if (onDevicePage.value) location.hash = '';
      void openFiles(files);
    });
    return () => mounted.abort();
  }, [depth]);

  return depth.value > 0 ? <div class="drop-overlay">Drop the scan to open it</div> : null;
}
