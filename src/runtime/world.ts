import type { CheckedConstant, CheckedProgram, WaveFile } from "../analysis/program.js";
import type { Message } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/source.js";
import type { Edit } from "./edits.js";
import type { InstanceSetting } from "./instance.js";
import type { Value, Wave } from "./values.js";

/** What all the instances of one render share. */
export interface World {
  readonly program: CheckedProgram;
  readonly sampleRate: number;
  wave(file: WaveFile): Wave;
  /** Evaluated once. The value is never written to. */
  constant(constant: Pick<CheckedConstant, "value">): Value;
  /** Takes the line that a `print` statement wrote. */
  print(line: string, statement: Span): void;
  /** Found while evaluating, and not yet reported: the first at each place. */
  readonly warnings: Map<Span, Message>;
  /** Called now and then during long evaluations. What it throws stops them, and passes through unchanged. */
  poll?(): void;
  /** Under a debugger: asked as each block instance is run, for the changes that have been made in it. */
  editsOf?(block: InstanceSetting): readonly Edit[] | undefined;
}
