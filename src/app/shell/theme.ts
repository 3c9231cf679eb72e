import { computed, effect, signal } from '@preact/signals';

type Theme = 'light' | 'dark';

const KEY = 'isofront/theme';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const themeOfSystem = (): Theme => (systemIsDark.matches ? 'dark' : 'light');

function recall(): Theme | undefined {
  try {
    const stored = localStorage.getItem(KEY);
    return stored === 'light' || stored === 'dark' ? stored : undefined;
  } catch {
    return undefined;
  }
}

const system = signal(themeOfSystem());
const chosen = signal(recall());

export const theme = computed(() => chosen.value ?? system.value);

/** Changes to the other theme. Choosing the system's own follows the system again. */
export function switchTheme(): void {
  const other = theme.value === 'dark' ? 'light' : 'dark';
  chosen.value = other === system.value ? undefined : other;
  try {
    if (chosen.value) localStorage.setItem(KEY, chosen.value);
    else localStorage.removeItem(KEY);
  } catch {
    // Where storage is blocked, the choice lasts as long as the page.
  }
}

/** Keeps the page in the theme, for its life. */
export function followTheme(): void {
  systemIsDark.addEventListener('change', () => (system.value = themeOfSystem()));
  effect(() => void (document.documentElement.dataset.theme = theme.value));
}
