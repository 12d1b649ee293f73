import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CORPUS } from '../scripts/corpus.ts';
import { type Labelled, Labeller } from '../src/domains/chiplet/ppa/labels.ts';
import { forestsIn, PPA_MODEL, technologiesIn } from '../src/domains/chiplet/ppa/model.ts';
import { processOf } from '../src/domains/chiplet/ppa/process.ts';
import { scoresOf, testRows } from '../src/domains/chiplet/ppa/training.ts';
import { readWeights } from '../src/formats/weights.ts';
import { check, type Options, printHeader, printRow, setFlags, timed } from './measure.ts';

const WEIGHTS = 'src/domains/chiplet/ppa/ppa.weights';
const TESTS = 36;
const COLUMNS = ['areaR2', 'powerR2', 'delayR2', 'tnsR2', 'areaError', 'powerError', 'delayError'];

const ignore = (): void => {};

function printScores(labels: readonly string[], scores: Record<string, number>): void {
  printRow([...labels, ...COLUMNS.map((id) => scores[id].toFixed(3))]);
}

export async function benchPpa(): Promise<void> {
  const { tensors } = readWeights({ name: WEIGHTS, text: readFileSync(WEIGHTS, 'utf8') }, [PPA_MODEL], ignore);
  printHeader(['technology', 'modules', ...COLUMNS]);
  const areas: number[] = [];
  for (const technology of technologiesIn(tensors)) {
    const { library, volts } = processOf([], { technology, tests: TESTS }, ignore);
    const labeller = new Labeller(library, volts);
    const forests = forestsIn(tensors, technology);
    const rows: Labelled[] = [];
    for await (const batch of testRows(labeller, TESTS)) rows.push(...batch);
    const scores = scoresOf(forests, rows);
    areas.push(scores.areaR2);
    printScores([technology, 'unseen families'], scores);
  }
  console.log();
  check('R² of area is at least 0.9 on unseen families', Math.min(...areas) >= 0.9);
}

/** The whole of a training, on a real library. */
export function benchPpaLibrary({ scratch }: Options): void {
  const library = join(CORPUS, 'sizing/sky130_gcd/sky130hd_tt.lib.gz');
  const flags = [
    ...setFlags({ technology: 'sky130', tests: 18 }),
    '--effort',
    'fast',
    '--out',
    join(scratch, 'ppa.weights'),
    '--json',
  ];
  const { metrics } = JSON.parse(
    timed(process.execPath, [resolve('dist/cli.js'), 'train', 'ppa', library, ...flags]).stdout,
  );
  printHeader(['technology', ...COLUMNS]);
  printScores(['sky130'], metrics);
  console.log();
  check('R² of area is at least 0.9 on unseen families', metrics.areaR2 >= 0.9);
}
