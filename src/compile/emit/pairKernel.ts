// The function that runs an instance with state two cycles at a time. Its graph is from `speculate/twoCycles.ts`.
import type { Instruction } from "../ir/ir.js";
import { FIELD, LIST } from "../layout.js";
import type { RingLine } from "../speculate/delayLine.js";
import type { Speculation } from "../speculate/speculate.js";
import { type Code, RECORD } from "./code.js";
import { Constants } from "./constants.js";
import { InstanceKernel } from "./instanceKernel.js";
import { OP } from "./opcodes.js";
import { loadSlot, ScalarEmitter } from "./scalar.js";
import { COUNT } from "./scalarKernels.js";

const PAIR_BYTES = 16;

/**
 * From one wrap to the next, a ring is just a pointer. A pair of cycles that straddles a wrap works on a copy of the
 * last entry and the first, side by side in the record: the seam.
 */
class RingCursor {
  /** Locals. With the loop's offset added, `cursor` is the pair's address, until that offset reaches `due`. */
  readonly cursor: number;
  readonly due: number;
  private readonly isAtSeam: number;

  constructor(
    private readonly code: Code,
    private readonly ring: RingLine,
    private readonly seamBytes: number,
    private readonly offset: number,
  ) {
    [this.cursor, this.due, this.isAtSeam] = [code.local("i32"), code.local("i32"), code.local("i32")];
  }

  /** `firstCycle` is the local that holds the cycle at offset 0. */
  moveIfDue(firstCycle: number): void {
    const { code, ring, offset, cursor, due } = this;
    code.get(due).get(offset).op(OP.i32Eq);
    code.when(() => {
      this.leaveSeam();
      code.get(offset).int(3).op(OP.i32ShrU).get(firstCycle).op(OP.i32Add).int(ring.phase).op(OP.i32Add);
      const place = code.int(ring.size).op(OP.i32RemU).int(3).op(OP.i32Shl).save("i32");
      this.pushList().get(place).op(OP.i32Add).int(LIST.entries).op(OP.i32Add).set(cursor);
      code
        .int(ring.size * 8)
        .get(place)
        .op(OP.i32Sub)
        .int(-PAIR_BYTES)
        .op(OP.i32And)
        .set(due);
      code.get(due).op(OP.i32Eqz).set(this.isAtSeam);
      code.get(this.isAtSeam).when(() => {
        this.forBothEnds((inList, inSeam) => {
          code.get(RECORD);
          this.pushList().access(OP.f64Load, inList).access(OP.f64Store, inSeam);
        });
        code.get(RECORD).int(this.seamBytes).op(OP.i32Add).set(cursor).int(PAIR_BYTES).set(due);
      });
      code.get(cursor).get(offset).op(OP.i32Sub).set(cursor);
      code.get(due).get(offset).op(OP.i32Add).set(due);
    });
  }

  leaveSeam(): void {
    this.code.get(this.isAtSeam).when(() => {
      this.forBothEnds((inList, inSeam) =>
        this.pushList().get(RECORD).access(OP.f64Load, inSeam).access(OP.f64Store, inList),
      );
    });
  }

  private pushList(): Code {
    return loadSlot(this.code, RECORD, this.ring.slot, "int");
  }

  private forBothEnds(copy: (inList: number, inSeam: number) => void): void {
    copy(LIST.entries + (this.ring.size - 1) * 8, this.seamBytes);
    copy(LIST.entries, this.seamBytes + 8);
  }
}

class PairKernel extends InstanceKernel {
  emitPairs(speculation: Speculation, firstSeamSlot: number): Code {
    const { code, emitter, offset } = this;
    const cursors = speculation.rings.map(
      (ring, number) => new RingCursor(code, ring, firstSeamSlot * 8 + number * PAIR_BYTES, offset),
    );
    emitter.pushRingAddress = (number) => code.get(cursors[number].cursor).get(offset).op(OP.i32Add);
    const firstCycle = loadSlot(code, RECORD, FIELD.lifetime, "int").save("i32");
    this.emitWithState(speculation, 2, (runTo) => {
      if (cursors.length === 0) runTo(COUNT);
      else
        code.repeat(() => {
          const stop = code.get(COUNT).save("i32");
          for (const ring of cursors) {
            ring.moveIfDue(firstCycle);
            code.get(ring.due).get(stop).get(ring.due).get(stop).op(OP.i32LtU).op(OP.select).set(stop);
          }
          runTo(code.pin(stop));
          code.get(offset).get(COUNT).op(OP.i32LtU);
        });
    });
    for (const ring of cursors) ring.leaveSeam();
    const { graph, sampleSite } = speculation;
    if (sampleSite) this.pushSuspicion().when(() => this.checkSamples(graph.outputs.length, sampleSite, firstCycle));
    return this.pushCyclesRun();
  }

  /** Goes over what was given out, and faults where the scalar kernel would have. It uses up the local `cycle`. */
  private checkSamples(channels: number, site: Instruction, cycle: number): void {
    const { code } = this;
    const scalar = new ScalarEmitter(code, new Constants(), cycle);
    const at = code.local("i32");
    code.repeat(() => {
      for (let channel = 0; channel < channels; channel++) {
        const pushAddress = (): Code =>
          loadSlot(code, RECORD, FIELD.outputLeft + channel, "int")
            .get(at)
            .op(OP.i32Add);
        scalar.giveOut(() => pushAddress().access(OP.f64Load, 0), pushAddress, site);
      }
      code.increase(cycle, 1).increase(at, 8).get(at).get(this.offset).op(OP.i32LtU);
    });
  }
}

/** `(record, count)`, for an even count. The record has two slots for each ring, from `firstSeamSlot` on. */
export function emitPairKernel(speculation: Speculation, constants: Constants, firstSeamSlot: number): Code {
  return new PairKernel(constants, 1).emitPairs(speculation, firstSeamSlot);
}
