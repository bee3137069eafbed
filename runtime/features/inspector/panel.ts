import type { Row } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { visibleBounds } from '../../engine/graph/picking.js';
import type { Engine, Material, Object3D } from '../../engine/types.js';
import type { Table } from '../../core/scene/report.js';

const REFRESH_MS = 500;
const HIGHLIGHT_MS = 3000;
const MOST_ROWS = 50;
const PANEL =
  'position:absolute;top:8px;right:8px;z-index:10;box-sizing:border-box;width:min(380px,90%);max-height:calc(100% - 16px);overflow:auto;' +
  'padding:4px 12px 10px;border-radius:8px;background:#14181fee;color:#e8ecf2;font:12px/1.45 system-ui,sans-serif;text-align:left;overflow-wrap:anywhere';

/** Draws boxes around objects, in front of everything. Returns a function that removes them. */
function highlight(v3d: Engine, scene: Object3D, objects: Object3D[]): () => void {
  const helpers = objects.map((object) => {
    const box = visibleBounds(v3d, object);
    if (box.isEmpty()) {
      object.getWorldPosition(box.min).add(new v3d.Vector3(-0.5, -0.5, -0.5));
      box.max.copy(box.min).add(new v3d.Vector3(1, 1, 1));
    }
    const helper = Object.assign(new v3d.Box3Helper(box, 0xffc933), { renderOrder: 1e6, raycast() {} });
    Object.assign(helper.material!, { depthTest: false, transparent: true, toneMapped: false });
    scene.add(helper);
    return helper;
  });
  return () => {
    for (const helper of helpers.splice(0)) {
      scene.remove(helper);
      helper.geometry!.dispose();
      (helper.material as Material).dispose();
    }
  };
}

/** Opens a panel over the scene that shows tables as they change, and returns what closes it. Everything in it is set as text. */
export function openPanel(world: World, readTables: () => Table[]): () => void {
  const { v3d, app, store } = world;

  const panel = document.createElement('div');
  panel.className = 'prefab-inspector';
  panel.style.cssText = PANEL;
  let unhighlight = () => {};
  const select = (target: NonNullable<Row[1]>) => {
    const { scene } = app;
    unhighlight();
    if (!scene) return;
    const objects =
      'archetype' in target
        ? [...store.queries.get(target)].slice(0, 200)
        : [scene.getObjectByName(target.object) ?? []].flat();
    unhighlight = highlight(v3d, scene, objects);
    setTimeout(unhighlight, HIGHLIGHT_MS);
  };

  const tableOf = ([heading, rows]: Table) => {
    const table = document.createElement('table');
    table.style.cssText = 'width:100%;margin-top:6px;border-collapse:collapse;color:inherit;font:inherit';
    const more: Row[] = rows.length > MOST_ROWS ? [[[`and ${rows.length - MOST_ROWS} more`]]] : [];
    [[heading] as Row, ...rows.slice(0, MOST_ROWS), ...more].forEach(([cells, target], i) => {
      const row = table.insertRow();
      row.style.cssText = i
        ? `border-top:1px solid #fff2;cursor:${target ? 'pointer' : 'default'}`
        : 'color:#ffc933;font-weight:600';
      // On the press, as the rows may be made again before the button goes up.
      if (target) row.onpointerdown = () => select(target);
      for (const text of cells) {
        const cell = Object.assign(row.insertCell(), {
          textContent: String(text),
          colSpan: cells.length === 1 ? 2 : 1,
        });
        // A number, or the short heading above it, is never broken into two lines.
        const isShort = String(text).length <= 12;
        const width = cell.cellIndex ? (isShort ? 'white-space:nowrap' : '') : 'min-width:96px';
        cell.style.cssText = `padding:2px 6px 2px 0;vertical-align:top;${width}`;
      }
    });
    return table;
  };

  let last = '';
  const refresh = () => {
    const tables = readTables().filter(([, rows]) => rows.length);
    const text = JSON.stringify(tables);
    if (text !== last) panel.replaceChildren(...tables.map(tableOf));
    last = text;
  };
  refresh();
  const timer = setInterval(refresh, REFRESH_MS);
  app.container.append(panel);
  return () => {
    clearInterval(timer);
    unhighlight();
    panel.remove();
  };
}
