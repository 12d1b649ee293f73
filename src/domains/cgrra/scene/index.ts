import type { Scene, SceneView, Tones } from '../../../core/contracts/scene.ts';
import { oncePer } from '../../../core/memo.ts';
import { SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { groupTones, linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { pathLimitNs } from '../evaluate.ts';
import { agingOf } from '../metrics/aging.ts';
import { timingOf } from '../metrics/timing.ts';
import { type Binding, type CgrraProblem, peOf } from '../model.ts';
import { stressScale } from './maps.ts';
import { agingPage, contextsPage, cyclesPage, graphPage } from './pages.ts';

/** The palette has this many colours that colour-blind readers can tell apart. */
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

const TOGGLES = [toggle('wires', 'Wires', true), toggle('critical', 'Critical', true), toggle('maps', 'Maps', true)];

export function scene(problem: CgrraProblem, binding: Binding, view: SceneView): Scene {
  const timing = timingOf(problem, binding);
  const aging = agingOf(problem, binding);
  const stressNs = problem.delayNs.map((_, op) => aging.stressNs[peOf(problem.side, binding, op)] ?? 0);
  const pathScale = linearScale('scale', 'Longest path', 'ns', 0, pathLimitNs(problem));
  const colorings = [
    { id: 'type', title: 'Opcode', tones: () => opcodeTones(problem) },
    { id: 'cost', title: 'Stress', tones: () => scaleTones(stressNs, stressScale({ problem, aging })) },
    { id: 'criticality', title: 'Path', tones: () => scaleTones(timing.throughNs, pathScale) },
  ];
  const builder = new SceneBuilder(view, colorings, TOGGLES);
  const subject = { problem, binding, timing, aging, tones: builder.tones(), builder };
  return builder.scene([
    contextsPage(subject),
    cyclesPage(subject, view.frame),
    graphPage(subject),
    agingPage(subject),
  ]);
}
