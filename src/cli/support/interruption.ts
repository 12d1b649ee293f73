import { setImmediate } from 'node:timers/promises';

/** Resolves at the first SIGINT or SIGTERM. A second signal ends the process as usual. */
export function interruption(): Promise<void> {
  return new Promise((resolve) => {
    process.once('SIGINT', () => resolve()).once('SIGTERM', () => resolve());
  });
}

/** Does slices of work until one returns true, or Ctrl-C comes between two. */
export async function untilInterrupted(slice: () => Promise<boolean>): Promise<void> {
  let interrupted = false;
  void interruption().then(() => {
    interrupted = true;
  });
  while (!interrupted && !(await slice())) await setImmediate();
}
