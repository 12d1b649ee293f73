// Reporters for CI. A test skips itself when a tool is missing, and a green run would then hide that it checked nothing.
import type { FullResult, Reporter as PlaywrightReporter, TestCase, TestResult } from '@playwright/test/reporter';
import type { Reporter } from 'vitest/node';
import { hasCorpus } from './corpus.ts';

function complain(skipped: readonly string[]): void {
  console.error(`In CI a skipped test is a failure. These were skipped:\n  ${skipped.join('\n  ')}`);
}

/** The corpus is other people's files, which CI cannot install. Its tests are excused only where it is absent. */
const EXCUSED = hasCorpus ? [] : ['corpus', 'referee'];

export const failOnSkips: Reporter = {
  onTestRunEnd(modules) {
    const skipped = modules
      .flatMap((module) => [...module.children.allTests('skipped')])
      .filter(({ tags }) => !tags.some((tag) => EXCUSED.includes(tag)));
    if (skipped.length === 0) return;
    complain(skipped.map(({ fullName }) => fullName));
    process.exitCode = 1;
  },
};

/** Playwright takes a reporter as the default export of a file. */
export default class FailOnSkips implements PlaywrightReporter {
  private readonly skipped: string[] = [];

  onTestEnd({ title }: TestCase, { status }: TestResult): void {
    if (status === 'skipped') this.skipped.push(title);
  }

  async onEnd(): Promise<Pick<FullResult, 'status'> | undefined> {
    if (this.skipped.length === 0) return undefined;
    complain(this.skipped);
    return { status: 'failed' };
  }
}
