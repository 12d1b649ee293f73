import type { ThemeName } from '../../core/picture/palette.ts';

const KEY = 'floorwright.theme';

// `localStorage` throws if the browser blocks it. The theme then lasts only for this visit.

export function initialTheme(): ThemeName {
  try {
    const stored = localStorage.getItem(KEY);
    if (stored === 'light' || stored === 'dark') return stored;
  } catch {}
  return matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
}

export function rememberTheme(theme: ThemeName): void {
  try {
    localStorage.setItem(KEY, theme);
  } catch {}
}
