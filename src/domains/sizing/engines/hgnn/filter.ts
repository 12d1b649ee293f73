import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { SizingProblem } from '../../model.ts';
import type { SizerState } from '../filters.ts';
import type { Work } from '../job.ts';
import { Features } from './features.ts';
import { type Neighbourhood, PinGraph } from './graph.ts';
import { Predictor } from './predictor.ts';

/** It bounds the memory of a batch, and has no effect on the candidates. */
const GATES_A_BATCH = 32_768;

/** The gates that the network expects the sizer to resize. It serves one run. */
export function learnedFilter(
  problem: SizingProblem,
  tensors: Tensors,
  gatesABatch = GATES_A_BATCH,
): (state: SizerState) => Work<Uint8Array> {
  const graph = new PinGraph(problem.graph);
  const features = new Features(problem, graph);
  const predictor = new Predictor(tensors);
  let batch: Neighbourhood | undefined;
  return function* (state) {
    // Gates that are close in the netlist share more of their neighbours than those of one level do.
    const gates = state.gates.toSorted();
    const candidates = new Uint8Array(state.timer.cellOfGate.length);
    yield* features.update(state);
    for (let first = 0; first < gates.length; first += gatesABatch) {
      if (batch?.gates[0] !== gates[first]) batch = yield* graph.around(gates.subarray(first, first + gatesABatch));
      const logits = yield* predictor.logitsOf(batch, features);
      for (let at = 0; at < logits.length; at++) candidates[gates[first + at]] = Number(logits[at] > 0);
    }
    return candidates;
  };
}
