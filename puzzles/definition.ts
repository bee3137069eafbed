import type { FeatureName } from '../runtime/all-features.js';
import type { Context } from './glue/context.js';

/** The types by which Verge3D's editor decides what plugs into what. */
export type ValueType = 'Object3D' | 'String' | 'Number' | 'Boolean' | 'Array' | 'Dictionary' | 'Material' | 'Color';

/** What an input holds in the toolbox. */
export interface Shadow {
  type: string;
  fields?: Record<string, string | number>;
  inputs?: Record<string, Shadow>;
}

/** What a drop-down lists. */
export type NameKind = 'archetypes' | 'traits' | 'parameters' | 'parts' | 'animations' | 'materials';

/** Names are stored in users' projects, and never change. */
interface Part<Kind extends string> {
  kind: Kind;
  name: string;
  label: string;
}

export type Input =
  /** `about` is the socket's tooltip. `fits` is shown after the label, where more kinds of puzzle fit than the one in the socket. */
  | (Part<'value'> & { check?: ValueType[]; shadow?: Shadow; about?: string; fits?: string; isSubject?: boolean })
  /** With `hasOther`, the puzzles inside see a second entity as "the other". */
  | (Part<'statements'> & { hasOther?: boolean })
  /** With `carries`, a ticked box puts those decoder files into the saved logic. */
  | (Part<'checkbox'> & { checked: boolean; carries?: readonly string[] })
  | (Part<'choice'> & { options: [label: string, value: string][] })
  /** A drop-down of names from the scene. */
  | (Part<'names'> & { of: NameKind; empty: string });

/** The puzzles inside a statement input. They see `entity` as "this entity". */
export type Statements = (entity: string, other?: string) => unknown;

type Argument<I extends Input> = I extends { kind: 'statements' }
  ? Statements
  : I extends { kind: 'value' | 'checkbox' }
    ? unknown
    : string;

/** One puzzle: how it looks, and what it does. The plugin files, the help page and the reference are written from this. */
export interface Puzzle<Inputs extends readonly Input[] = readonly Input[]> {
  /** The block's type is `Plugin/type`. It is stored in users' projects, and never changes. */
  type: string;
  /** The features that its code calls. "Only the features in use" saves them with the logic. */
  needs?: readonly FeatureName[];
  /** The features that it calls only where a field has a certain value. */
  needsIf?: readonly [field: string, value: string, feature: FeatureName][];
  /** Text before the first input. */
  title?: string;
  /** Its name in the help and the docs, where its labels alone do not read well. */
  heading?: string;
  tooltip: string;
  inputs: Inputs;
  /** What a value puzzle gives. Without it, the puzzle is a statement. */
  gives?: ValueType | 'any';
  /** One input to a row. */
  stacked?: boolean;
  /** Offered in the init tab, where there is no app yet. */
  init?: boolean;
  /** Value inputs that are passed as functions, to be evaluated later for an entity. */
  lazy?: string[];
  /** Gives `run` the input `isStored`, where the value goes straight into a variable. */
  tellIfStored?: boolean;
  /** Code to generate instead of the call to `run`. `%NAME` stands for that input, `%CALL` for the call. */
  code?: string;
  run?(context: Context, inputs: { [I in Inputs[number] as I['name']]: Argument<I> }): unknown;
}

export function puzzle<const Inputs extends readonly Input[]>(definition: Puzzle<Inputs>): Puzzle {
  return definition as unknown as Puzzle;
}
