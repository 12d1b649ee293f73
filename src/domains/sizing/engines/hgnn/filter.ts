import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { SizingProblem } from '../../model.ts';
import type { SizerState } from '../filters.ts';
import type { Work } from '../job.ts';
import { Features } from './features.ts';
import { type Neighbourhood, PinGraph } from './graph.ts';
import { Predictor } from './predictor.ts';

/** This limits the memory of a batch. It has no effect on which gates are picked. */
const GATES_PER_BATCH = 32_768;

/** Makes a filter, for one run, that picks the gates that the network expects the sizer to resize. */
export function learnedFilter(
  problem: SizingProblem,
  tensors: Tensors,
  gatesPerBatch = GATES_PER_BATCH,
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
    for (let first = 0; first < gates.length; first += gatesPerBatch) {
      if (batch?.gates[0] !== gates[first]) batch = yield* graph.around(gates.subarray(first, first + gatesPerBatch));
      const logits = yield* predictor.logitsOf(batch, features);
      for (let at = 0; at < logits.length; at++) candidates[gates[first + at]] = Number(logits[at] > 0);
    }
    return candidates;
  };
}
