import { didYouMean, fail, show } from './errors.js';
import { checkFunction } from './options.js';

type Listener = (...args: never[]) => void;

/** Named events. A listener list is replaced, never edited, so listeners may come and go during an event. */
export class Emitter<Events extends Record<keyof Events, Listener>> {
  #lists = new Map<keyof Events, { listener?: Listener }[]>();

  constructor(types: readonly (keyof Events)[]) {
    this.addTypes(types);
  }

  addTypes(types: Iterable<keyof Events>): void {
    for (const type of types) if (!this.#lists.has(type)) this.#lists.set(type, []);
  }

  get types(): (keyof Events)[] {
    return [...this.#lists.keys()];
  }

  on<K extends keyof Events>(type: K, listener: Events[K]): () => void {
    const list = this.#lists.get(type);
    if (!list) {
      const known = this.types.map(String);
      fail(
        'bad-argument',
        `There is no event ${show(type)}.${didYouMean(String(type), known) || ` Use ${known.join(', ')}.`}`,
      );
    }
    checkFunction(`The listener for ${show(type)}`, listener);
    const entry: { listener?: Listener } = { listener };
    this.#lists.set(type, [...list, entry]);
    return () => {
      entry.listener = undefined;
      this.#lists.set(
        type,
        this.#lists.get(type)!.filter((each) => each.listener),
      );
    };
  }

  has(type: keyof Events): boolean {
    return this.#lists.get(type)!.length > 0;
  }

  /** Stops early once `holds` is false. A listener that throws does not stop the others. */
  emit<K extends keyof Events>(
    type: K,
    args: Parameters<Events[K]>,
    onError: (error: unknown) => void,
    holds?: () => boolean,
  ): void {
    for (const { listener } of this.#lists.get(type)!) {
      if (holds && !holds()) return;
      try {
        listener?.(...(args as never[]));
      } catch (error) {
        onError(error);
      }
    }
  }
}
