// A condition in a class's own terms. It is checked as the text of a child of that class, beside the whole song.
import { analyse } from "../../analysis/analyse.js";
import type { CheckedClass, CheckedProgram, WaveFile } from "../../analysis/program.js";
import { type Diagnostic, DimhcsError, diagnose, type Place, placeOf } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Span } from "../../diagnostics/source.js";
import { Instance } from "../../runtime/instance.js";
import { sectionRoutine } from "../../runtime/routines.js";
import { ClassValue, type Value, type Wave } from "../../runtime/values.js";
import type { World } from "../../runtime/world.js";
import { variablesIn } from "../../score/slice.js";
import { notOneCondition } from "./messages.js";

/** Gives a test of the cycle that an instance of `target` has just run. The test changes nothing in the instance. */
export type Condition = (watched: Instance, target: CheckedClass, start: number) => () => boolean;

const CONDITION_PATH = "--when";

/** The text that the condition is checked in, and how to show a place in that as one in the condition alone. */
class Wrapper {
  readonly name: string;
  readonly source: SourceFile;
  private readonly bare: SourceFile;
  private readonly offset: number;

  constructor({ sources, classes }: CheckedProgram, traced: CheckedClass, text: string) {
    this.name = "traced_class";
    while (classes.has(this.name) || sources.some((source) => source.text.includes(this.name))) this.name += "_";
    const includes = sources.map((_, index) => `include "${index}";`).join(" ");
    const before = `${includes} ${traced.kind} ${this.name} : ${traced.name} { run: if (\n`;
    this.offset = before.length;
    this.source = { path: CONDITION_PATH, text: `${before}${text}\n) { } }` };
    this.bare = { path: CONDITION_PATH, text };
  }

  get whole(): Span {
    return { source: this.bare, start: 0, end: this.bare.text.length };
  }

  unwrapped(diagnostics: readonly Diagnostic[]): DimhcsError {
    const inside = (offset: number): number => Math.min(Math.max(offset - this.offset, 0), this.bare.text.length);
    const moved = <Placed extends Place>(place: Placed): Placed =>
      place.file === CONDITION_PATH
        ? { ...place, ...placeOf({ source: this.bare, start: inside(place.start), end: inside(place.end) }) }
        : place;
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    return new DimhcsError(errors.map((error) => ({ ...moved(error), labels: error.labels.map(moved) })));
  }
}

/** The second analysis has objects of its own for the same `addwave` statements. */
function worldForCopy(world: World): World {
  const wave = ({ span }: WaveFile): Wave => {
    const isSame = (file: WaveFile): boolean => file.span.source === span.source && file.span.start === span.start;
    return world.wave(world.program.waveFiles.find(isSame) as WaveFile);
  };
  return { ...world, wave };
}

function copyReadOnlyNames(from: Instance, to: Instance): void {
  to.beginCycle(from.lifetime);
  to.length = from.length;
  to.selectedPitch = from.selectedPitch;
  to.selectedVelocity = from.selectedVelocity;
  to.selectedWave = from.selectedWave;
  to.inputLeft = from.inputLeft;
  to.inputRight = from.inputRight;
  to.outputLeft = from.outputLeft;
  to.outputRight = from.outputRight;
  to.outerTempo = from.outerTempo;
  to.position = from.position;
  to.pass = from.pass;
}

/** Throws a `DimhcsError` whose places are in `text`. */
export async function checkCondition(world: World, traced: CheckedClass, text: string): Promise<Condition> {
  const { sources } = world.program;
  const wrapper = new Wrapper(world.program, traced, text);
  // The wrapper includes every file, and each counts once, so a file's own includes need bring nothing new.
  const loadInclude = async (written: string, from: Span): Promise<SourceFile> =>
    sources[from.source === wrapper.source ? Number(written) : 0] ?? sources[0];
  const { program, diagnostics } = await analyse(wrapper.source, { loadInclude });
  if (program === undefined) throw wrapper.unwrapped(diagnostics);
  const child = program.classes.get(wrapper.name) as CheckedClass;
  const [test, ...others] = child.run.filter(({ span }) => span.source === wrapper.source);
  if (test?.kind !== "if" || others.length > 0) throw new DimhcsError([diagnose(notOneCondition(), wrapper.whole)]);

  const { condition: value, span } = test;
  const routine = sectionRoutine(child, [{ kind: "return", value, span }]);
  const copyWorld = worldForCopy(world);
  const inCopy = (held: Value | undefined): Value | undefined =>
    held instanceof ClassValue
      ? new ClassValue(program.classes.get(held.target.name) ?? held.target, held.given)
      : held;

  return (watched, target, start) => {
    const copy = new Instance(copyWorld, { patch: { target: child, parameters: [] }, key: { a: 0, b: 0 }, start });
    const slots = variablesIn([value]).map(({ name, slot }) => ({
      to: slot,
      from: target.variables.findIndex((variable) => variable.name === name),
    }));
    return () => {
      copyReadOnlyNames(watched, copy);
      for (const { from, to } of slots) copy.slots[to] = inCopy(watched.slots[from]);
      try {
        return copy.execute(routine) === true;
      } catch (thrown) {
        throw thrown instanceof DimhcsError ? wrapper.unwrapped(thrown.diagnostics) : thrown;
      }
    };
  };
}
