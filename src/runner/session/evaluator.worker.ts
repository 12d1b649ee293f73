import { EvaluatorThread } from './evaluator.ts';
import { serve } from './worker-link.ts';

serve(new EvaluatorThread());
