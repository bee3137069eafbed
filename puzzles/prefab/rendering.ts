import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { refuse, toText } from '../glue/values.js';
import { choice, sceneObject, statements, text, value } from '../inputs.js';

const COLOR_SLOTS = ['map', 'emissiveMap'];

function materialsNamed(c: Context, name: string) {
  const materials = new Set<Record<string, unknown>>();
  c.prefab.app.scene?.traverse(({ material }) => {
    for (const each of [material ?? []].flat())
      if (each.name.normalize() === name || each.uuid === name) materials.add(each as never);
  });
  if (!materials.size)
    refuse('unknown-object', `There is no material ${JSON.stringify(name)} in the scene. Check its name.`);
  if ([...materials].some((each) => each.isMeshNodeMaterial)) {
    refuse(
      'bad-argument',
      `${JSON.stringify(name)} is a node material. Use the stock "replace texture" puzzle, or tick "glTF 2.0 Compatible" on the material.`,
    );
  }
  return materials;
}

export const rendering = [
  puzzle({
    type: 'instance',
    needs: ['instancing'],
    tooltip:
      'Draws objects and the meshes below them instanced, as the instKey property does. They stay ordinary objects for all other puzzles. A template or marker stands for all the entities of its archetype.',
    inputs: [sceneObject('OBJECT', 'instance these objects', 'An object, list or group')],
    run: (c, { OBJECT }) => c.prefab.instance(c.objects(OBJECT)),
  }),
  puzzle({
    type: 'clickedInstance',
    heading: 'attribute of the clicked instance',
    needs: ['pointer', 'gpuInstances'],
    tooltip:
      'For a glTF file with GPU instances: an attribute, such as _ID, of the instance that was last clicked. An empty name gives its number.',
    gives: 'any',
    inputs: [text('ATTRIBUTE', "clicked instance's", '_ID')],
    run(c, { ATTRIBUTE }) {
      const { object, instanceId } = c.picked() ?? {};
      const name = toText(ATTRIBUTE);
      return object && instanceId !== undefined && name
        ? c.prefab.instanceAttribute(object, instanceId, name)
        : instanceId;
    },
  }),
  puzzle({
    type: 'loadTexture',
    tooltip:
      'Loads a PNG, JPEG, WebP or KTX2 image into a glTF material, the right way up and in the right colour space.',
    stacked: true,
    inputs: [
      text('URL', 'load texture', 'texture.png'),
      choice('SLOT', 'as', [
        ['base color', 'map'],
        ['emission', 'emissiveMap'],
        ['normals', 'normalMap'],
        ['roughness', 'roughnessMap'],
        ['metalness', 'metalnessMap'],
        ['occlusion', 'aoMap'],
      ]),
      value('MATERIAL', 'of material', ['Material', 'String'], { type: 'materialList' }),
      statements('then'),
    ],
    run(c, { URL, SLOT, MATERIAL, DO }) {
      if (!toText(URL) || !toText(MATERIAL) || MATERIAL === '<none>') return;
      const materials = materialsNamed(c, toText(MATERIAL));
      c.prefab.loadTexture(toText(URL), { color: COLOR_SLOTS.includes(SLOT) }).then(
        (texture) => {
          for (const material of materials) Object.assign(material, { [SLOT]: texture, needsUpdate: true });
          c.call(DO);
        },
        (error: unknown) => c.report('The puzzle "load texture"', error),
      );
    },
  }),
];
