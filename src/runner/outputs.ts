import { InputError } from '../core/errors.ts';
import type { OutputFormat } from '../core/format.ts';
import { hasExtension } from '../core/input/paths.ts';
import type { ThemeName } from '../core/palette.ts';
import type { SceneView } from '../core/scene.ts';
import { sceneToSvg } from '../core/svg.ts';
import type { Design } from './open.ts';

export type Output = OutputFormat<unknown, unknown>;

/** The domain's formats, and the picture that every domain has. */
export function outputsOf({ domain }: Design, view: SceneView = {}, theme: ThemeName = 'light'): Output[] {
  const svg: Output = {
    id: 'svg',
    title: 'SVG picture',
    extensions: ['.svg'],
    write(problem, solution) {
      const { name, netlist } = domain.outline(problem);
      return sceneToSvg(domain.scene(problem, solution, view), { title: name, blockNames: netlist.blockNames, theme });
    },
  };
  return [...domain.outputFormats, svg];
}

/** The format that a file name asks for. Throws if there is none, or if it cannot hold this design. */
export function outputFor(design: Design, fileName: string, view?: SceneView, theme?: ThemeName): Output {
  const outputs = outputsOf(design, view, theme);
  const output = outputs.find(({ extensions }) => hasExtension(fileName, extensions));
  if (!output) {
    const known = outputs.flatMap(({ extensions }) => extensions).join(', ');
    throw new InputError(`cannot write this kind of file; expected a name ending in ${known}`, { file: fileName });
  }
  const refusal = output.refuses?.(design.problem);
  if (refusal) throw new InputError(`cannot be written: ${refusal}`, { file: fileName });
  return output;
}
