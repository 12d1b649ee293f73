import type { Format } from '../core/contracts/format.ts';
import type { SceneView } from '../core/contracts/scene.ts';
import { InputError } from '../core/errors.ts';
import { DEFAULT_VIEW } from '../core/picture/builder.ts';
import type { ThemeName } from '../core/picture/palette.ts';
import { sceneToSvg } from '../core/picture/svg.ts';
import { hasExtension } from '../formats/text/paths.ts';
import { type Design, layoutOf } from './design.ts';
import { CONSTRAINT_FORMAT, writeConstraints } from './editing/constraint-file.ts';
import type { Draft } from './editing/draft.ts';
import { locksOf } from './editing/preplaced.ts';
import { PROJECT_EXTENSION } from './project/project.ts';

export interface Output extends Format {
  /** Why this design cannot be written in this format, if it cannot. */
  readonly refusal?: string;
  write(draft: Draft): string;
}

/** The domain's formats, and those that every domain has. */
export function outputsOf(design: Design, view: SceneView = DEFAULT_VIEW, theme: ThemeName = 'light'): Output[] {
  const { domain, problem, name, netlist } = design;
  const { blockNames } = netlist;
  return [
    ...domain.outputFormats.map(
      (format): Output => ({
        ...format,
        refusal: format.refuses?.(problem),
        write: (draft) => format.write(problem, draft.solution, locksOf(design, draft)),
      }),
    ),
    {
      ...CONSTRAINT_FORMAT,
      write: ({ solution, constraints }) => writeConstraints(design, constraints, layoutOf(design, solution)),
    },
    {
      id: 'svg',
      title: 'SVG picture',
      extensions: ['.svg'],
      write: ({ solution }) => sceneToSvg(domain.scene(problem, solution, view), { title: name, blockNames, theme }),
    },
  ];
}

/** The format that a file name asks for. Throws if there is none, or if it cannot hold this design. */
export function outputFor(design: Design, fileName: string, view?: SceneView, theme?: ThemeName): Output {
  const outputs = outputsOf(design, view, theme);
  const output = outputs.find(({ extensions }) => hasExtension(fileName, extensions));
  if (!output) {
    const known = [...outputs.flatMap(({ extensions }) => extensions), PROJECT_EXTENSION].join(', ');
    throw new InputError(`cannot write this kind of file; expected a name ending in ${known}`, { file: fileName });
  }
  if (output.refusal) throw new InputError(`cannot be written: ${output.refusal}`, { file: fileName });
  return output;
}
