/** The stock puzzles' events, per-frame callbacks and animation callbacks. */
import type { Action, App, Object3D } from '../../../runtime/index.js';
import type { Lives } from './lives.js';
import { NOTHING, watchField, watchPushes } from './watch.js';

interface PointerInfo {
  objSelector: unknown;
  callbacks: unknown[];
}

interface Listener {
  target: EventTarget;
  type: string;
  listener: () => void;
  optionsOrUseCapture?: boolean;
}

/** Returns a function that stops the warnings that are still waiting for a pointer. */
export function endEventsWithLives(lives: Lives): () => void {
  const { prefab, sweeper } = lives;
  const warnings = new AbortController();

  /** An event on one object ends with it. One on a list has the others to serve. */
  const subjectOf = (selector: unknown, puzzle: string, ours: string): Object3D | undefined => {
    const names = [selector].flat();
    if (names[0] === 'GROUP' || names[0] === 'ALL_OBJECTS') return undefined;
    const objects = names.map((name) => lives.find(name));
    for (const object of objects) {
      const archetype = prefab.standsFor(object);
      if (archetype === undefined) continue;
      const message = `The stock "${puzzle}" never runs for it: it is a hidden template or marker, and the entities of ${JSON.stringify(archetype)} have names of their own. ${ours}`;
      const warn = () => prefab.app && prefab.addProblem('stock-puzzle', object!.name, message);
      const type = puzzle === 'when hovered' ? 'pointermove' : 'pointerdown';
      document.addEventListener(type, warn, { once: true, capture: true, signal: warnings.signal });
    }
    return objects.length === 1 ? objects[0] : undefined;
  };
  const inside = (puzzle: string) => `Put "${puzzle}" on "this entity" inside "when spawned".`;

  // "When clicked" adds its record, and then a mouse and a touch listener.
  let clicked: (Object3D | undefined)[] = [];
  const endPointerInfo = (subject: Object3D | undefined, info: PointerInfo, list: PointerInfo[]) =>
    lives.own([subject], () => {
      Object.assign(info, { objSelector: [], callbacks: [NOTHING, NOTHING] });
      sweeper.remove(list, info);
    });
  lives.watch<PointerInfo>('objClickInfo', (info, list) => {
    const subject = subjectOf(
      info.objSelector,
      'when clicked',
      'Use "when clicked on" from Prefab, with the archetype.',
    );
    clicked = [subject, subject];
    queueMicrotask(() => (clicked = []));
    endPointerInfo(subject, info, list);
  });
  lives.watch<PointerInfo>('objHoverInfo', (info, list) =>
    endPointerInfo(subjectOf(info.objSelector, 'when hovered', inside('when hovered')), info, list),
  );
  lives.watch<{ objName: string }>('objDragOverInfoGlobal', (info, list) =>
    lives.own([subjectOf(info.objName, 'when dragged', inside('when dragged'))], () => {
      Object.assign(info, { objName: '', callback: NOTHING });
      sweeper.remove(list, info);
    }),
  );
  lives.watch<Listener>('eventListeners', (entry, list) => {
    const subject = clicked.pop();
    // The first puzzle that waits for an animation adds this one, for all that follow.
    if (entry.type === 'finished' || !entry.listener) return;
    lives.own([subject], () => {
      entry.target.removeEventListener(entry.type, entry.listener, entry.optionsOrUseCapture);
      // Otherwise it would count as a duplicate until the sweep.
      entry.listener = NOTHING;
      sweeper.remove(list, entry);
    });
  });

  lives.watch<{ obj: Object3D; callback: () => void }>('bindHTMLCallbackInfo', (info, list) =>
    lives.own([info.obj], () => {
      for (const app of lives.apps) dropRenderCallback(lives, app, info.callback);
      sweeper.remove(list, info);
    }),
  );

  lives.watch<[Action | null, unknown]>('animMixerCallbacks', (entry, list) =>
    lives.own([entry[0]?.getRoot()], () => {
      entry[0] = null;
      sweeper.remove(list, entry);
    }),
  );
  lives.watch<{ action: Action }>('animTriggers', (trigger, list) =>
    lives.own([trigger.action.getRoot()], () => {
      Object.assign(trigger, { callback: NOTHING });
      sweeper.remove(list, trigger);
    }),
  );

  watchField<Record<string, { stop(): void }>>(
    lives.logic.globals()!,
    'animateParamTweenInstance',
    (tweens) =>
      new Proxy(tweens, {
        set(target, key, tween: { stop(): void }) {
          lives.own([], () => tween.stop());
          return Reflect.set(target, key, tween);
        },
      }),
  );
  // "When moved" keeps a record for each name that it has seen.
  watchField<object>(
    lives.logic.globals()!,
    'objMovementInfos',
    (infos) =>
      new Proxy(infos, {
        set(target, name, info) {
          lives.follow([lives.find(name)], () => Reflect.deleteProperty(target, name));
          return Reflect.set(target, name, info);
        },
      }),
  );
  return () => warnings.abort();
}

function dropRenderCallback({ sweeper, logic }: Lives, { renderCallbacks }: App, callback: (dt: number) => void): void {
  const at = renderCallbacks.lastIndexOf(callback);
  if (at < 0) return;
  renderCallbacks[at] = NOTHING;
  sweeper.remove(renderCallbacks, NOTHING);
  const noted = (logic.api() as { editorRenderCallbacks?: unknown[][] } | undefined)?.editorRenderCallbacks;
  const entry = noted?.find((each) => each[1] === callback);
  if (entry) sweeper.remove(noted!, entry);
}

/** "Every frame" and "when moved" do not say which object they are for, so only the scope ties them to a life. */
export function endRenderCallbacksWithLives(lives: Lives, app: App): () => void {
  return watchPushes(app.renderCallbacks, (callback) => lives.own([], () => dropRenderCallback(lives, app, callback)));
}
