import type { Domain } from '../../core/contracts/domain.ts';
import { Random } from '../../core/random.ts';
import { firstStage } from '../../core/steps.ts';
import { verilog, verilogHeader } from '../../formats/verilog/rtl/formats.ts';
import { assemble } from './assemble.ts';
import { carrying } from './carry/index.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { anneal } from './engines/anneal/index.ts';
import { classic } from './engines/classic.ts';
import { annealRoute } from './engines/global-route/anneal.ts';
import { locusRoute } from './engines/global-route/locus.ts';
import { mfaRoute } from './engines/global-route/mfa.ts';
import { mfa } from './engines/mfa/index.ts';
import { mstSpar } from './engines/mst-spar/index.ts';
import { route } from './engines/route/index.ts';
import { rsad } from './engines/rsad.ts';
import { spa } from './engines/spa/index.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { blif } from './formats/blif/index.ts';
import { earlierRevision } from './formats/earlier.ts';
import { globalRouteFile } from './formats/global-route.ts';
import { ISPD_MEMBERS } from './formats/ispd/members.ts';
import { ispdPacking, ispdResult } from './formats/ispd/pl.ts';
import type { FpgaParts } from './formats/parts.ts';
import { prepare } from './formats/prepare.ts';
import { timingReport } from './formats/timing-report.ts';
import { vprArch } from './formats/vpr/arch.ts';
import { vprNet } from './formats/vpr/net.ts';
import { vprNetWriter } from './formats/vpr/net-writer.ts';
import { vprPlace } from './formats/vpr/place.ts';
import { bareRoutes, placeWithRoutes, vprRoute } from './formats/vpr/route.ts';
import { vtrArchitecture } from './formats/vtr/architecture.ts';
import { wireList } from './formats/wires.ts';
import type { FpgaProblem, Placement } from './model.ts';
import { yosysJson } from './netlist/synthesis/index.ts';
import { synthesisLog, synthesized } from './netlist/synthesis/record.ts';
import { initialPlacement } from './place/initial.ts';
import { scene } from './scene/index.ts';
import { type DesignSettings, designSettings } from './settings.ts';

const ROUTING_GOAL = ['channelWidth', 'routedWirelength'];

function atRandom(problem: FpgaProblem): Placement {
  const { slots, assignment } = initialPlacement(problem, { warn: () => {} }, new Random(1));
  return slots.toPlacement(assignment);
}

export const fpga: Domain<FpgaProblem, Placement, FpgaParts, DesignSettings> = {
  settings: designSettings,
  designFormats: [
    synthesized,
    blif,
    vprNet,
    vprArch,
    vtrArchitecture,
    wireList,
    bareRoutes,
    earlierRevision,
    verilog,
    verilogHeader,
    yosysJson,
    ...ISPD_MEMBERS,
    ispdPacking,
  ],
  mainFormats: [blif, vprNet, yosysJson, ...ISPD_MEMBERS.filter(({ extensions }) => extensions.includes('.aux'))],
  solutionFormats: [placeWithRoutes, vprRoute, ispdResult, globalRouteFile],
  outputFormats: [vprPlace, vprRoute, globalRouteFile, vprNetWriter, blif, ispdResult, timingReport, synthesisLog],
  storedFormat: globalRouteFile,
  editing,
  carrying,
  stages: [
    firstStage('Placement', [anneal, classic, spa, rsad, mfa]),
    { title: 'Global routing', completes: true, goal: ['balanceCost'], engines: [mfaRoute, locusRoute, annealRoute] },
    { title: 'Routing', completes: true, goal: ROUTING_GOAL, engines: [route] },
    { title: 'Placement and routing', completes: false, goal: ROUTING_GOAL, engines: [mstSpar] },
  ],
  trainers: [],
  metrics: METRICS,
  goal: () => ['bbCost'],
  example,
  prepare,
  assemble,
  outline,
  initial: (problem) => ({
    kind: problem.given ? 'result' : 'placeholder',
    solution: () => problem.given ?? atRandom(problem),
  }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
