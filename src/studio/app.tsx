import { Tooltip } from 'radix-ui';
import { Fragment, lazy, type ReactElement, Suspense, useLayoutEffect } from 'react';
import { CloseButton, Modal } from './controls/modal.tsx';
import { BenchmarkPanel } from './panels/benchmark-panel.tsx';
import { CommandPalette } from './panels/command-palette.tsx';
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
import { type DesignProps, useFields, useStudio } from './state/store.ts';

const CompareScreen = lazy(async () => ({ default: (await import('./compare/compare-screen.tsx')).CompareScreen }));

function LogPanel({ title, text }: { readonly title: string; readonly text: string }): ReactElement {
  return (
    <Modal name="log" title={title}>
      <textarea aria-label={title} readOnly spellCheck={false} wrap="off" value={text} />
      <footer>
        <CloseButton />
      </footer>
    </Modal>
  );
}

function Workspace({ design, hidden }: DesignProps & { readonly hidden: boolean }): ReactElement {
  const { info, serial } = design;
  // With a selection the inspector moves above the engine, because below it would be out of sight.
  const inspecting = useStudio(({ selection }) => selection.blocks.length > 0 || selection.area !== undefined);
  // Panels start afresh with each design. The canvas stays, since its WebGL context is slow to make.
  return (
    <main className="workspace" hidden={hidden}>
      <LeftPanel key={serial} info={info} />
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

export function App(): ReactElement {
  const { design, browsing, screen, theme } = useFields('design', 'browsing', 'screen', 'theme');
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    document.title = design ? `${design.info.name} – Floorwright` : 'Floorwright';
  }, [theme, design]);
  return (
    <Tooltip.Provider delayDuration={400} disableHoverableContent>
      <TopBar />
      {design && <Workspace design={design} hidden={browsing || screen !== 'edit'} />}
      {design && !browsing && screen === 'compare' && (
        <Suspense>
          <CompareScreen design={design} />
        </Suspense>
      )}
      {(!design || browsing) && <Welcome />}
      <Notices />
      <CommandPalette />
      <SetupPanel />
      {design && <BenchmarkPanel design={design} />}
      {design && <TablePanel design={design} />}
      {design?.info.log && <LogPanel {...design.info.log} />}
      {design && design.info.terms.length > 1 && <SweepPanel key={design.serial} design={design} />}
      {design && design.info.domain.trainers.length > 0 && <TrainingPanel design={design} />}
      <DropTarget />
    </Tooltip.Provider>
  );
}
