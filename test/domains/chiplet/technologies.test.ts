// Every die and figure that a design offers must bear on its results.
import { expect, test } from 'vitest';
import { writeTable } from '../../../src/core/settings/table.ts';
import { file, open, place, startRun } from '../../support.ts';

const notesOf = ({ domain, problem }) => domain.outline(problem).settingNotes;
const tableOf = (design, key) => notesOf(design).find((note) => note.key === key);

/** The same design, of blocks that can be built only as they state. */
async function stated(settings) {
  const [{ name, text }] = (await open('chiplets-16')).domain.example('chiplets-16');
  return open(file(name, text.replaceAll('"scalable": true,', '')), settings);
}

test('an example uses a die of any technology', async () => {
  const design = await open('chiplets-16', { dies: '7nm,28nm,14nm' });
  const plan = await place(design);
  expect([design.evaluate(plan).violations, new Set(plan.die).size]).toEqual([[], 3]);
});

test.each([
  ['an example', (settings) => open('chiplets-16', settings), 7],
  ['a design of stated options', stated, 4],
])('each figure that %s offers changes its objective', async (_, openWith, columnCount) => {
  const design = await openWith({});
  const { columns, rows } = tableOf(design, 'technologies');
  expect(columns).toHaveLength(columnCount);
  for (const [row, cells] of rows.entries()) {
    const die = design.problem.dies.findIndex(({ technology }) => technology.name === cells[0]);
    const solution = { ...design.draft.solution, die: design.draft.solution.die.map(() => die) };
    for (let column = 1; column < columns.length; column++) {
      const technologies = writeTable(rows.with(row, cells.with(column, String(cells[column] / 2))));
      const { metrics } = (await openWith({ technologies })).evaluate(solution);
      expect(metrics.objective, technologies).not.toBe(design.evaluate(solution).metrics.objective);
    }
  }
});

test('a die that no block can use is not offered, and a run that must fill it is refused', async () => {
  const design = await stated({ dies: '7nm,45nm,28nm:spare', technologies: '7nm::::0.1' });
  expect(tableOf(design, 'dies').choices).toEqual(['45nm', '7nm']);
  expect(design.warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('spare (28nm), so it stays empty'),
    expect.stringContaining('change nothing'),
  ]);
  expect(() => startRun(design)).toThrow('spare (28nm), and none has figures for it');
});
