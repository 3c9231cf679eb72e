import type { JSX } from 'preact';

/** Strokes on a square of 20. */
const PATHS = {
  up: 'M5 12.5l5-5 5 5',
  down: 'M5 7.5l5 5 5-5',
  pause: 'M7 4.5v11M13 4.5v11',
  resume: 'M6.5 4.5v11l9-5.5z',
  retry: 'M4.3 8a6 6 0 1 1 .2 4.5M4 4v4h4',
  close: 'M5 5l10 10M15 5L5 15',
  remove: 'M3.5 6h13M8 6V3.5h4V6M5.5 6l.7 10.5h7.6L14.5 6M8.7 9v4.5M11.3 9v4.5',
  sun: 'M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6M10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1.1 1.1M14.6 14.6l1.1 1.1M4.3 15.7l1.1-1.1M14.6 5.4l1.1-1.1',
  moon: 'M16.5 12A7 7 0 1 1 8 3.5a6.2 6.2 0 0 0 8.5 8.5',
  points: 'M4 6h.5M10 3.5h.5M15.5 6.5h.5M9 9.5h.5M3.5 13h.5M14.5 12.5h.5M9 16h.5',
  surface: 'M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2zM3.5 6.2L10 10l6.5-3.8M10 10v7.5',
  slice: 'M2 12.5l5-5h11l-5 5zM10 2v2.5M10 15.5V18',
  fit: 'M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M8 8h4v4H8z',
  camera: 'M2.5 6.5h3l1.5-2.5h6l1.5 2.5h3V16h-15zM10 8.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5',
  options: 'M3 6h7M14 6h3M3 14h3M10 14h7M12 4a2 2 0 1 0 0 4 2 2 0 0 0 0-4M8 12a2 2 0 1 0 0 4 2 2 0 0 0 0-4',
  help: 'M10 2a8 8 0 1 0 0 16 8 8 0 0 0 0-16M7.7 7.8a2.3 2.3 0 1 1 3.4 2c-.7.4-1.1.8-1.1 1.5M10 14v.1',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" data-icon={name} viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  /** Its name and its tooltip. */
  label: string;
  onClick?: () => void;
  /** Unlike `disabled`, this keeps the focus. */
  idle?: boolean;
  /** The id of a popover that it opens. */
  opens?: string;
}

export function IconButton({ icon, label, onClick, idle, opens }: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-disabled={idle}
      popovertarget={opens}
      onClick={idle ? undefined : onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
