import type { Random } from '../../core/random.ts';

/** This is added to the logit of a masked action. It is finite, so that the action adds 0 to the entropy, not NaN. */
export const FORBIDDEN = -1e4;

const NEGLIGIBLE = -40;
const SQUARINGS = 8;

/**
 * The exponential, to the precision of a float32. It is the same on every platform, and several times faster than
 * `exp`.
 */
function fastExp(logit: number): number {
  if (logit < NEGLIGIBLE) return 0;
  const x = logit / (1 << SQUARINGS);
  let share = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24))));
  for (let done = 0; done < SQUARINGS; done++) share *= share;
  return share;
}

/** Turns logits into probabilities, in place. */
export function softmax(values: Float32Array): Float32Array {
  const top = values[likeliest(values)];
  let total = 0;
  for (let at = 0; at < values.length; at++) {
    values[at] = fastExp(values[at] - top);
    total += values[at];
  }
  for (let at = 0; at < values.length; at++) values[at] /= total;
  return values;
}

export function likeliest(probabilities: Float32Array): number {
  let best = 0;
  for (let action = 1; action < probabilities.length; action++)
    if (probabilities[action] > probabilities[best]) best = action;
  return best;
}

export function drawAction(probabilities: Float32Array, random: Random): number {
  let left = random.fraction();
  for (let action = 0; action < probabilities.length; action++) {
    left -= probabilities[action];
    if (left < 0) return action;
  }
  return likeliest(probabilities);
}
