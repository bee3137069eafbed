/** From workspaces to running code, in the order that Verge3D's editor keeps: plugins, the init tab, the main tab. */
import type { Prefab } from '../../runtime/index.js';
import { Blockly, type Workspace } from './blockly.js';
import type { LoadedPlugin } from './plugin-host.js';
import { type Run, STOCK_PUZZLES } from './stock-puzzles.js';

export interface Logic {
  code: string;
  globals: Run['globals'];
  main(app: Run['app']): void;
  /** Drops the listeners of this run. */
  dispose(): void;
}

/** Generates the logic, and runs its plugin code and its init tab. */
export function startLogic(v3d: { prefab?: Prefab }, plugins: LoadedPlugin[], init: Workspace, main: Workspace): Logic {
  const types = [init, main].flatMap((workspace) =>
    workspace.getAllBlocks().flatMap((block) => (block.isEnabled() ? [block.type] : [])),
  );
  const used = plugins.filter(({ name }) => types.some((type) => type.startsWith(`${name}/`)));
  Blockly.JavaScript.addReservedWords('appInstance,v3d');
  const tabs = [init, main].map(
    (workspace) => `function(appInstance) {\n${Blockly.JavaScript.workspaceToCode(workspace)}}`,
  );
  const code = `'use strict';\n${used.map((plugin) => plugin.code()).join('')}return [${tabs.join(', ')}];`;

  const globals: Run['globals'] = { objCache: {}, eventListeners: [] };
  const stock = (type: string, app: Run['app'], inputs: Record<string, never>) =>
    STOCK_PUZZLES[type]!.run({ app, globals, prefab: v3d.prefab! }, inputs);
  const [runInit, runMain] = new Function('v3d', '_pGlob', '$stock', code)(v3d, globals, stock) as [
    (app: null) => void,
    Logic['main'],
  ];
  runInit(null);
  return {
    code,
    globals,
    main: runMain,
    dispose: () => globals.eventListeners.splice(0).forEach(({ target }) => target.removeEventListener()),
  };
}
