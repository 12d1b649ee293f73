import { locate, type Warn } from '../core/errors.ts';

const MAX_WARNINGS = 50;

/** Collects warnings as text, up to a limit that keeps a bad file from flooding the screen. */
export function warningSink(report: (warning: string) => void): Warn {
  let count = 0;
  return (message, at) => {
    if (++count <= MAX_WARNINGS) report(locate(message, at));
    else if (count === MAX_WARNINGS + 1) report('further warnings are not shown');
  };
}

export function collectWarnings(): { warnings: string[]; warn: Warn } {
  const warnings: string[] = [];
  return { warnings, warn: warningSink((warning) => warnings.push(warning)) };
}
