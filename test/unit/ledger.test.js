import { expect, test } from 'vitest';
import { Ledger } from '../../server/ledger.ts';
import { spawnOf } from '../support/sync.js';

const RULES = { anyoneMayEdit: false, noRoom: () => undefined, check: () => undefined };
const SENDER = { user: 'user', session: 'session' };

test('a release takes the markers inside that entity with it, live or gone, and no others', () => {
  const stored = ['a', 'a@Gun', 'a@Gun@Sight', 'ab', 'ab@Gun', '@Camp', '@Camp@Tent'].map((id) => ({
    id,
    ...spawnOf(id).spawn,
    owner: 'user',
    fields: {},
  }));
  const ledger = new Ledger({ entities: stored, gone: ['a@Hat', 'ab@Hat'] }, RULES);
  const after = (change) => (
    ledger.submit(change, SENDER),
    { live: [...ledger.entities.keys()], gone: [...ledger.gone] }
  );
  after(spawnOf('a@Boot'));
  expect(after({ id: 'a@Gun', release: true })).toEqual({
    live: ['a', 'ab', 'ab@Gun', '@Camp', '@Camp@Tent', 'a@Boot'],
    gone: ['a@Hat', 'ab@Hat', 'a@Gun'],
  });
  after({ id: '@Camp', release: true });
  expect(after({ id: 'a', release: true })).toEqual({ live: ['ab', 'ab@Gun'], gone: ['ab@Hat', '@Camp'] });
});
