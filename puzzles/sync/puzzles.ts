import type { Sync, SyncEvents } from '../../sync/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { toText } from '../glue/values.js';
import { checkbox, choice, entity, statements, text } from '../inputs.js';

const syncOf = ({ root }: Context) => (root as unknown as { sync: Sync }).sync;
const reasons = new WeakMap<Context, string>();

function when(type: string, event: Exclude<keyof SyncEvents, 'refused'>, tooltip: string) {
  return puzzle({
    type,
    title: `when ${event}`,
    tooltip,
    inputs: [statements()],
    run: (c, { DO }) => c.subscribe(syncOf(c).on(event, () => c.call(DO))),
  });
}

export const syncPuzzles = [
  puzzle({
    type: 'connect',
    tooltip:
      'Joins a room on a sync server. Its shared entities appear, and yours appear for the others. After a dropped connection it reconnects by itself.',
    stacked: true,
    inputs: [
      text('ROOM', 'connect to room', 'lobby'),
      text('URL', 'on server', 'ws://localhost:2567', 'Empty for the server that the page came from'),
      text('TOKEN', 'with token', '', "For the server's authenticate hook"),
    ],
    run(c, { ROOM, URL, TOKEN }) {
      if (!toText(ROOM)) return;
      const options = { room: toText(ROOM), url: toText(URL), token: toText(TOKEN) || undefined, app: c.prefab.app };
      syncOf(c)
        .connect(options)
        .catch((error: unknown) => c.report('The puzzle "connect to room"', error));
      c.keep(() => syncOf(c).disconnect());
    },
  }),
  puzzle({
    type: 'disconnect',
    title: 'disconnect from room',
    tooltip: "Leaves the room. Its persistent entities, and other people's, go from this scene and stay in the room.",
    inputs: [],
    run: (c) => syncOf(c).disconnect(),
  }),
  puzzle({
    type: 'share',
    tooltip:
      'Mirrors an entity to everyone in the room, with the traits that are listed. A persistent one is stored; any other leaves with you.',
    stacked: true,
    inputs: [
      entity('share'),
      text('TRAITS', 'with traits', 'transform', 'Names with commas between them'),
      choice('FREQUENCY', 'sent', [
        ['batched', 'batched'],
        ['immediately', 'immediate'],
        ['manually', 'manual'],
      ]),
      choice('PRIORITY', 'priority', [
        ['normal', 'normal'],
        ['high', 'high'],
        ['low', 'low'],
      ]),
      checkbox('PERSISTENT', 'persistent', true),
    ],
    run(c, { OBJECT, TRAITS, FREQUENCY, PRIORITY, PERSISTENT }) {
      const options = {
        syncTraits: toText(TRAITS) || null,
        syncFrequency: FREQUENCY,
        priority: PRIORITY,
        persistent: PERSISTENT,
      };
      for (const each of c.entitiesOf(OBJECT))
        if (!c.prefab.hasTrait(each, 'network')) c.prefab.addTrait(each, 'network', options);
    },
  }),
  puzzle({
    type: 'flush',
    tooltip: 'Sends the changes of a shared entity now. One that is sent manually is sent only by this.',
    inputs: [entity('sync now')],
    run: (c, { OBJECT }) => c.entitiesOf(OBJECT).forEach((each) => syncOf(c).flush(each)),
  }),
  puzzle({
    type: 'isMine',
    heading: 'entity is mine',
    tooltip: 'Whether an entity is yours to change: true unless someone else in the room owns it.',
    gives: 'Boolean',
    inputs: [entity('is mine')],
    run: (c, { OBJECT }) =>
      c
        .entitiesOf(OBJECT)
        .slice(0, 1)
        .some((each) => syncOf(c).isMine(each)),
  }),
  when(
    'whenConnected',
    'connected',
    'Runs when the room has been joined and its entities are there, and again after each reconnection.',
  ),
  when('whenDisconnected', 'disconnected', 'Runs when the connection drops, or the room is left.'),
  puzzle({
    type: 'whenRefused',
    title: 'when refused',
    tooltip:
      'Runs when the server refuses a change, which is then undone, or when the room cannot be joined. "this entity" is the one that was changed.',
    inputs: [statements()],
    run: (c, { DO }) =>
      c.subscribe(
        syncOf(c).on('refused', (reason, each) => {
          reasons.set(c, reason);
          return c.call(DO, each);
        }),
      ),
  }),
  puzzle({
    type: 'reason',
    title: 'reason for refusal',
    tooltip: 'Inside "when refused": why, as text.',
    gives: 'String',
    inputs: [],
    run: (c) => reasons.get(c),
  }),
];
