import type { Prefab, Settings } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import { toNumber } from '../glue/values.js';
import { checkbox, choice, number } from '../inputs.js';

/** The page may have loaded an earlier release first. That has every feature, and no `hasFeature`. */
const has = (prefab: Partial<Prefab>, feature: string) => prefab.hasFeature?.(feature) ?? true;

export const setup = [
  puzzle({
    type: 'setup',
    needsIf: [
      ['INSTANCING', 'auto', 'auto'],
      ['LOD', 'TRUE', 'detail'],
    ],
    title: 'set up prefabs',
    tooltip:
      'Turns on markers, instancing and glTF extensions. Any Prefab puzzle does that; use this one when you need no other, or to choose what is instanced. Level of detail draws far copies with fewer triangles. "Only the features in use" makes the saved logic smaller: it carries what your puzzles and the open scene need.',
    init: true,
    stacked: true,
    inputs: [
      choice('INSTANCING', 'instancing for', [
        ['tagged objects', 'tagged'],
        ['everything that gains', 'auto'],
        ['nothing', 'off'],
      ]),
      checkbox('LOD', 'level of detail', false),
      number(
        'MAX_TRIANGLES',
        'most triangles in a frame',
        0,
        'Level of detail gets coarser until a frame fits. 0 means no limit',
      ),
      choice('FEATURES', 'logic includes', [
        ['all features', 'all'],
        ['only the features in use', 'used'],
      ]),
    ],
    run({ root }, { INSTANCING, LOD, MAX_TRIANGLES }) {
      if (has(root, 'instancing')) root.configure({ instancing: INSTANCING as Settings['instancing'] });
      if (has(root, 'detail')) root.configure({ lod: LOD === true });
      const maxTriangles = toNumber(MAX_TRIANGLES, 'The most triangles');
      if (has(root, 'detail') && maxTriangles !== undefined) root.configure({ maxTriangles });
    },
  }),
  puzzle({
    type: 'includeDecoders',
    title: 'include decoders',
    tooltip:
      'Carries the ticked decoders inside the saved logic, so that compressed glTF files load. Simplifier makes levels of detail, and comes by itself when a puzzle or the open scene needs it. Put it in the init tab, and tick only what your files use.',
    init: true,
    inputs: [
      checkbox('DRACO', 'Draco', true, ['draco.js', 'draco.wasm']),
      checkbox('MESHOPT', 'Meshopt', false, ['meshopt.js']),
      checkbox('KTX2', 'KTX2', false, ['basis_transcoder.js', 'basis_transcoder.wasm']),
      checkbox('SIMPLIFIER', 'Simplifier', false, ['simplifier.js']),
    ],
    run: ({ root }, ticked) =>
      root.configure({ decoderFiles: Object.assign({}, ...Object.values(ticked)) as Settings['decoderFiles'] }),
  }),
  puzzle({
    type: 'limitTextures',
    needs: ['textures'],
    title: 'limit textures',
    tooltip:
      'Scales images down as they load, so that the app fits the memory of a phone. The heaviest are halved first. Put it in the init tab. 0 means no limit. Phones and tablets get the lower of the two values.',
    init: true,
    stacked: true,
    inputs: [
      number('SIZE', 'longest side, in pixels', 0),
      number('BUDGET', 'all together, in MB', 0),
      number('PHONE_SIZE', 'on phones: longest side', 2048),
      number('PHONE_BUDGET', 'on phones: all together, in MB', 128),
    ],
    run({ root }, { SIZE, BUDGET, PHONE_SIZE, PHONE_BUDGET }) {
      const isPhone = matchMedia('(pointer: coarse)').matches;
      const lowest = (everywhere: unknown, onPhones: unknown) => {
        const limits = [everywhere, isPhone ? onPhones : 0].flatMap((each) => toNumber(each, 'A limit') || []);
        return limits.length ? Math.min(...limits) : null;
      };
      root.configure({ maxTextureSize: lowest(SIZE, PHONE_SIZE), textureBudget: lowest(BUDGET, PHONE_BUDGET) });
    },
  }),
  puzzle({
    type: 'inspector',
    needs: ['inspector'],
    title: 'show prefab inspector',
    tooltip:
      'Shows a panel over the scene with the pools, the draw calls saved, waiting markers and problems. Click a row to highlight its object.',
    inputs: [checkbox('SHOW', '', true)],
    run(c, { SHOW }) {
      c.prefab.showInspector(SHOW === true);
      c.keep(() => c.prefab.showInspector(false));
    },
  }),
];
