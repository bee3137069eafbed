import { expect, test } from 'vitest';
import { PLUGINS, puzzlesOf } from '../../plugins/toolboxes.ts';
import { ALL_FEATURES } from '../../runtime/all-features.ts';

const withRequired = (feature) => [feature, ...(feature.requires ?? []).flatMap(withRequired)];
const methodsOf = (features) => features.flatMap(withRequired).flatMap(({ api }) => Object.keys(api?.methods ?? {}));
const named = (names) => ALL_FEATURES.filter(({ name }) => names.includes(name));

test.each(PLUGINS)('each puzzle of $name names the features whose methods it calls', (plugin) => {
  const optional = methodsOf(ALL_FEATURES);
  let calls = 0;
  for (const { type, run, needs = [], needsIf = [] } of puzzlesOf(plugin)) {
    const has = methodsOf(named([...plugin.always, ...needs, ...needsIf.map(([, , feature]) => feature)]));
    // The context's `picked` and `pickedEntity` call `pick`.
    const source = String(run).replace(/c\.picked\w*/g, 'prefab.pick');
    const called = [...source.matchAll(/prefab\s*\.(\w+)/g)]
      .map(([, name]) => name)
      .filter((name) => optional.includes(name));
    calls += called.length;
    expect(
      called.filter((name) => !has.includes(name)),
      type,
    ).toEqual([]);
  }
  if (plugin.name === 'Prefab') expect(calls).toBeGreaterThan(15);
});
