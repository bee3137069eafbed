import type { Aim, Object3D, Pick, Prefab, PrefabApp, ProblemCode } from '../../runtime/index.js';
import type { Statements } from '../definition.js';
import { Names } from './names.js';
import type { Logic } from './stock/globals.js';
import { StockBridge } from './stock/index.js';
import { isVector, refuse, toEngine } from './values.js';

/** What puzzles work with during one run of the logic, in one app. */
export class Context {
  /** For what holds in all apps. */
  readonly root: Prefab;
  /** The entity of the innermost running handler, for a procedure that it calls. */
  current = '';
  /** The same for "the other" of a touch. */
  other = '';
  readonly stock: StockBridge;
  #prefab: PrefabApp | undefined;
  #names: Names | undefined;
  #undo = new Set<() => void>();
  #kept = new Set<string>();
  #spawned = new Set<Object3D>();
  #picked: { press: Aim; pick: Pick | undefined } | undefined;
  /** What is set up again in each new scene, in the order in which it was first set up. */
  #rules = new Map<unknown, () => void>();
  #disposed = false;

  constructor(root: Prefab, app: object | null, logic: Logic, stock: StockBridge) {
    this.stock = stock;
    this.root = root;
    if (!app) return;
    const prefab = root.of(app);
    this.#prefab = prefab;
    stock.enter(prefab.app);
    const names = new Names(prefab, logic.globals);
    this.#names = names;
    for (const entity of this.entities()) names.add(entity);
    this.keep(prefab.on('spawn', (entity) => names.add(entity)));
    this.keep(
      prefab.on('release', (entity) => {
        this.#spawned.delete(entity);
        names.delete(entity);
      }),
    );
    this.keep(prefab.on('ready', (loaded) => loaded === prefab.app.scene && this.#renewRules()));
  }

  get prefab(): PrefabApp {
    return (
      this.#prefab ?? refuse('no-scene', 'It needs a scene, so it cannot run in the init tab. Move it to the main tab.')
    );
  }

  /** Undone when the editor runs the logic again. */
  keep(undo: () => void): void {
    this.#undo.add(undo);
  }

  /** As `keep`, the first time that this run changes something about an object. `remember` gives the undoing. */
  keepOnce(object: Object3D, what: string, remember: () => () => void): void {
    const key = `${object.id} ${what}`;
    if (!this.#kept.has(key)) this.keep(remember());
    this.#kept.add(key);
  }

  /** As `keep`, for an event. One that is set up inside "when spawned" ends with that life. */
  subscribe(stop: () => void): void {
    this.keep(stop);
    this.stock.own(() => this.#undo.delete(stop) && stop());
  }

  /** Runs `setUp` now, and in each scene that is loaded later. A later rule with the same key takes its place. */
  rule(key: unknown, setUp: () => void): void {
    this.#rules.set(key, setUp);
    setUp();
  }

  /** As `subscribe`, for an event on objects that are named. `start` gives nothing if it has nothing to listen to. */
  subscribeInEachScene(start: () => (() => void) | undefined): void {
    let stop: (() => void) | undefined;
    this.subscribe(() => {
      this.#rules.delete(start);
      stop?.();
    });
    this.rule(start, () => {
      stop?.();
      stop = undefined;
      stop = start();
    });
  }

  #renewRules(): void {
    for (const setUp of [...this.#rules.values()]) {
      try {
        this.#names!.withoutCache(setUp);
      } catch (error) {
        // As with a stock event, a scene need not have what a rule names.
        if (!/^unknown-/.test((error as { code?: string }).code ?? ''))
          this.report('A puzzle of the last scene', error);
      }
    }
  }

  /** Those of these archetypes that are in files which have not been loaded. */
  unloaded(archetypes: string[]): string[] {
    const { prefab } = this;
    if (!('archetypeFiles' in prefab)) return [];
    return archetypes.filter((name) => name && !prefab.isLoaded(name) && Object.hasOwn(prefab.archetypeFiles(), name));
  }

  /** Runs `run` when the files of these archetypes have been loaded: at once, if there are none to wait for. */
  whenLoaded(archetypes: string[], run: () => void): void {
    const unloaded = this.unloaded(archetypes);
    if (unloaded.length) this.after(this.prefab.load(unloaded), run);
    else run();
  }

  /** Runs `restore`, and runs it again after a load if the save needs files. Only an app with a catalogue has such files. */
  whenSaveLoaded(save: unknown, restore: () => void): void {
    try {
      restore();
    } catch (error) {
      if ((error as { code?: string }).code !== 'not-loaded') throw error;
      this.after(this.prefab.load({ save }), restore);
    }
  }

  /** Runs `run` after a load, unless the logic has been run again. A failed load is a problem already. */
  after(loading: Promise<void>, run: () => void): void {
    const report = (error: { code?: string }) =>
      error.code === 'load-failed' || this.report('A puzzle that waited for a file', error);
    loading.then(() => this.#disposed || run()).catch(report);
  }

  /** Runs `run`, and notes the entities that spawn meanwhile, as `spawned` does. */
  spawnsOf(run: () => void): void {
    const stop = this.prefab.on('spawn', (entity) => this.prefab.markerOf(entity) ?? this.spawned(entity));
    try {
      run();
    } finally {
      stop();
    }
  }

  /** Runs the puzzles that set up a new entity. For a restored one, they change nothing that was saved. */
  settingUp(entity: Object3D, run: () => void): void {
    const { prefab } = this;
    if ('isRestored' in prefab && prefab.isRestored(entity)) prefab.preserve(entity, run);
    else run();
  }

  /** Whether the entity that is being released is a scattered copy that only goes back to sleep. */
  isFallingAsleep(entity: Object3D): boolean {
    return 'isFallingAsleep' in this.prefab && this.prefab.isFallingAsleep(entity);
  }

  /** Notes an entity that a puzzle made, and gives its name. */
  spawned(entity: Object3D | null): string {
    if (entity) this.#spawned.add(entity);
    return entity?.name ?? '';
  }

  /** The live entities of an archetype, or of all. */
  entities(archetype = ''): Iterable<Object3D> & { size: number } {
    return this.prefab.query({ archetype: archetype || undefined, with: ['transform'] });
  }

  objects(selector: unknown): Object3D[] {
    return this.#names?.all(selector) ?? [];
  }

  object(selector: unknown): Object3D | undefined {
    return this.objects(selector)[0];
  }

  /** The entities that these objects are, or are parts of: a click reports the part that was hit. */
  entitiesOf(selector: unknown): Object3D[] {
    const objects = this.objects(selector);
    const entities = new Set(objects.flatMap((object) => this.prefab.entityOf(object) ?? []));
    if (typeof selector === 'string' && objects.length > entities.size) {
      refuse(
        'bad-argument',
        `${JSON.stringify(selector)} is not an entity. Use one that was spawned from an archetype.`,
      );
    }
    return [...entities];
  }

  /** The objects whose traits are meant: a part stands for its entity, unless it has traits of its own. */
  holders(selector: unknown): Object3D[] {
    return [
      ...new Set(
        this.objects(selector).map((object) =>
          object.userData.__traits ? object : (this.prefab.entityOf(object) ?? object),
        ),
      ),
    ];
  }

  /** What the last press hit. It is found once, so that what one handler does cannot change it for the next. */
  picked(): Pick | undefined {
    const press = this.prefab.lastPress();
    if (!press) return undefined;
    if (this.#picked?.press !== press) this.#picked = { press, pick: this.prefab.pick(press) };
    return this.#picked.pick;
  }

  /** The entity that the last press hit. A sleeping copy wakes for it, if it is of this archetype or none is chosen. */
  pickedEntity(archetype: string): Object3D | undefined {
    const pick = this.picked();
    if (pick?.instanceId === undefined || !pick.archetype || (archetype && archetype !== pick.archetype))
      return pick?.entity;
    return this.prefab.wake(pick.object, pick.instanceId) ?? undefined;
  }

  /**
   * A scene object to act at. A part of a hidden template means that part of the entity at hand, as the template's stands
   * nowhere that a player sees.
   */
  place(selector: unknown): Object3D | undefined {
    const object = this.object(selector);
    const archetype = this.prefab.standsFor(object);
    if (archetype === undefined || this.prefab.standsFor(object!.parent) === undefined) return object;
    const entity = this.prefab.entityOf(this.object(this.current));
    const own = entity?.getObjectByName(object!.name);
    if (!own) {
      const message = `It is part of the hidden template or marker of ${JSON.stringify(archetype)}, and is not where an entity's is. Use "part … of entity".`;
      this.prefab.addProblem('bad-argument', object!.name, message);
    }
    return own ?? object;
  }

  /** The world position of a vector or an object, in engine coordinates. */
  position(at: unknown): number[] | undefined {
    if (isVector(at)) return toEngine(this.prefab.app.scene, at);
    const object = this.place(at);
    return object?.getWorldPosition(object.position.clone()).toArray();
  }

  /** Runs the puzzles inside a puzzle. One that fails is a problem, and stops nothing else. */
  call(statements: Statements, entity?: Object3D, other?: Object3D): unknown {
    if (this.#disposed) return undefined;
    const outer = this.current;
    const outerOther = this.other;
    this.other = other?.name ?? outerOther;
    const name = entity?.name ?? outer;
    this.current = name;
    const report = (error: unknown) => this.report(name || 'Puzzles', error);
    // A release handler runs after the entity's names have been dropped.
    const leaving = entity && !this.#names!.has(entity) && this.prefab.archetypeOf(entity) !== undefined;
    if (leaving) this.#names!.add(entity);
    try {
      const result = statements(name, this.other);
      if (result instanceof Promise) result.catch(report);
      return result;
    } catch (error) {
      return report(error);
    } finally {
      this.current = outer;
      this.other = outerOther;
      if (leaving && !this.prefab.query({ with: ['transform'] }).has(entity)) this.#names!.delete(entity);
    }
  }

  /** As `call`, for an event: what its puzzles set up is no part of a life that happens to be in scope. */
  fire(statements: Statements, entity: Object3D, other?: Object3D): void {
    this.stock.during(undefined, () => this.call(statements, entity, other));
  }

  report(object: string, error: unknown): void {
    const {
      name,
      code,
      message = String(error),
    } = Object(error) as { name?: string; code?: ProblemCode; message?: string };
    if (this.#prefab) this.#prefab.addProblem(name === 'PrefabError' ? code! : 'callback-error', object, message);
    else console.warn('%s', `prefab: ${object}: ${message}`);
  }

  /** Releases an entity that is taken back, unless it is shared, and so belongs to its room. */
  discard(entity: Object3D): void {
    if (!this.prefab.hasTrait(entity, 'network')) this.prefab.release(entity);
  }

  /** Takes back what this run did, so that the next starts from the scene as it was loaded. */
  dispose(): void {
    this.#disposed = true;
    for (const entity of [...this.#spawned]) this.discard(entity);
    for (const undo of [...this.#undo].reverse()) undo();
    this.#undo.clear();
  }
}
