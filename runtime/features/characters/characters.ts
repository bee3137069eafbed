import type { Template } from '../../core/entities/archetype.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { SceneInstancing } from '../instancing/index.js';
import { Character } from './character.js';
import { Crowds } from './crowds.js';
import { RiggedModel } from './model.js';
import { PosedCharacters } from './posed-characters.js';

/** Gives the entities of templates with skinned meshes an animator that can pose them in a batch. */
export class Characters implements FeatureState {
  #world: World;
  #posed: PosedCharacters;

  constructor(world: World) {
    const { v3d, app } = world;
    this.#world = world;
    this.#posed = new PosedCharacters(v3d, app);
    this.settingsChanged();
    world.get(SceneInstancing).addExtension(new Crowds(v3d, app));
  }

  templateRead({ blueprint }: Template): void {
    if (!blueprint.parts.some(({ skeleton }) => skeleton)) return;
    const { store } = this.#world;
    const instancing = this.#world.get(SceneInstancing);
    const model = new RiggedModel(this.#posed, blueprint.parts, blueprint.clips);
    blueprint.createAnimator = (parts, archetype) =>
      new Character(model, parts, () => instancing.keyOf(store.declare(archetype)) !== undefined);
  }

  settingsChanged(): void {
    this.#posed.setEnabled(this.#world.settings.instancing !== 'off');
  }

  pendingWork(): Promise<unknown> | undefined {
    const { baking } = this.#posed;
    return baking.size ? Promise.all(baking) : undefined;
  }
}
