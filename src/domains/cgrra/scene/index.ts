import { groupTones, type Scene, type SceneView, scaleTones, type Tones } from '../../../core/contracts/scene.ts';
import { oncePer } from '../../../core/memo.ts';
import { pathLimitNs } from '../evaluate.ts';
import { agingOf } from '../metrics/aging.ts';
import { timingOf } from '../metrics/timing.ts';
import { type Binding, type CgrraProblem, peOf } from '../model.ts';
import { stressScale } from './maps.ts';
import { agingPage, contextsPage, cyclesPage, graphPage } from './pages.ts';
import type { Subject } from './sheet.ts';

/** Those that everyone can tell apart. */
const MAX_COLOURS = 7;

const opcodeTones = oncePer(({ graph }: CgrraProblem): Tones => {
  const counts = new Map<string, number>();
  for (const { opcode } of graph.operations) counts.set(opcode, (counts.get(opcode) ?? 0) + 1);
  const named = counts.size > MAX_COLOURS ? MAX_COLOURS - 1 : counts.size;
  const common = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, named)
    .map(([opcode]) => opcode);
  const names = [...common.map((opcode) => opcode || 'none'), ...(counts.size > named ? ['all others'] : [])];
  const groupOfBlock = Uint16Array.from(graph.operations, ({ opcode }) =>
    common.includes(opcode) ? common.indexOf(opcode) : named,
  );
  return groupTones('Opcode', { names, groupOfBlock });
});

type Measured = Omit<Subject, 'tones' | 'shows'>;

const COLORINGS: readonly { id: string; title: string; tones(measured: Measured): Tones }[] = [
  { id: 'type', title: 'Opcode', tones: ({ problem }) => opcodeTones(problem) },
  {
    id: 'cost',
    title: 'Stress',
    tones: ({ problem, binding, aging }) =>
      scaleTones(
        problem.delayNs.map((_, op) => aging.stressNs[peOf(problem.side, binding, op)] ?? 0),
        stressScale({ problem, aging }),
      ),
  },
  {
    id: 'criticality',
    title: 'Path',
    tones: ({ problem, timing }) =>
      scaleTones(timing.throughNs, {
        kind: 'scale',
        title: 'Longest path',
        unit: 'ns',
        low: 0,
        high: pathLimitNs(problem),
        logarithmic: false,
      }),
  },
];

const LAYERS = [
  { id: 'wires', title: 'Wires' },
  { id: 'critical', title: 'Critical' },
  { id: 'maps', title: 'Maps' },
];

export function scene(problem: CgrraProblem, binding: Binding, view: SceneView): Scene {
  const coloring = COLORINGS.find(({ id }) => id === view.coloring) ?? COLORINGS[0];
  const shows = (layer: string): boolean => view.layers?.[layer] ?? true;
  const measured = { problem, binding, timing: timingOf(problem, binding), aging: agingOf(problem, binding) };
  const subject = { ...measured, tones: coloring.tones(measured), shows };
  return {
    pages: [contextsPage(subject), cyclesPage(subject, view.frame ?? 0), graphPage(subject), agingPage(subject)],
    layers: LAYERS.map((layer) => ({ ...layer, shown: shows(layer.id) })),
    colorings: COLORINGS.map(({ id, title }) => ({ id, title })),
    coloring: coloring.id,
  };
}
