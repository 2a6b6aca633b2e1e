import type { CheckedConstant, CheckedProgram, Expression, WaveFile } from "../analysis/program.js";
import { LIMITS } from "../limits.js";
import { Instance } from "./instance.js";
import { share } from "./lists.js";
import { memoised } from "./memo.js";
import { bytesOfValues } from "./memory.js";
import { memoryExhausted } from "./messages/runtime.js";
import { expressionRoutine } from "./routines.js";
import type { Value, Wave } from "./values.js";
import type { World } from "./world.js";

export interface WorldOptions {
  readonly sampleRate: number;
  /** One for each of the program's `waveFiles`, at `sampleRate`. */
  readonly waves: ReadonlyMap<WaveFile, Wave>;
  readonly print?: World["print"];
  readonly poll?: World["poll"];
}

export function createWorld(program: CheckedProgram, { sampleRate, waves, print, poll }: WorldOptions): World {
  const counted = new Set<object>();
  let bytes = 0;
  const evaluate = memoised((expression: Expression): Value => {
    const instance = new Instance(world);
    const value = share(instance.execute(expressionRoutine(undefined, expression)));
    bytes += bytesOfValues([value], counted);
    if (bytes > LIMITS.instanceMemoryBytes) throw instance.error(memoryExhausted(), expression.span);
    return value;
  });
  const world: World = {
    program,
    sampleRate,
    wave(file: WaveFile): Wave {
      const wave = waves.get(file);
      if (wave === undefined) throw new Error(`the wave file ${file.path} was not loaded`);
      return wave;
    },
    constant: ({ value }: Pick<CheckedConstant, "value">): Value => evaluate(value),
    print: print ?? (() => {}),
    warnings: new Map(),
    poll,
  };
  return world;
}
