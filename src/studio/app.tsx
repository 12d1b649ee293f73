import { Tooltip } from 'radix-ui';
import { Fragment, type ReactElement, type ReactNode, useLayoutEffect } from 'react';
import { CompareScreen } from './compare/compare-screen.tsx';
import { Boundary, DialogBoundary } from './controls/boundary.tsx';
import { CloseButton, Modal } from './controls/modal.tsx';
import { BenchmarkPanel } from './panels/benchmark-panel.tsx';
import { CommandPalette } from './panels/command-palette.tsx';
import { DifferencePanel } from './panels/difference-panel.tsx';
import { Dock } from './panels/dock.tsx';
import { DropTarget } from './panels/drop-target.tsx';
import { EngineSection } from './panels/engine-section.tsx';
import { Inspector } from './panels/inspector/index.tsx';
import { LeftPanel } from './panels/left-panel.tsx';
import { Notices } from './panels/notices.tsx';
import { HardwareSection, ResultSection, WarningsSection } from './panels/result-section.tsx';
import { SetupPanel } from './panels/setup-panel.tsx';
import { Stage } from './panels/stage.tsx';
import { SweepPanel } from './panels/sweep-panel.tsx';
import { TablePanel } from './panels/table-panel.tsx';
import { Toolbar } from './panels/toolbar.tsx';
import { TopBar } from './panels/top-bar.tsx';
import { TrainingPanel } from './panels/training-panel.tsx';
import { Welcome } from './panels/welcome.tsx';
import { type DesignProps, type DialogName, type OpenDesign, useFields, useStudio } from './state/store.ts';

function TextPanel({
  name,
  title,
  text,
}: {
  readonly name: DialogName;
  readonly title: string;
  readonly text: string;
}): ReactElement {
  return (
    <Modal name={name} title={title}>
      <textarea aria-label={title} readOnly spellCheck={false} wrap="off" value={text} />
      <footer>
        <CloseButton />
      </footer>
    </Modal>
  );
}

function TurnoverPanel(): ReactElement {
  const { came = [], went = [] } = useStudio((state) => state.turnover) ?? {};
  const lines = [...came.map((name) => `new\t${name}`), ...went.map((name) => `gone\t${name}`)];
  return <TextPanel name="turnover" title="The blocks that came and went" text={lines.join('\n')} />;
}

function Workspace({ design, hidden }: DesignProps & { readonly hidden: boolean }): ReactElement {
  const { info, serial } = design;
  // With a selection the inspector moves above the engine, because below it would be out of sight.
  const inspecting = useStudio(({ selection }) => selection.blocks.length > 0 || selection.area !== undefined);
  // Panels start afresh with each design. The canvas stays, since its WebGL context is slow to make.
  return (
    <main className="workspace" hidden={hidden}>
      <LeftPanel key={serial} design={design} />
      <Toolbar />
      <Stage />
      <Dock />
      <aside className="panel right" aria-label="Engine, result and inspector">
        <Fragment key={serial}>
          <ResultSection info={info} />
          {inspecting && <Inspector info={info} />}
          <EngineSection design={design} />
          <HardwareSection />
          {!inspecting && <Inspector info={info} />}
          <WarningsSection />
        </Fragment>
      </aside>
    </main>
  );
}

function Dialogs({ design }: { readonly design?: OpenDesign }): ReactElement[] {
  const dialogs: Record<DialogName, ReactNode> = {
    palette: <CommandPalette />,
    setup: <SetupPanel />,
    training: <TrainingPanel design={design} />,
    benchmark: design && <BenchmarkPanel design={design} />,
    tables: design && <TablePanel design={design} />,
    log: design?.info.log && <TextPanel name="log" {...design.info.log} />,
    difference: design && <DifferencePanel design={design} />,
    turnover: <TurnoverPanel />,
    sweep: design && design.info.terms.length > 1 && <SweepPanel key={design.serial} design={design} />,
  };
  return (Object.keys(dialogs) as DialogName[]).map((name) => (
    <DialogBoundary key={name} name={name}>
      {dialogs[name]}
    </DialogBoundary>
  ));
}

export function App(): ReactElement {
  const { design, browsing, isLaunching, screen, theme } = useFields(
    'design',
    'browsing',
    'isLaunching',
    'screen',
    'theme',
  );
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    document.title = design ? `${design.info.name} – Floorwright` : 'Floorwright';
  }, [theme, design]);
  const editing = !browsing && screen === 'edit';
  return (
    <Tooltip.Provider delayDuration={400} disableHoverableContent>
      <Boundary subject="The top bar" resetKey={design}>
        <TopBar />
      </Boundary>
      {design && (
        <Boundary subject="The editor" resetKey={design} frame={(message) => editing && message}>
          <Workspace design={design} hidden={!editing} />
        </Boundary>
      )}
      {design && !browsing && screen === 'compare' && (
        <Boundary subject="The comparison" resetKey={design}>
          <CompareScreen design={design} />
        </Boundary>
      )}
      {(design ? browsing : !isLaunching) && (
        <Boundary subject="The first screen">
          <Welcome />
        </Boundary>
      )}
      <Notices />
      <Dialogs design={design} />
      <DropTarget />
    </Tooltip.Provider>
  );
}
