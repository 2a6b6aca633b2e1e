// Tracks which instruction each variable holds, through branches and loops.
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant } from "../ir/ir.js";

/** Anything that code can assign to: a variable, the output, a flag. */
export class Place {
  /** These two are the environment's. */
  assigned: Instruction | undefined = undefined;
  isForgotten: boolean = false;
  private first: Instruction | undefined = undefined;

  constructor(private readonly makeFirst: () => Instruction) {}

  /** What it holds before the graph assigns to it. */
  get initial(): Instruction {
    this.first ??= this.makeFirst();
    return this.first;
  }
}

type Layer = Map<Place, Instruction>;

/** A list that is one of two may be either, so nothing is known of it unless both are the same. */
function meet(merged: Instruction, one: Instruction, other: Instruction): void {
  if (merged.type !== "int") return;
  if (one.filled === other.filled) merged.filled = one.filled;
  else for (const { filled } of [one, other]) if (filled) filled.escaped = true;
}

export function isPermanent(list: Instruction): boolean {
  return isConstant(list) || list.permanent === true;
}

export class Environment {
  /** What each assignment replaced, so that a branch's can be undone. */
  private readonly journal: { place: Place; before: Instruction | undefined }[] = [];
  private openBranches: number = 0;

  constructor(private readonly b: Builder) {}

  get(place: Place): Instruction {
    return place.assigned ?? place.initial;
  }

  set(place: Place, value: Instruction): void {
    if (this.openBranches > 0) this.journal.push({ place, before: place.assigned });
    place.assigned = value;
  }

  /** Ends a place's life, so that enclosing branches needn't merge it. */
  forget(place: Place): void {
    place.isForgotten = true;
  }

  when(condition: Instruction, yes: () => void, no: () => void = () => {}): void {
    if (isConstant(condition)) {
      (condition.immediate ? yes : no)();
      return;
    }
    const [yesArm, noArm] = [this.apart(yes), this.apart(no)];
    const places = [...new Set([...yesArm.layer.keys(), ...noArm.layer.keys()])];
    const [yesValues, noValues] = [yesArm, noArm].map(({ layer }) => places.map((at) => layer.get(at) ?? this.get(at)));
    const merged = this.b.merge(condition, [yesArm.body, noArm.body], yesValues, noValues);
    for (const [index, value] of merged.entries()) {
      meet(value, yesValues[index], noValues[index]);
      if (value.type === "int") value.permanent = isPermanent(yesValues[index]) && isPermanent(noValues[index]);
      this.set(places[index], value);
    }
  }

  /** A branch that gives a value. */
  choose(condition: Instruction, yes: () => Instruction, no: () => Instruction): Instruction {
    if (isConstant(condition)) return condition.immediate ? yes() : no();
    const result = new Place(() => condition);
    const assign = (arm: () => Instruction) => (): void => this.set(result, arm());
    this.when(condition, assign(yes), assign(no));
    const value = this.get(result);
    this.forget(result);
    return value;
  }

  /** Runs `iterate` until it gives false. It may assign to `changing`, and to places that it creates. */
  loop(changing: readonly Place[], iterate: () => Instruction): void {
    const first = changing.map((place) => this.get(place));
    const results = this.b.loop(first, (carried) => {
      for (const [index, value] of carried.entries()) value.filled = first[index].filled;
      const mark = this.beginBranch();
      for (const [index, place] of changing.entries()) this.set(place, carried[index]);
      const again = iterate();
      const next = changing.map((place) => this.get(place));
      this.undoBranch(mark);
      for (const [index, value] of carried.entries()) meet(value, first[index], next[index]);
      return [...next, again];
    });
    for (const [index, place] of changing.entries()) this.set(place, results[index]);
  }

  /** Keeps what `build` adds only if it gives true. */
  attempt(build: () => boolean): boolean {
    let succeeded = false;
    const { body, layer } = this.apart(() => {
      succeeded = build();
    });
    if (!succeeded) return false;
    this.b.splice(body);
    for (const [place, value] of layer) this.set(place, value);
    return true;
  }

  private apart(build: () => void): { body: Instruction[]; layer: Layer } {
    const mark = this.beginBranch();
    const body = this.b.region(build);
    return { body, layer: this.undoBranch(mark) };
  }

  private beginBranch(): number {
    this.openBranches++;
    return this.journal.length;
  }

  /** Gives what the branch left in the places that it assigned to. */
  private undoBranch(mark: number): Layer {
    this.openBranches--;
    const layer: Layer = new Map();
    for (const { place, before } of this.journal.splice(mark).reverse()) {
      if (!place.isForgotten && !layer.has(place)) layer.set(place, this.get(place));
      place.assigned = before;
    }
    return layer;
  }
}
