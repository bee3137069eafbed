import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { branch, choice, text } from '../inputs.js';

const DESIGN = /[#&?]design=([\w-]+)/;

/** A restore that waits for files gives way to a later one. */
const lastRestores = new WeakMap<Context, object>();

/** The editor's Run starts from the scene as it was loaded, with no steps. */
function historyOf(c: Context) {
  const { history, app } = c.prefab;
  c.keepOnce(app.scene!, 'history', () => history.clear);
  return history;
}

export const saving = [
  puzzle({
    type: 'save',
    needs: ['saving'],
    title: 'entities as text',
    tooltip:
      'Saves the live entities, with their places, parameters, traits, clips and the looks of their parts, as text to store or download.',
    gives: 'String',
    inputs: [],
    run: (c) => JSON.stringify(c.prefab.save()),
  }),
  puzzle({
    type: 'restore',
    heading: 'restore entities',
    needs: ['saving'],
    tooltip:
      'Makes the live entities exactly those of a saved text or a link. It waits for the files that they need, and then runs the puzzles in "then". Empty text does nothing. Text that cannot be restored changes nothing, and is listed as a problem.',
    inputs: [{ ...text('TEXT', 'restore entities from', ''), check: ['String', 'Dictionary'] }, branch('THEN', 'then')],
    run(c, { TEXT, THEN }) {
      if (!TEXT) return;
      const request = {};
      lastRestores.set(c, request);
      const restore = () => {
        if (lastRestores.get(c) !== request) return;
        // The editor's Run takes back what puzzles have spawned, and these stand for those.
        for (const each of c.prefab.restore(TEXT as string)) if (!c.prefab.markerOf(each)) c.spawned(each);
        c.call(THEN);
      };
      c.whenSaveLoaded(TEXT, restore);
    },
  }),
  puzzle({
    type: 'link',
    needs: ['links'],
    title: 'link to this design',
    tooltip:
      'This page\'s address, with the live entities packed into it. Whoever opens it gets the design from "design in this page\'s link".',
    gives: 'String',
    inputs: [],
    run: (c) => `${location.href.replace(/#.*/, '')}#design=${c.prefab.pack(c.prefab.save())}`,
  }),
  puzzle({
    type: 'linkedDesign',
    needs: ['links'],
    title: "design in this page's link",
    tooltip:
      'The design that this page was opened with, for "restore entities". It is empty text if the address has none.',
    gives: 'String',
    inputs: [],
    run: () => (DESIGN.exec(location.hash) ?? DESIGN.exec(location.search))?.[0],
  }),
];

export const undoing = [
  puzzle({
    type: 'recordStep',
    needs: ['history'],
    title: 'record an undo step',
    tooltip:
      'Makes all changes since the last step one step that can be undone: spawns, releases, moves, connections, parameters and tints. Use it once at the start too, to mark the beginning.',
    inputs: [],
    run: (c) => historyOf(c).record(),
  }),
  puzzle({
    type: 'undo',
    heading: 'undo or redo a step',
    needs: ['history'],
    tooltip: 'Takes back the last step, or does it again. Entities that the step did not touch stay as they are.',
    inputs: [
      choice('WHICH', '', [
        ['undo a step', 'undo'],
        ['redo a step', 'redo'],
      ]),
    ],
    run: (c, { WHICH }) => c.spawnsOf(historyOf(c)[WHICH as 'undo' | 'redo']),
  }),
  puzzle({
    type: 'canUndo',
    heading: 'can undo or redo',
    needs: ['history'],
    tooltip: 'Whether there is a recorded step to undo, or to redo.',
    gives: 'Boolean',
    inputs: [
      choice('WHICH', '', [
        ['can undo', 'canUndo'],
        ['can redo', 'canRedo'],
      ]),
    ],
    run: (c, { WHICH }) => c.prefab.history[WHICH as 'canUndo' | 'canRedo'](),
  }),
];
